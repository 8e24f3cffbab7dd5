"""From the user's files to FlatZinc, once for each content, library and version of MiniZinc."""

import hashlib
import json
import os
import re
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from portfolio.errors import InputError, as_input_error
from portfolio.problems.minizinc import driver
from portfolio.problems.minizinc.data import Flat, ModelInstance, Sources, packed, program_of
from portfolio.reading.text import MAX_BYTES, read_text
from solver_core.flatzinc.configuration import LIBRARY, solver_configuration
from solver_core.flatzinc.posting import FlatModel
from solver_core.flatzinc.program import FlatZincError
from solver_core.kernels.cache import cache_root

CACHE_VERSION = 4
DATA_SUFFIXES = (".dzn", ".json")
# Every solver shows the model's own variables, so that all of them count the same solutions.
AS_DATA = ("--output-mode", "dzn", "--output-objective", "--output-output-item")

# All that is left of a model that MiniZinc refutes by itself, whatever its goal was.
_REFUTED = re.compile(rb"\s*constraint bool_eq\(false, *true\);\s*solve\s+satisfy;\s*")
_INCLUDE = re.compile(r'%[^\n]*|/\*.*?\*/|\binclude\s*"([^"\n]*)"|"(?:[^"\\\n]|\\.)*"', re.DOTALL)


def kind_of(path: Path) -> str:
    """Such as `.mzn`, also if the file is compressed."""
    known = [suffix for suffix in path.suffixes[-2:] if suffix.lower() in (".mzn", ".fzn", *DATA_SUFFIXES)]
    return known[-1].lower() if known else ""


def with_includes(paths: Sequence[Path]) -> dict[Path, str]:
    """The text of these files, and of those that they include from outside MiniZinc's libraries."""
    texts: dict[Path, str] = {}
    pending = [Path(os.path.normpath(path.absolute())) for path in paths]
    for path in pending:
        if path not in texts:
            texts[path] = read_text(path, lenient=True)
            for name in filter(
                None, _INCLUDE.findall(texts[path]) if kind_of(path) not in DATA_SUFFIXES else ()
            ):
                near = (Path(os.path.normpath(each.parent / name)) for each in (path, pending[0]))
                pending += [each for each in near if os.path.isfile(each)][:1]  # noqa: PTH113 (any text)
    return texts


def sources_of(model: Path, data: Sequence[Path]) -> tuple[Sources, dict[str, Path]]:
    """Names say nothing of where the files are, so moving them reruns nothing."""
    texts = with_includes([model])
    root = os.path.commonpath([path.parent for path in texts])
    places = {path.relative_to(root).as_posix(): path for path in texts}
    first = next(iter(places))
    main = (
        first if first.endswith(".mzn") and first[0] != "-" else str(Path(first).with_name("main-model.mzn"))
    )
    files = {main if name == first else name: texts[path] for name, path in places.items()}
    places = {main: model} | {name: path for name, path in places.items() if name != first}
    for number, path in enumerate(data, 1):
        if kind_of(path) not in DATA_SUFFIXES:
            raise InputError("expected data in a .dzn or .json file", path)
        name = f"data-{number}{kind_of(path)}"
        while name in files:  # the model may include a file of that name
            name = f"_{name}"
        files[name], places[name] = read_text(path, lenient=True), path
    return Sources(tuple(files.items()), (main, *list(files)[len(texts) :])), places


