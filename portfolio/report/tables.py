"""Tables as CSV, Markdown and LaTeX. In each, a name from a user stays text."""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import pandas as pd

_LATEX = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # at the start of a row it would be an argument of the line break before it, as would *
    "*": "{*}",
    "–": "--",
    "—": "---",
    "…": r"\ldots{}",
    '"': r'\texttt{"}',
    "`": "{`}",  # after ! or ? it would turn the mark upside down
    "ß": r"{\ss}",
    "ø": r"{\o}",
    "Ø": r"{\O}",
    "æ": r"{\ae}",
    "œ": r"{\oe}",
    "ł": r"{\l}",
    "Ł": r"{\L}",
    "²": "$^2$",
    "³": "$^3$",
}
_SYMBOLS = (
    "∞infty ≥geq ≤leq ≠neq ≈approx ×times ±pm ·cdot →to ←gets ¬neg ∧wedge ∨vee µmu αalpha βbeta γgamma "
)
_SYMBOLS += (
    "δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi ρrho σsigma τtau υupsilon "
)
_SYMBOLS += "φphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega"
_LATEX |= {word[0]: f"$\\{word[1:]}$" for word in _SYMBOLS.split()}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)


@dataclass(frozen=True)
class Table:
    name: str  # of its files
    title: str
    caption: str
    data: pd.DataFrame  # at full precision, for CSV and Python
    columns: Mapping[str, Sequence[str]]  # as people read it, by heading
    text_columns: int = 1  # so many come first, and the others hold numbers

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*self.columns.values(), strict=True))


def number(value: float) -> str:
    """With three significant digits, or all those before the point."""
    if pd.isna(value):
        return "–"
    if math.isinf(value):
        return "∞"
    if abs(value) >= 1e15 or 0 < abs(value) < 1e-5:
        return f"{value:.2e}"
    if value == int(value):
        return f"{value:,.0f}"
    return f"{value:,.{max(0, 2 - math.floor(math.log10(abs(float(f'{value:.2e}')))))}f}"


def percent(share: float) -> str:
    return "–" if pd.isna(share) else f"{share:.1%}"


def visible(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def markdown_text(table: Table) -> str:
    body = markdown_rows(table.columns, table.text_columns)
    return f"**{_escaped(table.title)}.** {_escaped(table.caption)}\n\n{body}"


def markdown_rows(columns: Mapping[str, Sequence[str]], text_columns: int) -> str:
    rule = ["---" if index < text_columns else "---:" for index in range(len(columns))]
    rows = (map(_escaped, row) for row in zip(*columns.values(), strict=True))
    return "".join(f"| {' | '.join(cells)} |\n" for cells in [map(_escaped, columns), rule, *rows])


def _escaped(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~$])", r"\\\1", visible(text))


def _latex_cell(text: str) -> str:
    """Only ASCII is left. Doubled hyphens and quotes are kept from merging into one sign."""
    return "".join(
        _latex_character(character) + "{}" * (character in "-'," and character == following)
        for character, following in pairwise(visible(text) + " ")
    )


def _latex_character(character: str) -> str:
    if character in _LATEX or character.isascii():
        return _LATEX.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"{{[}}U+{ord(character):04X}]"  # pdflatex has no glyph for it


def latex_text(table: Table) -> str:
    """A `tabular` that needs no package, under its caption as a comment."""

    def line(cells: Sequence[str]) -> str:
        return " & ".join(map(_latex_cell, cells)) + r" \\"

    alignment = "l" * table.text_columns + "r" * (len(table.columns) - table.text_columns)
    lines = [
        f"% {visible(f'{table.title}. {table.caption}').replace('^^', '^ ^')}",
        rf"\begin{{tabular}}{{{alignment}}}",
        r"\hline",
        line(list(table.columns)),
        r"\hline",
        *map(line, table.rows),
        r"\hline",
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"
