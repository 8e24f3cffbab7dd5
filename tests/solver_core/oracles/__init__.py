"""Each rule written naively from its definition. Every module here is imported, and registers its own."""

import importlib
import pkgutil

ORACLES = {}


def oracle(name):
    def register(function):
        ORACLES[name] = function
        return function

    return register


for module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{module.name}")
