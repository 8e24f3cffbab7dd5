"""Debian pairs Gecode 6.2 with a later MiniZinc, under which its library fails on `include "globals.mzn"`."""

import json
import re
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from portfolio.problems.minizinc import driver
from portfolio.problems.minizinc.flattening import library_digest
from solver_core.kernels.cache import cache_root

# These override public files of the standard library. The first become `fzn_` files, and the others go.
RENAMED = (
    "inverse",
    "circuit",
    "regular",
    "diffn",
    "bin_packing_load",
    "global_cardinality",
    "cumulative",
    "disjunctive_strict",
)
DROPPED = (
    "nvalue",
    "sort",
    "among",
    "count",
    "distribute",
    "range",
    "roots",
    "bin_packing",
    "bin_packing_capa",
)
REPAIR_VERSION = 1


def library_of(configuration: dict[str, Any]) -> Path | None:
    name = configuration.get("extraInfo", {}).get("mznlib") or configuration.get("mznlib")
    if name and name.startswith("-G"):
        return Path(json.loads(driver.run(["--config-dirs"]))["mznStdlibDir"], name[2:])
    return Path(configuration["extraInfo"].get("configFile", "")).parent / name if name else None


def repaired(configuration: dict[str, Any]) -> Path | None:
    """The .msc file of the same solver with a repaired copy of its library; None if it needs none."""
    library = library_of(configuration) if configuration.get("id") == "org.gecode.gecode" else None
    if library is None or not all((library / f"{name}.mzn").is_file() for name in (*RENAMED, *DROPPED)):
        return None
    folder = Path(cache_root(), "gecode", f"{REPAIR_VERSION}-{library_digest(library)[:16]}")
    if not folder.is_dir():
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent) as temporary:
            draft = Path(temporary, "draft")
            _repair(shutil.copytree(library, draft / "library"))
            own = {key: value for key, value in configuration.items() if key != "extraInfo"}
            program = configuration["extraInfo"].get("executable", own["executable"])
            own |= {"id": "local.gecode-repaired", "mznlib": "library", "executable": program}
            (draft / "gecode.msc").write_text(json.dumps(own))
            with suppress(OSError):  # another process was first
                draft.rename(folder)
    return folder / "gecode.msc"


def _repair(library: Path) -> None:
    for name in RENAMED:
        text = (library / f"{name}.mzn").read_text("utf-8", "replace")
        text = re.sub(rf"(?m)^predicate {name} *\(", f"predicate fzn_{name}(", text)
        text = text.partition("\npredicate global_cardinality_old")[0]
        if name == "disjunctive_strict":
            text = re.sub(
                r"\bcumulative\(", "cumulatives(", text.replace('"cumulative.mzn"', '"fzn_cumulative.mzn"')
            )
        (library / f"fzn_{name}.mzn").write_text(text, "utf-8")
    for file in [
        *(library / f"{name}.mzn" for name in (*RENAMED, *DROPPED)),
        *library.glob("global_cardinality_*"),
    ]:
        file.unlink()
