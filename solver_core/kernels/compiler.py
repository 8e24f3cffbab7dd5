"""All the numba plumbing: how structs are typed, read and called in compiled code.

Kernels are compiled without numba's runtime (`_nrt=False`), because counting references to arrays on every
call costs ten times more than a small propagator. A virtual method keeps numba's own calling convention
rather than C's, so an exception in a kernel reaches Python instead of reading as a failure, hence a proof.
"""

from __future__ import annotations

import functools
import inspect
import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, get_type_hints

import numba
from filelock import FileLock
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typing import signature, templates
from numba.extending import (
    NativeValue,
    intrinsic,
    lower_builtin,
    lower_cast,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    overload,
    register_model,
    unbox,
)

from solver_core.kernels import bits, lane_instructions  # noqa: F401
from solver_core.kernels.cache import cache_folder
from solver_core.kernels.layout import (
    KERNELS,
    STRUCTS,
    ArrayField,
    Block,
    Field,
    ScalarField,
    StructListField,
    Virtual,
    layout_of,
)

OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
SCALARS = {int: types.int64, bool: types.boolean, float: types.float64, type(None): types.none}
WORD = ir.IntType(64)


class StructType(types.Type):
    """A pointer to a struct. It holds the class by name, so numba's cache can pickle any of them."""

    @property
    def cls(self) -> type[Block]:
        return STRUCTS[self.name]

    def can_convert_to(self, context: Any, other: Any) -> Any:
        if isinstance(other, StructType) and issubclass(self.cls, other.cls):
            return numba.core.typeconv.Conversion.safe
        return None


class Vector(types.Buffer):
    """Indexed without numba's test for negative indexes. Unlike an array, a kernel may return one."""

    def __init__(self, dtype: Any, ndim: int = 1, layout: str = "C", readonly: bool = False) -> None:
        if (ndim, layout) != (1, "C"):
            raise TypeError("in a kernel, a slice cannot have a step")
        super().__init__(dtype, ndim, layout, readonly)


register_model(Vector)(models.ArrayModel)


@register_model(StructType)
class StructModel(models.PrimitiveModel):
    def __init__(self, manager: Any, struct_type: StructType) -> None:
        super().__init__(manager, struct_type, WORD.as_pointer())


def numba_type(hint: Any) -> Any:
    return SCALARS[hint] if hint in SCALARS else StructType(hint._name)


def field_type(field: Field) -> Any:
    if isinstance(field, StructListField):
        return Vector(numba_type(field.kind))
    if isinstance(field, ArrayField):
        dtype = getattr(types, field.kind.dtype)
        return Vector(dtype) if field.kind.dimensions == 1 else types.Array(dtype, field.kind.dimensions, "C")
    return numba_type(field.kind)


@templates.infer_getattr
class StructAttributes(templates.AttributeTemplate):
    key = StructType

    def generic_resolve(self, struct_type: StructType, name: str) -> Any:
        cls, layout = struct_type.cls, layout_of(struct_type.cls)
        if name in layout.fields:
            return field_type(layout.fields[name])
        if name in layout.slots:
            return _virtual_method(cls, name)
        return _plain_method(cls, name) if inspect.isfunction(getattr(cls, name, None)) else None


def _word(builder: Any, struct: Any, offset: int, llvm_type: Any) -> Any:
    return builder.bitcast(builder.gep(struct, [WORD(offset)], inbounds=True), llvm_type.as_pointer())


def _load_constant(builder: Any, struct: Any, offset: int, llvm_type: Any) -> Any:
    """Only Python changes addresses and shapes; saying so lets LLVM keep them in registers."""
    value = builder.load(_word(builder, struct, offset, llvm_type))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def _load_array(context: Any, builder: Any, struct: Any, offset: int, array_type: Any) -> Any:
    element = context.get_data_type(array_type.dtype)
    shape = [_load_constant(builder, struct, offset + 1 + axis, WORD) for axis in range(array_type.ndim)]
    members = {
        "data": _load_constant(builder, struct, offset, element.as_pointer()),
        "nitems": functools.reduce(builder.mul, shape),
        "itemsize": WORD(8),
        "shape": cgutils.pack_array(builder, shape),
        "strides": cgutils.pack_array(
            builder, [*(builder.mul(size, WORD(8)) for size in shape[1:]), WORD(8)]
        ),
    }
    model = context.data_model_manager[array_type]
    array = model.get_value_type()(None)
    for name, member in members.items():
        array = model.set(builder, array, member, name)
    return array


@lower_getattr_generic(StructType)
def _get_field(context: Any, builder: Any, struct_type: StructType, struct: Any, name: str) -> Any:
    field = layout_of(struct_type.cls).fields[name]
    value_type = field_type(field)
    if isinstance(value_type, types.Buffer):
        return _load_array(context, builder, struct, field.offset, value_type)
    pointee = context.get_data_type(value_type)
    if isinstance(field, ScalarField):
        return context.unpack_value(builder, value_type, _word(builder, struct, field.offset, pointee))
    return _load_constant(builder, struct, field.offset, pointee)


@lower_setattr_generic(StructType)
def _set_field(context: Any, builder: Any, sig: Any, args: Any, name: str) -> None:
    field = layout_of(sig.args[0].cls).fields[name]
    if not isinstance(field, ScalarField):
        raise TypeError(f"a kernel cannot replace the field {name}, only change what is in it")
    value_type = field_type(field)
    pointer = _word(builder, args[0], field.offset, context.get_data_type(value_type))
    context.pack_value(builder, value_type, context.cast(builder, args[1], sig.args[1], value_type), pointer)


