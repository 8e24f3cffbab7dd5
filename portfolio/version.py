"""Apart from the package's `__init__`, so that every layer may import it."""

__version__ = "0.2.0"
