from pathlib import Path

import pytest

from portfolio import InputError
from portfolio.reading.json_values import read_json

TEXT = """\
{"Name": "a # [b\\"",  // a comment
 "rows": [[1, 2], [],
          [3,
           4]],
 "size": 2}
"""


def read(text):
    value = read_json(text, Path("f"))
    value.allow_only(["name", "rows", "size"])
    return value["name"].text(), [row.numbers() for row in value["rows"].items(3)], value["size"].whole(1, 9)


def test_comments_and_letter_case_do_not_matter():
    assert read(TEXT) == ('a # [b"', [[1, 2], [], [3, 4]], 2)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("4]", "-4]", r"f:4: expected a whole number .* rows\[2\]\[1\]"),
        ("4]", "9" * 5000 + "]", "f:4: expected a whole number"),
        (": 2", ": true", "f:5: expected a whole number from 1 to 9"),
        (" [],", "", "f:2: expected 3 items"),
        ('"size"', '"sise"', "f:5: .*did you mean 'size'"),
        ('"size"', '"NAME"', "f:5: the key 'name' is given twice"),
        ("2}", "2", "f:5: cannot be read as JSON"),
        ("[],", "[" * 10**5, "nested too deeply"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_is_named_with_its_line(old, new, complaint):
    with pytest.raises(InputError, match=complaint):
        read(TEXT.replace(old, new))
