"""The predicates that a flat model may call.

A signature has a letter per argument: `c` a constant, `v` any integer, `b` a Boolean, `s` a set. A capital
stands for an array of them.
"""

from solver_core.errors import unknown
from solver_core.flatzinc.program import HALF_REIFIED, PLAIN, REIFIED, Calls, FlatZincError

_COMPARISONS = ("eq", "ne", "le", "lt", "ge", "gt")

# Each may be followed by `_reif` or `_imp`, and then takes one more Boolean.
RELATIONS = {
    **{f"int_{each}": "vv" for each in _COMPARISONS},
    **{f"bool_{each}": "bb" for each in _COMPARISONS},
    **{f"int_lin_{each}": "CVc" for each in _COMPARISONS},
    **{f"bool_lin_{each}": "CBv" for each in _COMPARISONS},
    "set_in": "vs",
    "bool_clause": "BB",
    "bool_not": "bb",
    "bool_xor": "bb",
    "bool_and": "bb",
    "bool_or": "bb",
    "array_bool_and": "B",
    "array_bool_or": "B",
    "array_bool_xor": "B",
}
_REIFIED_WITHOUT_SUFFIX = ("bool_xor", "bool_and", "bool_or", "array_bool_and", "array_bool_or")

OTHERS = {
    "bool2int": "bv",
    "int_abs": "vv",
    **{
        f"int_{each}": "vvv"
        for each in ("plus", "minus", "times", "div", "mod", "pow", "pow_fixed", "min", "max")
    },
    "array_int_maximum": "vV",
    "array_int_minimum": "vV",
    "array_int_element": "vCv",
    "array_bool_element": "vBb",
    "array_var_int_element": "vVv",
    "array_var_bool_element": "vBb",
    "fzn_all_different_int": "V",
    "fzn_cumulative": "VVVv",
    "fzn_disjunctive": "VV",
    "fzn_disjunctive_strict": "VV",
    "fzn_global_cardinality": "VCV",
    "portfolio_bin_packing": "VcVC",
    "portfolio_circuit": "Vc",
    "portfolio_inverse": "VcVc",
    "portfolio_regular": "VccCcs",
    "portfolio_table": "VC",
}

# The arguments that must be equally long.
PARALLEL = {
    **{name: (0, 1) for name in RELATIONS if "_lin_" in name},
    "fzn_cumulative": (0, 1, 2),
    "fzn_disjunctive": (0, 1),
    "fzn_disjunctive_strict": (0, 1),
    "fzn_global_cardinality": (1, 2),
    "portfolio_bin_packing": (2, 3),
    "portfolio_inverse": (0, 2),
}

FLOATS = "floats are not supported: scale them to whole numbers"
SETS = "set variables are not supported in FlatZinc: give the .mzn file, whose sets become Booleans"


def calls_to(name: str, arity: int) -> Calls:
    relation, _, suffix = name.rpartition("_")
    if name in _REIFIED_WITHOUT_SUFFIX and arity > len(RELATIONS[name]):
        return Calls(name, name, REIFIED, RELATIONS[name] + "b")
    if name in RELATIONS or name in OTHERS:
        return Calls(name, name, PLAIN, RELATIONS.get(name) or OTHERS[name])
    if suffix in ("reif", "imp") and relation in RELATIONS:
        return Calls(name, relation, REIFIED if suffix == "reif" else HALF_REIFIED, RELATIONS[relation] + "b")
    if "float" in name:
        raise FlatZincError(f"{name}: {FLOATS}")
    if name.startswith(("set_", "array_set_", "array_var_set_")):
        raise FlatZincError(f"{name}: {SETS}")
    message = unknown("predicate", name, [*RELATIONS, *OTHERS]).partition("; choose from")[0]
    raise FlatZincError(f"{message} (FlatZinc that was made for another solver may call that solver's own)")
