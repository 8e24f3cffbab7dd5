"""A table as CSV."""

import pandas as pd


def csv_text(table: pd.DataFrame) -> str:
    """A name that a spreadsheet would run as a formula gets an apostrophe in front."""
    safe = table.rename(columns=_guarded)
    for name, column in safe.select_dtypes(exclude=["number", "bool"]).items():
        changed = {text: _guarded(text) for text in column.unique() if _guarded(text) is not text}
        if changed:
            safe[name] = column.map(changed).fillna(column)
    return safe.to_csv(index=False, lineterminator="\n")


def _guarded(text: object) -> object:
    return f"'{text}" if isinstance(text, str) and text.startswith(tuple("=+-@\t\r")) else text
