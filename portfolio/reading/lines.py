"""Reading numbers from text, with errors that name the line."""

import re
from dataclasses import dataclass
from pathlib import Path

from portfolio.errors import InputError

MAX_NUMBER = 10**12
MAX_TASKS = 10**6

_COMMENT = re.compile(r"#|%|//")


@dataclass(frozen=True)
class Line:
    path: Path
    number: int
    text: str

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.path, self.number)

    def is_numeric(self) -> bool:
        return all(word.isdigit() for word in self.text.split())

    def whole(self, word: str, what: str) -> int:
        """A number from 0 to MAX_NUMBER."""
        if not (word.isascii() and word.isdigit()):
            raise self.error(f"expected a whole number of 0 or more in {what}, found {word[:30]!r}")
        if len(word) > 30 or int(word) > MAX_NUMBER:
            raise self.error(f"the number {word[:30]} in {what} is above the limit of {MAX_NUMBER:,}")
        return int(word)

    def numbers(self, what: str, count: int | None = None) -> list[int]:
        numbers = [self.whole(word, what) for word in self.text.split()]
        if count is not None and len(numbers) != count:
            raise self.error(f"expected {count} numbers for {what}, found {len(numbers)}")
        return numbers

    def check_size(self, count: int, what: str, most: int = MAX_TASKS) -> None:
        if not 1 <= count <= most:
            raise self.error(f"the number of {what} must be from 1 to {most:,}, not {count:,}")


class Lines:
    """The lines of a file that hold something, without their comments, to be taken in order."""

    def __init__(self, text: str, path: Path) -> None:
        stripped = (_COMMENT.split(line, maxsplit=1)[0].strip() for line in text.split("\n"))
        self.all = [Line(path, number, line) for number, line in enumerate(stripped, 1) if line]
        self.position = 0
        if not self.all:
            raise InputError("the file holds no data", path, 1)

    def peek(self) -> Line | None:
        return self.all[self.position] if self.position < len(self.all) else None

    def take(self, what: str) -> Line:
        line = self.peek()
        if line is None:
            raise self.all[-1].error(f"the file ends before {what}")
        self.position += 1
        return line

    def skip_to(self, pattern: str) -> re.Match[str] | None:
        """Move past the next line that starts with this, in any case; None if there is none."""
        while self.peek():
            if match := re.match(pattern, self.take("").text, re.IGNORECASE):
                return match
        return None

    def has(self, pattern: str) -> bool:
        return any(re.match(pattern, line.text, re.IGNORECASE) for line in self.all)

    def expect_end(self, after: str) -> None:
        if line := self.peek():
            raise line.error(f"unexpected data after {after}: {line.text[:30]!r}")


class Numbers:
    """The rest of the lines as one stream, for formats in which line breaks mean nothing."""

    def __init__(self, lines: Lines) -> None:
        self._lines = lines
        self._words: list[str] = []
        self.line = lines.all[0]  # where the last number stood

    def take(self, what: str) -> int:
        if not self._words:
            self.line = self._lines.take(what)
            self._words = self.line.text.split()[::-1]
        return self.line.whole(self._words.pop(), what)

    def expect_line_end(self, after: str) -> None:
        if self._words:
            raise self.line.error(f"unexpected data after {after}: {self._words[-1][:30]!r}")
