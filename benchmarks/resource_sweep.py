"""The resource rules on the public sets, checked against each other, CP-SAT and the published bounds.

python -m benchmarks.resource_sweep [--backtracks N] [--time SECONDS] [--every K] [SET...]
"""

from benchmarks.sweep import Solvers, sweep_sets
from solver_core.rules import RULES, Rule

CPSAT = {"cpsat": {"engine": "cpsat"}}
POLYNOMIAL = ["edge-finding", "extended-edge-finding", "ttef", "not-first-not-last", "time-table-disjunctive"]


def each(search: str, *rules: str) -> Solvers:
    return {rule.partition(".")[2]: {"propagators": [rule], "search": search} for rule in rules}


def main() -> None:
    cumulative = [rule.name for rule in RULES if isinstance(rule, Rule) and rule.kind == "cumulative"]
    projects: Solvers = {
        "edges": {"propagators": ["time-table", *POLYNOMIAL], "search": "cos"},
        "energy": {"propagators": ["energetic-reduced", "disjunctive", "preemptive"], "search": "set-times"},
        **CPSAT,
    }
    shops = {**each("bartak", "unary.urttf", "unary.precedence-graph"), **each("cos", "unary.vilim"), **CPSAT}
    setups = {**each("cos", "unary.urtt", "unary.urttf-subsets", "unary.artigues-exact"), **shops}
    flexible = ["brandimarte", "kacem", "fattahi", *(f"hurink-{letter}data" for letter in "serv")]
    sets = {
        "rcpsp/bl": each("cos", *cumulative),
        **{f"rcpsp/{name}": projects for name in ("patterson", "pack", "ksd15_d")},
        **{f"flexible-jobshop/{name}": shops for name in flexible},
        **{f"openshop/{name}": shops for name in ("taillard", "gueret-prins")},
        "jobshop-setup/brucker-thiele": setups,
    }
    sweep_sets(__doc__, sets, backtracks=10**6, time=0.05)


if __name__ == "__main__":
    main()
