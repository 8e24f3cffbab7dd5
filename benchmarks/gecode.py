"""Speed beside Gecode: `python -m benchmarks.gecode [scheduling] [alldifferent]`; by default, both panels."""

import sys

from benchmarks import gecode_alldifferent, gecode_scheduling
from benchmarks.support import conclude

PANELS = {"scheduling": gecode_scheduling.panel, "alldifferent": gecode_alldifferent.panel}


def main() -> None:
    names = sys.argv[1:] or list(PANELS)
    if not set(names) <= set(PANELS):
        sys.exit(f"the panels are {' and '.join(PANELS)}")
    conclude({target: met for name in names for target, met in PANELS[name]().items()})


if __name__ == "__main__":
    main()
