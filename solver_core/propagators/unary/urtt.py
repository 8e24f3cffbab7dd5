"""The names of the rules with transition times: `urtt` counts tasks, and `urttf` families."""

from solver_core.propagators.unary.transition_bounds import BOUNDS
from solver_core.propagators.unary.transition_costs import Counting
from solver_core.propagators.unary.transition_rules import (
    DetectablePrecedences,
    EdgeFinding,
    NotLast,
    Overload,
    SetRule,
    name_rule,
)
from solver_core.rules import rule_set

ALGORITHMS: dict[str, type[SetRule]] = {
    "overload": Overload,
    "detectable-precedences": DetectablePrecedences,
    "not-first-not-last": NotLast,
    "edge-finding": EdgeFinding,
}


def _name_rules(prefix: str, families: bool, source: str) -> None:
    all_four = list(ALGORITHMS.values())
    # The bound depends on where the tasks fall in the tree, so a smaller domain may lower it.
    claims = {"cost": "O(n log n)", "source": source, "monotone": False}
    for name, algorithm in ALGORITHMS.items():
        name_rule(f"{prefix}-{name}", [algorithm], Counting(families), str(algorithm.__doc__), **claims)
    rule_set(
        f"unary.{prefix}",
        [f"unary.{prefix}-{name}" for name in ALGORITHMS],
        f"Vilím's four rules, with transition times by the number of {'families' if families else 'tasks'}.",
    )
    for bound in BOUNDS:
        summary = f"As {prefix}, with the {bound} bound alone."
        name_rule(f"{prefix}-{bound}", all_four, Counting(families, (bound,)), summary, **claims)
    if families:
        summary = f"As {prefix}-exact, and with the exact transition time of each set of families."
        name_rule(f"{prefix}-subsets", all_four, Counting(True, ("exact",), subsets=True), summary, **claims)


_name_rules("urtt", families=False, source="Dejemeppe, Van Cauwelaert and Schaus 2015")
_name_rules("urttf", families=True, source="Van Cauwelaert 2018")
