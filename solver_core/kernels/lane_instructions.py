"""Compiles `lanes` to LLVM's vectors, which it fits to whatever registers the processor has."""

import operator
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typing import signature, templates
from numba.extending import lower_builtin, models, register_model

from solver_core.kernels import lanes

WORD, INDEX = ir.IntType(64), ir.IntType(32)
WORDS, BITS = ir.VectorType(WORD, lanes.LANES), ir.VectorType(ir.IntType(1), lanes.LANES)
STEPS = ir.Constant(WORDS, list(range(lanes.LANES)))
COMPARISONS = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "==": "eq", "!=": "ne"}


class LanesType(types.Type):
    pass


class MaskType(types.Type):
    pass


@register_model(LanesType)
@register_model(MaskType)
class VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector_type: Any) -> None:
        super().__init__(manager, vector_type, WORDS if isinstance(vector_type, LanesType) else BITS)


VALUES, MASK = LanesType("lanes"), MaskType("mask")
MIXED = [(LanesType, LanesType), (LanesType, types.Integer), (types.Integer, LanesType)]
_registry = templates.builtin_registry


def _define(function: Any, result: Any, forms: Sequence[tuple[type, ...]], emit: Callable[..., Any]) -> None:
    """`emit` gets the builder and the arguments, with each integer spread and each array as data and size."""

    class Template(templates.AbstractTemplate):
        key = function

        def generic(self, args: Any, kwargs: Any) -> Any:
            if any(len(form) == len(args) and all(map(isinstance, args, form)) for form in forms):
                return signature(result, *(types.int64 if isinstance(a, types.Integer) else a for a in args))
            return None

    def operand(context: Any, builder: Any, kind: Any, value: Any) -> Any:
        if isinstance(kind, types.Buffer):
            model = context.data_model_manager[kind]
            return model.get(builder, value, "data"), model.get(builder, value, "nitems")
        return _spread(builder, value) if isinstance(kind, types.Integer) else value

    def lower(context: Any, builder: Any, sig: Any, args: Any) -> Any:
        return emit(builder, *(operand(context, builder, *each) for each in zip(sig.args, args, strict=True)))

    _registry.register_global(function, types.Function(Template))
    for form in forms:
        lower_builtin(function, *form)(lower)


def _spread(builder: Any, value: Any) -> Any:
    single = builder.insert_element(WORDS(None), value, INDEX(0))
    return builder.shuffle_vector(single, single, ir.VectorType(INDEX, lanes.LANES)(None))


def _call(builder: Any, name: str, result: Any, *args: Any) -> Any:
    function_type = ir.FunctionType(result, [each.type for each in args])
    return builder.call(cgutils.get_or_insert_function(builder.module, function_type, name), args)


def _load(builder: Any, array: Any, first: Any) -> Any:
    data, size = array
    inside = builder.icmp_signed("<", builder.add(first, STEPS), _spread(builder, size))
    address = builder.bitcast(
        builder.gep(data, [builder.extract_element(first, INDEX(0))]), WORDS.as_pointer()
    )
    return _call(builder, "llvm.masked.load.v8i64.p0", WORDS, address, INDEX(8), inside, WORDS(None))


def _instruction(name: str, *leading: str) -> Callable[..., Any]:
    return lambda builder, *args: getattr(builder, name)(*leading, *args)


def _intrinsic(name: str, result: Any) -> Callable[..., Any]:
    return lambda builder, *args: _call(builder, f"llvm.{name}.v8i64", result, *args)


for _name in ("add", "sub", "mul"):
    for _function in (getattr(operator, _name), getattr(operator, f"i{_name}")):
        _define(_function, VALUES, MIXED, _instruction(_name))
for _symbol, _name in COMPARISONS.items():
    _define(getattr(operator, _name), MASK, MIXED, _instruction("icmp_signed", _symbol))
for _function, _name in (
    (operator.and_, "and_"),
    (operator.iand, "and_"),
    (operator.or_, "or_"),
    (operator.ior, "or_"),
):
    _define(_function, MASK, [(MaskType, MaskType)], _instruction(_name))
_define(
    operator.invert, MASK, [(MaskType,)], lambda builder, mask: builder.xor(mask, BITS([1] * lanes.LANES))
)
_define(
    operator.getitem,
    types.int64,
    [(LanesType, types.Integer)],
    lambda builder, values, lane: builder.extract_element(values, builder.extract_element(lane, INDEX(0))),
)
_define(lanes.lanes, VALUES, [(types.Buffer, types.Integer)], _load)
_define(lanes.spread, VALUES, [(types.Integer,)], lambda builder, value: value)
_define(lanes.counting_from, VALUES, [(types.Integer,)], lambda builder, first: builder.add(first, STEPS))
_define(
    lanes.where,
    VALUES,
    [(MaskType, *form) for form in (*MIXED, (types.Integer, types.Integer))],
    _instruction("select"),
)
_define(lanes.larger, VALUES, MIXED, _intrinsic("smax", WORDS))
_define(lanes.smaller, VALUES, MIXED, _intrinsic("smin", WORDS))
_define(
    lanes.bits_of,
    types.int64,
    [(MaskType,)],
    lambda builder, mask: builder.zext(builder.bitcast(mask, ir.IntType(lanes.LANES)), WORD),
)
