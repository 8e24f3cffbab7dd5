"""Every model of the three list-scheduling problems on the public sets, checked for contradictions.

python -m benchmarks.order_sweep [--backtracks N] [--time SECONDS] [--every K] [SET...]
"""

from typing import Any

from benchmarks.sweep import sweep_sets

SETS = ("pmspaur/godet", "uetuct/stg", "rcpsp/j30", "rcpsp/bl", "rcpsp/pack", "rcpsp/patterson")
SOLVERS: dict[str, dict[str, dict[str, Any]]] = {
    "pmspaur": {
        "set-times": {"search": "set-times"},
        "forward": {"model": {"backward": False, "cut": False}},
        "lexicographic": {"search": "static", "model": {"order": True, "cut": False}},
        "order": {},
        "maxload": {"engine": "maxload"},
    },
    "uetuct": {"smallest": {"search": "smallest"}, "order": {}, "d-path": {"engine": "d-path"}},
    "rcpsp": {
        "set-times": {"search": "set-times"},
        **{
            way: {"search": "order", "propagators": [f"alldiffprec.{way}"]}
            for way in ("decomposition", "bessiere", "godet-bc")
        },
        "unsorted": {"search": "order", "model": {"symmetry_breaking": False}},
    },
}


if __name__ == "__main__":
    sweep_sets(__doc__, {name: SOLVERS[name.partition("/")[0]] for name in SETS}, backtracks=1000, time=0.05)