def flattened(
    sources: Sources,
    solver: str | None = None,
    flags: Sequence[str] = (),
    allowance: driver.Allowance = driver.Allowance(),  # noqa: B008 (immutable)
    places: Mapping[str, Path] | None = None,
) -> Flat:
    """For a solver that MiniZinc knows, or else for ours."""
    with tempfile.TemporaryDirectory(prefix="portfolio-minizinc-") as temporary:
        folder, made = Path(temporary, "model"), [Path(temporary, name) for name in ("flat.fzn", "flat.ozn")]
        for name, text in sources.files:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text, "utf-8", "replace")  # a comment may be in any code page
        if is_ours := solver is None:
            solver = str(Path(temporary, "portfolio.msc"))
            Path(solver).write_text(json.dumps(solver_configuration("0")))
        chosen = ["--solver", str(solver), *flags]
        arguments = ["-c", *chosen, "--fzn", str(made[0]), "--ozn", str(made[1])]
        places = places or {name: Path(name) for name in (*sources.arguments, *dict(sources.files))}
        try:
            driver.run([*arguments, *sources.arguments], folder, allowance, places)
        except driver.MiniZincError:  # this flag tells where the error is, but would spoil the output model
            driver.run(["--json-stream", *arguments, *sources.arguments], folder, allowance, places)
            raise
        if made[0].stat().st_size > 4 * MAX_BYTES:
            raise InputError(
                f"flattens to more than the limit of {4 * MAX_BYTES >> 20} MB", places[sources.arguments[0]]
            )
        # Later versions open with comments that name the command, and so this folder.
        flatzinc = re.sub(rb"\A(?:%[^\n]*\n|\n)*", b"", made[0].read_bytes())
        if is_ours and _REFUTED.fullmatch(flatzinc):
            interface = driver.run(["--model-interface-only", *chosen, *sources.arguments], folder, allowance)
            if method := re.search(r'"method": *"(min|max)"', interface):
                flatzinc = flatzinc.replace(b"satisfy", f"{method[1]}imize 0".encode())
        return Flat(packed(flatzinc), made[1].read_text("utf-8", "replace"))


def library_digest(folder: Path) -> str:
    digest = hashlib.sha256()
    for file in sorted(folder.rglob("*.mzn")):
        digest.update(bytes(file.relative_to(folder)) + file.read_bytes())
    return digest.hexdigest()


class CacheEntry:
    def __init__(self, sources: Sources, *more: object) -> None:
        content = json.dumps([CACHE_VERSION, driver.version(), sources.files, sources.arguments, *more])
        self._path = Path(
            cache_root(), "flatzinc", f"{hashlib.sha256(content.encode()).hexdigest()[:32]}.json"
        )

    def load(self) -> tuple[Flat, str] | None:
        """With its goal."""
        with suppress(OSError, ValueError, TypeError):
            flatzinc, output_model, goal = json.loads(self._path.read_bytes())
            return Flat(flatzinc, output_model), goal
        return None

    def store(self, flat: Flat, goal: str) -> None:
        with suppress(OSError):  # it only saves time
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.NamedTemporaryFile("w", dir=self._path.parent, delete=False) as draft:
                json.dump([flat.flatzinc, flat.output_model, goal], draft)
            Path(draft.name).replace(self._path)


def from_model(model: Path, data: Sequence[Path], allowance: driver.Allowance) -> ModelInstance:
    """Raises an InputError for anything that a run would refuse."""
    sources, places = sources_of(model, data)
    try:
        with as_input_error():
            entry = CacheEntry(sources, library_digest(LIBRARY))
        if (found := entry.load()) is None:
            flat = flattened(sources, None, AS_DATA, allowance, places)
            found = flat, _goal(flat)
            entry.store(*found)
    except FlatZincError as error:
        raise InputError(str(error), model) from None
    except InputError as error:
        with_data = (
            f" (with {', '.join(each.name for each in data)})" if data and error.path not in data else ""
        )
        raise InputError(error.cause + with_data, error.path or model, error.line) from None
    return ModelInstance(*found, sources)


def from_flatzinc(text: str, path: Path) -> ModelInstance:
    flat = Flat(packed(text.encode(errors="replace")))
    try:
        return ModelInstance(flat, _goal(flat))
    except FlatZincError as error:
        raise InputError(str(error), path, error.line) from None


def _goal(flat: Flat) -> str:
    return FlatModel(program_of(flat)).program.goal
