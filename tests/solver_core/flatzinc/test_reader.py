import os
import re
from random import Random

import pytest

from solver_core.flatzinc.checker import Checker
from solver_core.flatzinc.output import solution_text
from solver_core.flatzinc.posting import FlatModel
from solver_core.flatzinc.program import FlatZincError
from solver_core.flatzinc.reader import read_flatzinc
from tests.solver_core.flatzinc.random_programs import PREDICATES, program_text

SAMPLE = """% a comment; with "a quote
predicate fzn_all_different_int(array [int] of var int: x);
int: k = 0x10;
set of int: s = {1, 3};
array [1..2] of int: w = [2, -1];
array [1..2] of set of int: unused = [1..2, {}];
var 1..3: x :: output_var :: mzn_path("a;b%c");
var {1, 3, 5}: y :: var_is_introduced;
var bool: b :: output_var = true;
var 2..9: alias = x;
array [1..2] of var int: v :: output_array([0..0, 4..5]) = [x, y];
constraint int_lin_le(w, v,
  k) :: defines_var(x);
constraint set_in(v[2], s);
constraint fzn_all_different_int(v);
solve :: seq_search([int_search(v, first_fail, indomain_min, complete)]) maximize x;
"""


def test_it_reads_every_form_and_prints_the_outputs():
    program = read_flatzinc(SAMPLE)

    def values(x, y):
        return [
            {"x": x, "y": y}.get(name, low) for name, low in zip(program.names, program.lows, strict=True)
        ]

    assert Checker(program).fault(values(2, 3)) is None
    assert Checker(program).fault(values(1, 3)) == "set_in(x = 1, 2..9) does not hold"
    assert Checker(program).fault(values(3, 2)) == "y = 2 is outside its domain"
    assert solution_text(program, values(2, 3)) == "x = 2;\nb = true;\nv = array2d(0..0, 4..5, [2, 3]);\n"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("var float: f;", "f: floats are not supported"),
        ("var 0.5..1.5: f;", "floats are not supported"),
        ("var set of 1..3: s;", "set variables"),
        ("constraint int_tims(x,x,x);", "did you mean 'int_times'"),
        ("constraint gecode_nooverlap(x);", "made for another solver"),
        ("constraint int_le(x,y);", "y is not declared"),
        ("constraint int_le(x);", "int_le takes a value, a value"),
        ("constraint bool_not(x,x);", "needs a Boolean in place of x"),
        ("constraint int_lin_le([x],[x],1);", "needs a constant"),
        ("constraint int_lin_le([1,2],[x],1);", "differ in length"),
        ("constraint int_le(x,9223372036854775807);", "2^60"),
        ("var 1..2: x;", "declared twice"),
        ("array [1..3] of var int: v = [x];", "declared shape"),
    ],
)
def test_a_refusal_names_the_line_and_the_cause(line, message):
    with pytest.raises(FlatZincError, match=re.escape(message)) as refusal:
        read_flatzinc(f"var 1..3: x;\n\n{line}\nsolve satisfy;\n")
    assert refusal.value.line == 3


def test_every_truncation_is_refused():
    for size in range(len(SAMPLE) - 1):
        with pytest.raises(FlatZincError):
            read_flatzinc(SAMPLE[:size])


def test_a_damaged_file_is_read_or_refused():
    pieces = [
        *';:,[](){}"%=\n',
        "..",
        "::",
        "-",
        "1",
        "0",
        "1.5",
        "x",
        "var",
        "solve",
        "9" * 17,
        "[]",
        "{}",
        "²",
    ]
    refused = 0
    for case in range(cases := 10 * int(os.environ.get("PORTFOLIO_FUZZ_CASES", 150))):
        random = Random(case)
        text = SAMPLE if case % 2 else program_text(random.choice(sorted(PREDICATES)), random)
        tokens = re.findall(r"\w+|\W", text)
        for _ in range(random.randint(1, 2)):
            place = random.randrange(len(tokens))
            tokens[place : place + random.randint(0, 2)] = random.choice(
                [[], [random.choice(pieces + tokens)]]
            )
        try:
            program = read_flatzinc("".join(tokens))
            Checker(FlatModel(program).program).fault([0] * len(program.names))
        except FlatZincError:
            refused += 1
    assert cases // 2 < refused < cases