def _element(context: Any, builder: Any, sig: Any, args: Any) -> Any:
    data = context.data_model_manager[sig.args[0]].get(builder, args[0], "data")
    return builder.gep(data, [context.cast(builder, args[1], sig.args[1], types.int64)], inbounds=True)


@lower_builtin(operator.getitem, Vector, types.Integer)
def _get_element(context: Any, builder: Any, sig: Any, args: Any) -> Any:
    return builder.load(_element(context, builder, sig, args))


@lower_builtin(operator.setitem, Vector, types.Integer, types.Any)
def _set_element(context: Any, builder: Any, sig: Any, args: Any) -> None:
    value = context.cast(builder, args[2], sig.args[2], sig.args[0].dtype)
    builder.store(value, _element(context, builder, sig, args))


@lower_cast(StructType, StructType)
def _to_parent(context: Any, builder: Any, child: Any, parent: Any, struct: Any) -> Any:
    return struct


@unbox(StructType)
def _unbox_struct(struct_type: StructType, struct: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(struct, "_address")
    pointer = c.builder.bitcast(c.pyapi.long_as_voidptr(address), WORD.as_pointer())
    c.pyapi.decref(address)
    return NativeValue(pointer, is_error=c.pyapi.c_api_error())


def _use_instruction(function: Callable[[int], int], emit: Callable[[Any, Any], Any]) -> None:
    @intrinsic
    def instruction(typing_context: Any, word: Any) -> Any:
        return types.int64(types.int64), lambda context, builder, sig, args: emit(builder, args[0])

    overload(function, jit_options=OPTIONS, strict=False)(lambda word: lambda word: instruction(word))


_use_instruction(bits.count_ones, lambda builder, word: builder.ctpop(word))
_use_instruction(bits.only_bit, lambda builder, bit: builder.shl(WORD(1), builder.and_(bit, WORD(63))))
_use_instruction(bits.lowest_one, lambda builder, word: builder.cttz(word, cgutils.false_bit))
_use_instruction(
    bits.highest_one, lambda builder, word: builder.sub(WORD(63), builder.ctlz(word, cgutils.false_bit))
)


def method_signature(cls: type[Block], name: str) -> Any:
    """Taken from the class that first declared the method, so that callers and overrides agree."""
    declaring = next(base for base in reversed(cls.__mro__) if isinstance(vars(base).get(name), Virtual))
    hints = get_type_hints(getattr(declaring, name))
    result = hints.pop("return")
    return signature(numba_type(result), numba_type(cls), *map(numba_type, hints.values()))


@functools.cache
def _virtual_method(cls: type[Block], name: str) -> Any:
    sig, slot = method_signature(cls, name), layout_of(cls).slots[name]

    @lower_builtin((cls, name), types.VarArg(types.Any))
    def call(context: Any, builder: Any, _: Any, args: Any) -> Any:
        function_type = context.call_conv.get_function_type(sig.return_type, sig.args)
        function = _load_constant(builder, args[0], slot, function_type.as_pointer())
        status, result = context.call_conv.call_function(builder, function, sig.return_type, sig.args, args)
        with cgutils.if_unlikely(builder, status.is_error):
            context.call_conv.return_status_propagate(builder, status)
        return result

    class Template(templates.ConcreteTemplate):
        key = (cls, name)
        cases = (signature(sig.return_type, *sig.args[1:], recvr=sig.args[0]),)

    return types.BoundFunction(Template, numba_type(cls))


@functools.cache
def _plain_method(cls: type[Block], name: str) -> Any:
    method = getattr(cls, name)
    dispatcher = numba.njit(no_cpython_wrapper=True, forceinline=hasattr(method, "is_inlined"), **OPTIONS)(
        method
    )

    @lower_builtin((cls, name), types.VarArg(types.Any))
    def call(context: Any, builder: Any, sig: Any, args: Any) -> Any:
        implementation = context.get_function(types.Dispatcher(dispatcher), sig)
        context.add_linking_libs(getattr(implementation, "libs", ()))
        return implementation(builder, args)

    class Template(templates.AbstractTemplate):
        key = (cls, name)

        def generic(self, args: Any, kwargs: Any) -> Any:
            args = (numba_type(cls), *map(types.unliteral, args))
            return self.context.resolve_function_type(types.Dispatcher(dispatcher), args, kwargs).as_method()

    return types.BoundFunction(Template, numba_type(cls))


def _register_new_kernels() -> None:
    while KERNELS:
        _register_function(KERNELS.pop())


def _register_function(function: Callable[..., Any]) -> None:
    overload(function, jit_options=OPTIONS, strict=False)(lambda *args, **kwargs: function)


@dataclass(frozen=True)
class Entry:
    """A compiled method: its address for kernels, and a callable for Python."""

    address: int
    call: Callable[..., Any]
    owner: Any  # keeps the machine code alive


@contextmanager
def _disk_cache(cls: type[Block], name: str) -> Iterator[bool]:
    """Whether the method can be cached. The lock lets one process per machine compile while others wait."""
    folder = cache_folder(cls, name, numba.__version__)
    if folder is None:
        yield False
        return
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        with FileLock(folder / "lock"):
            yield True
    finally:
        numba.config.CACHE_DIR = previous


def compile_method(cls: type[Block], name: str) -> Entry:
    _register_new_kernels()
    sig = method_signature(cls, name)
    with _disk_cache(cls, name) as cache:
        dispatcher = numba.njit(cache=cache, **OPTIONS)(getattr(cls, name))
        # `compile` would look in the cache too, after half a second of imports that only compiling needs.
        compiled = dispatcher._cache._load_overload(sig, dispatcher.targetctx) if cache else None
        if compiled is None:
            dispatcher.compile(sig)
            compiled = dispatcher.overloads[sig.args]
    address = compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name)
    return Entry(address, compiled.entry_point, compiled)
