"""Objects that Python and compiled code share.

A `Struct` keeps its annotated fields in one block of memory, so a kernel receives it as a single pointer.
Its methods are ordinary Python, compiled when a kernel calls them. A `@virtual` method is compiled on its own
for each class and called through an address stored in the object: that is how a new propagator or search
plugs in without the engine being compiled again.

Field types: `int`, `bool`, `float`, `Ints`, `Floats`, `IntMatrix`, a struct, or a `list` of structs. Kernels
may assign scalar fields and array elements. They allocate nothing, and may not use negative indexes.
"""

from __future__ import annotations

import ctypes
import functools
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Annotated, Any, Self, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from solver_core.kernels.layout import KERNELS, STRUCTS, ArrayKind, Block, Layout, Virtual, layout_of

Function = TypeVar("Function", bound=Callable[..., Any])


Ints = Annotated[NDArray[np.int64], ArrayKind("int64", 1)]
Floats = Annotated[NDArray[np.float64], ArrayKind("float64", 1)]
IntMatrix = Annotated[NDArray[np.int64], ArrayKind("int64", 2)]

_interpreting = ContextVar("interpreting", default=os.environ.get("NUMBA_DISABLE_JIT", "0") != "0")


def ints(size: int, fill: int = 0) -> Ints:
    array = np.zeros(size, np.int64)
    if fill:
        array.fill(fill)
    return array


def kernel(function: Function) -> Function:
    """Let compiled code call this plain function."""
    KERNELS.append(function)
    return function


def inline(method: Function) -> Function:
    """Compile this method into its callers. For a hot one that the compiler finds just too large."""
    vars(method)["is_inlined"] = True
    return method


@contextmanager
def interpreted() -> Iterator[None]:
    """Structs made in this block run as plain Python, and raise on a bad index or an overflow."""
    token = _interpreting.set(True)
    try:
        with np.errstate(over="raise", divide="raise"):
            yield
    finally:
        _interpreting.reset(token)


def virtual(method: Function) -> Function:
    """Compile this method, and every override of it, separately. Its signature must be annotated."""
    return cast(Function, Virtual(method))


def on_demand(method: Function) -> Function:
    """A virtual method that most runs never call. No kernel may call it before `link`."""
    return cast(Function, Virtual(method, on_demand=True))


class Struct(Block):
    """Base of everything that kernels work on. Scalar fields start at zero."""

    def __init_subclass__(cls) -> None:
        cls._name = f"{cls.__module__}.{cls.__qualname__}"
        if cls._name in STRUCTS:  # defined again, as in a notebook
            cls._name += f"<{len(STRUCTS)}>"
        STRUCTS[cls._name] = cls
        for name, member in list(vars(cls).items()):
            if callable(member) and any(isinstance(vars(base).get(name), Virtual) for base in cls.__mro__):
                setattr(cls, name, Virtual(member))

    def __new__(cls, *args: Any, **kwargs: Any) -> Self:
        struct = super().__new__(cls)
        struct._allocate(layout_of(cls))
        return struct

    def _allocate(self, layout: Layout) -> None:
        self._words = (ctypes.c_int64 * layout.words)()
        self._address = ctypes.addressof(self._words)
        self._interpreted = _interpreting.get()
        if layout.slots:
            self._link_methods(*(method for method in layout.slots if method not in layout.on_demand))

    def _link_methods(self, *methods: str) -> None:
        """Compile these virtual methods, and let kernels call them on this object."""
        for method in () if self._interpreted else methods:
            self._words[layout_of(type(self)).slots[method]] = self._entry(method).address

    @classmethod
    @functools.cache
    def _entry(cls, method: str) -> Any:
        from solver_core.kernels import compiler  # numba is slow to import, and only solving needs it

        return compiler.compile_method(cls, method)


def link(struct: Struct, *methods: str) -> None:
    """Let kernels call these methods of the struct, which are marked `on_demand`."""
    struct._link_methods(*methods)
