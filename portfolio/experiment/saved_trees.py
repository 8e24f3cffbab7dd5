"""Trees as files in a folder. They are found by what they hold, whatever their names."""

import re
from pathlib import Path
from typing import Any

from portfolio.errors import InputError
from portfolio.spec.keys import digest
from portfolio.spec.run import Run
from portfolio.spec.settings import Settings, search_text
from solver_core.errors import ModelError
from solver_core.replay.fairness import require_as_strong
from solver_core.replay.tree import Summary, Tree
from solver_core.search.base import normalized

FOLDER, SUFFIX = "trees", ".tree"


def _content(problem: str, data: Any) -> str:
    return digest([problem, data])


def about(run: Run) -> dict[str, Any]:
    """What a tree says of its origin."""
    content = _content(run.problem, run.data)
    return {"problem": run.problem, "instance": run.instance, "content": content, "model": run.settings.model}


def file_name(run: Run) -> str:
    """Within the result folder. The hash tells apart names that differ only in awkward characters."""
    stem = re.sub(r"[^\w+=,-]", "_", run.instance, flags=re.ASCII)[:100]
    return f"{FOLDER}/{stem}-seed{run.seed}-{_content(run.problem, run.data)[:8]}{SUFFIX}"


class SavedTrees:
    """Raises an InputError unless every tree in the folder is whole and suits the baseline."""

    def __init__(self, folder: Path, baseline: Settings) -> None:
        self._folder = folder / FOLDER if (folder / FOLDER).is_dir() else folder
        self._found: dict[tuple[str, int], tuple[Path, str]] = {}
        for path in sorted(self._folder.glob(f"*{SUFFIX}")):
            if not path.name.startswith("._"):  # macOS leaves these beside copied files
                self._add(path, _summary(path, baseline))
        if not self._found:
            raise InputError(f"holds no {SUFFIX} file; `save_trees: true` makes them", self._folder)
        self.digest = digest(sorted({content for _, content in self._found.values()}))

    def path(self, problem: str, instance: str, data: Any, seed: int) -> Path:
        if (key := (_content(problem, data), seed)) not in self._found:
            raise InputError(f"holds no tree of the instance {instance} with seed {seed}", self._folder)
        return self._found[key][0]

    def _add(self, path: Path, summary: Summary) -> None:
        key = str(summary.about.get("content")), summary.seed
        other, content = self._found.setdefault(key, (path, summary.digest))
        if content != summary.digest:
            raise InputError(f"{other.name} is another tree of the same instance and seed: remove one", path)


def _summary(path: Path, baseline: Settings) -> Summary:
    try:
        with path.open("rb") as file:
            summary = Tree(file).summary
        _require_suitable(summary, baseline)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", path) from None
    except ModelError as error:
        raise InputError(str(error), path) from None
    return summary


def _require_suitable(summary: Summary, baseline: Settings) -> None:
    for key, recorded, given in (
        ("search", search_text(normalized(summary.search)), baseline.search_text),
        ("model", summary.about.get("model") or {}, baseline.model or {}),
        ("all_solutions", summary.all_solutions, baseline.all_solutions),
    ):
        if recorded != given:
            raise ModelError(f"it was recorded with `{key}: {recorded}`, not {given}; ask for the same")
    require_as_strong("the baseline", baseline.propagators, "the recording", summary.rules)
