"""Getting a public set from its pinned commit. This is the only code that downloads anything."""

import fnmatch
import os
import re
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from portfolio.errors import InputError, RunnerError
from portfolio.public.sets import TREE, Origin, data_folder, known_origins, part_of_tree, table_rows
from portfolio.reading.text import MAX_BYTES, plain_path
from solver_core.errors import unknown

GITHUB = "https://github.com"
STAMP = ".fetched"  # in a set's folder: the format's version, the origins, and the files that came from them

_COLUMNS = {
    "set": rf"\w[\w.+-]*/\w[\w.+-]*|{TREE}",
    "repository": r"[^-].*",
    "commit": r"[0-9a-f]{40}|[0-9a-f]{64}",
    "folder": r"(?!/|(.*/)?\.\.(/|$)).*",
}


@dataclass(frozen=True)
class Fetched:
    set: str
    folder: Path
    files: int
    added: int
    authors: str


def fetch_sets(names: Sequence[str], mirror: str | None, table: Path | None) -> Iterator[Fetched]:
    """A name is a set, or a problem for all its sets. A wrong one is refused before anything is fetched."""
    origins = list(origins_in(table))
    for name in {name.strip("/") for name in names} - {origin.set for origin in origins}:
        if name.startswith(f"{TREE}/") and re.fullmatch(_COLUMNS["set"], name):
            origins += [part_of_tree(origin, name) for origin in origins if origin.set == TREE]
    sets = list(dict.fromkeys(origin.set for origin in origins))
    chosen = [each for name in names for each in _sets_named(name, sets)]
    for name in dict.fromkeys(chosen):
        yield _fetch([origin for origin in origins if origin.set == name], mirror or GITHUB)


def origins_in(table: Path | None) -> Sequence[Origin]:
    """The known ones, or those in a user's table; its relative repositories may be folders beside it."""
    if table is None:
        return known_origins()
    origins = []
    for line, row in table_rows(table):
        for column, pattern in _COLUMNS.items():
            if column not in row or not re.fullmatch(pattern, row[column]) or not row[column].isprintable():
                raise InputError(f"expected a {column}, found {row.get(column, '')[:60]!r}", table, line)
        given = {name: row[name] for name in (*_COLUMNS, "files", "authors", "licence") if row.get(name)}
        if os.path.isdir(local := table.absolute().parent / row["repository"]):  # noqa: PTH112 (any text)
            given["repository"] = str(local)
        namesakes = [origin for origin in known_origins() if origin.set == row["set"]]
        namesakes.sort(key=lambda origin: origin.repository == row["repository"])
        known = namesakes[-1] if namesakes else Origin("", "", "", "")
        origins.append(replace(known, **({"folder": ""} | given)))
    if not origins:
        raise InputError(f"expected a table with the columns {', '.join(_COLUMNS)}", table, 1)
    return origins


def _sets_named(name: str, sets: Sequence[str]) -> list[str]:
    wanted = name.strip("/").lower()
    if of_problem := [each for each in sets if wanted in (each.lower(), each.partition("/")[0])]:
        return of_problem
    matches = [each for each in sets if each.partition("/")[2].lower() == wanted]
    if len(matches) > 1:
        raise InputError(f"the set {name!r} is ambiguous: write {' or '.join(matches)}")
    if not matches:
        raise InputError(unknown("set", name, sets))
    return matches


def _fetch(origins: Sequence[Origin], mirror: str) -> Fetched:
    name, authors = origins[0].set, origins[0].authors
    folder = data_folder() / name
    stamp = " ".join(["1", *(f"{origin.commit}:{origin.folder}:{origin.files}" for origin in origins)])
    try:
        if (folder / STAMP).is_file():
            stamped, *listed = (folder / STAMP).read_text("utf-8", "surrogateescape").split("\n")
            if stamped == stamp and all((folder / file).is_file() for file in listed):
                return Fetched(name, folder, len(listed), 0, authors)
        files: dict[str, bytes] = {}
        for origin in origins:
            files = _download(origin, mirror) | files
        added = _store(files, folder, "\n".join([stamp, *files]))
    except OSError as error:
        raise RunnerError(f"{name} cannot be written to {folder}: {error.strerror}") from None
    return Fetched(name, folder, len(files), added, authors)


