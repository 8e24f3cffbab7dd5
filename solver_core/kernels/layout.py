"""Where each field of a struct lies in its block of memory, for Python and for the compiler alike."""

from __future__ import annotations

import ctypes
import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, cast, get_origin, get_type_hints

import numpy as np


class _Complete(type):
    """Refuses a struct with an unset array or struct field, which would crash a kernel."""

    def __call__(cls, *args: Any, **kwargs: Any) -> Any:
        struct = super().__call__(*args, **kwargs)
        if unset := layout_of(cast(Any, cls)).pointers.difference(struct.__dict__):
            raise TypeError(f"{cls.__name__}.__init__ did not set {', '.join(sorted(unset))}")
        return struct


class Block(metaclass=_Complete):
    """One block of memory, as Python holds it. `Struct` is the only class that derives from this."""

    _name: ClassVar[str]
    if TYPE_CHECKING:  # at run time an annotation would make a field
        _words: Any
        _address: int
        _interpreted: bool

    @classmethod
    def _entry(cls, method: str) -> Any:
        """The compiled code of a virtual method."""
        raise NotImplementedError


@dataclass(frozen=True)
class ArrayKind:
    dtype: str
    dimensions: int


KERNELS: list[Callable[..., Any]] = []
STRUCTS: dict[str, type[Block]] = {}


class CheckedArray(np.ndarray):
    """Refuses the negative indexes that numpy would wrap and a compiled kernel would not."""

    def __getitem__(self, index: Any) -> Any:
        return super().__getitem__(_not_negative(index))

    def __setitem__(self, index: Any, value: Any) -> None:
        super().__setitem__(_not_negative(index), value)


def _not_negative(index: Any) -> Any:
    if isinstance(index, int | np.integer) and index < 0:
        raise IndexError(f"negative index {index} in a kernel")
    return index


class Field:
    """A descriptor for one field, which starts `offset` 64-bit words into the struct."""

    words = 1

    def __init__(self, name: str, offset: int, kind: Any) -> None:
        self.name, self.offset, self.kind = name, offset, kind


class ScalarField(Field):
    def __get__(self, struct: Block | None, owner: type) -> Any:
        if struct is None:
            return self
        if self.kind is float:
            return ctypes.c_double.from_buffer(struct._words, 8 * self.offset).value
        return self.kind(struct._words[self.offset])

    def __set__(self, struct: Block, value: Any) -> None:
        if self.kind is float:
            ctypes.c_double.from_buffer(struct._words, 8 * self.offset).value = value
        else:
            struct._words[self.offset] = int(value)


def _address(array: Any) -> int:
    """Several times faster than `array.ctypes.data`, and a model has hundreds of arrays."""
    try:
        return ctypes.addressof(ctypes.c_char.from_buffer(array))
    except (TypeError, ValueError):  # read-only or empty
        return array.__array_interface__["data"][0]


class ArrayField(Field):
    """The address of the data, then the shape."""

    def __init__(self, name: str, offset: int, kind: ArrayKind) -> None:
        super().__init__(name, offset, kind)
        self.words, self._dtype = 1 + kind.dimensions, np.dtype(kind.dtype)

    def __set__(self, struct: Block, value: Any) -> None:
        array, words, offset = np.ascontiguousarray(value, self._dtype), struct._words, self.offset
        if array.ndim != self.words - 1:
            raise TypeError(f"{self.name} must have {self.words - 1} dimension(s), not {array.ndim}")
        struct.__dict__[self.name] = array.view(CheckedArray) if struct._interpreted else array
        words[offset], words[offset + 1] = _address(array), len(array)
        if array.ndim == 2:
            words[offset + 2] = array.shape[1]


class StructField(Field):
    def __set__(self, struct: Block, value: Block) -> None:
        struct._words[self.offset] = self.address_of(value)
        struct.__dict__[self.name] = value

    def address_of(self, value: Block) -> int:
        if not isinstance(value, self.kind):
            raise TypeError(f"{self.name} holds {self.kind.__name__}, not {type(value).__name__}")
        return value._address


class StructListField(StructField):
    """The address of an array of addresses, then its length."""

    words = 2

    def __set__(self, struct: Block, value: Any) -> None:
        members = tuple(value)
        addresses = np.array([self.address_of(member) for member in members], np.int64)
        struct.__dict__.update({self.name: members, f"_addresses_of_{self.name}": addresses})
        struct._words[self.offset : self.offset + 2] = [_address(addresses), len(members)]


def _field(name: str, offset: int, hint: Any) -> Field:
    if hint in (int, bool, float):
        return ScalarField(name, offset, hint)
    if get_origin(hint) is Annotated and isinstance(hint.__metadata__[0], ArrayKind):
        return ArrayField(name, offset, hint.__metadata__[0])
    if get_origin(hint) is list and issubclass(hint.__args__[0], Block):
        return StructListField(name, offset, hint.__args__[0])
    if isinstance(hint, type) and issubclass(hint, Block):
        return StructField(name, offset, hint)
    raise TypeError(f"field {name}: a struct cannot hold {hint}")


class Virtual:
    """A method called through the object's table. From Python, it runs the compiled code."""

    def __init__(self, function: Callable[..., Any], on_demand: bool = False) -> None:
        self.function, self.on_demand = function, on_demand

    def __get__(self, struct: Block | None, owner: type[Block]) -> Callable[..., Any]:
        if struct is None:
            return self.function
        if struct._interpreted:
            return functools.partial(self.function, struct)
        return functools.partial(owner._entry(self.function.__name__).call, struct)


@dataclass(frozen=True)
class Layout:
    fields: dict[str, Field]
    slots: dict[str, int]  # where the address of each virtual method is kept
    words: int
    on_demand: frozenset[str] = frozenset()  # the slots that stay empty until they are linked

    @functools.cached_property
    def pointers(self) -> frozenset[str]:
        return frozenset(name for name, field in self.fields.items() if not isinstance(field, ScalarField))


@functools.cache
def layout_of(cls: type[Block]) -> Layout:
    """A class extends its parent's layout, so code compiled for the parent can read it."""
    if cls is Block:
        return Layout({}, {}, 0)
    (parent,) = (base for base in cls.__bases__ if issubclass(base, Block))
    inherited = layout_of(parent)
    fields, slots, words = dict(inherited.fields), dict(inherited.slots), inherited.words
    on_demand = set(inherited.on_demand)
    for name, member in vars(cls).items():
        if isinstance(member, Virtual) and name not in slots:
            slots[name], words = words, words + 1
            on_demand.update([name] * member.on_demand)
    for name, hint in get_type_hints(cls, include_extras=True).items():
        if name not in fields and get_origin(hint) is not ClassVar:
            if hasattr(cls, name):
                raise TypeError(f"{cls.__name__}.{name}: set a field in __init__, or declare it a ClassVar")
            fields[name] = _field(name, words, hint)
            words += fields[name].words
            setattr(cls, name, fields[name])
    return Layout(fields, slots, words, frozenset(on_demand))
