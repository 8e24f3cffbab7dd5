"""submission.json, in a result folder."""

import json
import re
import secrets
from dataclasses import asdict, dataclass
from pathlib import Path

from portfolio.errors import InputError
from portfolio.results.journal import unwritable

FILE_NAME = "submission.json"


@dataclass
class Submission:
    """What a result folder remembers, so that the same command attaches again."""

    name: str  # of the folder on the cluster
    address: str | None = None
    job: str | None = None  # until all that it sent has been collected
    version: int = 1

    @staticmethod
    def load(folder: Path, experiment: str) -> "Submission":
        path = folder / FILE_NAME
        if not path.exists():
            return Submission(
                f"{re.sub(r'[^A-Za-z0-9_]+', '-', experiment)[:40].strip('-')}-{secrets.token_hex(4)}"
            )
        try:
            stored = Submission(**json.loads(path.read_bytes()))
            if stored.version == 1 and re.fullmatch(r"[\w-]+", stored.name):
                return stored
        except (ValueError, TypeError):
            pass
        raise InputError("is damaged or from a later release; delete it to submit anew", path)

    def save(self, folder: Path) -> None:
        with unwritable(folder):
            (draft := folder / f".{FILE_NAME}").write_text(json.dumps(asdict(self)) + "\n")
            draft.replace(folder / FILE_NAME)