def _store(files: dict[str, bytes], folder: Path, stamp: str) -> int:
    """Nothing is overwritten, and a new set appears whole or not at all."""
    for name, content in files.items():
        if (folder / name).exists() and (folder / name).read_bytes() != content:
            raise InputError("differs from the published file: move it away, and fetch again", folder / name)
    missing = {name: content for name, content in files.items() if not (folder / name).exists()}
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".fetching-", dir=folder.parent) as temporary:
        draft = Path(temporary, "set")
        draft.mkdir()
        for name, content in (missing | {STAMP: stamp.encode(errors="surrogateescape")}).items():
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            (draft / name).write_bytes(content)
        if folder.exists():
            for name in [*missing, STAMP]:
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (draft / name).replace(folder / name)
        else:
            draft.replace(folder)
    return len(missing)


def _download(origin: Origin, mirror: str) -> dict[str, bytes]:
    """The instance files by name. Only one commit's listing and this folder's contents are transferred."""
    is_address = ":" in origin.repository or origin.repository.startswith("/")
    mirror = mirror if ":" in mirror else str(Path(mirror).absolute())
    address = origin.repository if is_address else f"{mirror.rstrip('/')}/{origin.repository}"
    place = origin.folder.removesuffix("**").strip("/").removeprefix("./").removesuffix(".")
    with tempfile.TemporaryDirectory(prefix="portfolio-fetch-") as temporary:
        clone = Path(temporary)
        _git(
            clone,
            "init",
            "--template=",
            f"--object-format={'sha1' if len(origin.commit) == 40 else 'sha256'}",
        )
        (clone / ".git/info").mkdir(exist_ok=True)
        (clone / ".git/info/attributes").write_text("* -text -ident -filter -working-tree-encoding\n")
        (clone / ".git/info/sparse-checkout").write_text(f"/{place or '*'}\n", "utf-8")
        _git(clone, "remote", "add", "origin", address)
        _git(clone, "fetch", "--depth=1", "--filter=blob:none", "--no-tags", "origin", origin.commit)
        _git(clone, "-c", "core.sparseCheckout=true", "checkout", "--detach", origin.commit)
        files: dict[str, bytes] = {}
        for name, content in _instances(clone / place, origin):
            if files.setdefault(name, content) != content:
                raise RunnerError(f"{address} has two different files named {name} in {origin.folder}")
    if not files:
        raise RunnerError(f"{address} has no {origin.files} in {origin.folder} at {origin.commit}")
    return files


def _instances(place: Path, origin: Origin) -> Iterator[tuple[str, bytes]]:
    def wanted(name: str, size: int) -> bool:
        names = name.lower(), plain_path(Path(name)).name.lower()
        return bool(fnmatch.filter(names, origin.files.lower())) and name[0] != "." and size <= MAX_BYTES

    if place.resolve() != place.parent.resolve() / place.name:
        return
    if place.is_file() and tarfile.is_tarfile(place):
        with tarfile.open(place) as archive:
            for member in archive:
                name = PurePosixPath(member.name).name
                if member.isfile() and wanted(name, member.size) and (file := archive.extractfile(member)):
                    yield name, file.read()
        return
    is_tree = origin.set.partition("/")[0] == TREE
    for path in sorted(place.rglob("*") if is_tree or origin.folder.endswith("**") else place.glob("*")):
        is_plain = path.is_file() and not path.is_symlink() and ".git" not in path.parts
        if is_plain and wanted(path.name, path.stat().st_size):
            yield path.relative_to(place).as_posix() if is_tree else path.name, path.read_bytes()


def _git(clone: Path, *arguments: str) -> None:
    # Inside a git hook these would point at the user's own repository.
    local = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY", "GIT_COMMON_DIR")
    environment = {name: value for name, value in os.environ.items() if name not in local}
    try:
        done = subprocess.run(
            ["git", "-c", f"core.hooksPath={os.devnull}", "-c", "core.sparseCheckoutCone=false", *arguments],
            cwd=clone,
            env=environment | {"GIT_TERMINAL_PROMPT": "0"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
        )
    except FileNotFoundError:
        raise RunnerError("fetching needs git, which is not installed") from None
    if done.returncode:
        raise RunnerError(f"git {' '.join(arguments)} failed: {done.stderr.decode(errors='replace').strip()}")
