"""The model of a flat program has exactly the solutions that the checker accepts."""

import os
from itertools import permutations, product
from random import Random

import pytest

from solver_core import solve
from solver_core.flatzinc.checker import Checker
from solver_core.flatzinc.posting import FlatModel
from solver_core.flatzinc.reader import read_flatzinc
from tests.solver_core.flatzinc.random_programs import PREDICATES, program_text

CASES = int(os.environ.get("PORTFOLIO_FUZZ_CASES", 2))


def solutions(text, search="annotation", **settings):
    flat, found = FlatModel(read_flatzinc(text)), []
    result = solve(flat.model, search=search, all_solutions=True, on_solution=found.append, **settings)
    return [flat.values(each) for each in found], result


@pytest.mark.parametrize("first_letters", sorted({name[:5] for name in PREDICATES}))
def test_every_predicate_agrees_with_the_checker(first_letters):
    for name, case in product((name for name in PREDICATES if name.startswith(first_letters)), range(CASES)):
        text = program_text(name, Random(f"{name} {case}"))
        program = read_flatzinc(text)
        domains = [
            sorted(program.values.get(x, range(low, program.highs[x] + 1)))
            for x, low in enumerate(program.lows)
        ]
        checker = Checker(program)
        expected = [list(values) for values in product(*domains) if not checker.fault(values)]
        assert sorted(solutions(text, learning=bool(case % 2))[0]) == expected, text


@pytest.mark.parametrize(
    ("call", "holds"),
    [
        ("int_div(-7,2,-3)", True),
        ("int_div(-7,2,-4)", False),
        ("int_mod(-7,2,-1)", True),
        ("int_mod(7,-2,1)", True),
        ("int_mod(7,0,7)", False),
        ("int_pow(-1,-3,-1)", True),
        ("int_pow(2,-1,0)", True),
        ("int_times(4294967296,4294967296,0)", False),
        ("fzn_disjunctive([0,1],[3,0])", True),
        ("fzn_disjunctive_strict([0,1],[3,0])", False),
        ("fzn_disjunctive_strict([0,0],[3,0])", True),
        ("fzn_cumulative([0,1],[3,0],[1,9],1)", True),
        ("portfolio_circuit([-1,0,-2],-2)", True),
        ("portfolio_circuit([2,1,4,3],1)", False),
        ("array_int_element(0,[5],5)", False),
    ],
)
def test_the_checker_and_the_model_know_the_definitions(call, holds):
    text = f"constraint {call}; solve satisfy;"
    program = read_flatzinc(text)
    assert (Checker(program).fault(program.lows) is None) == holds
    assert len(solutions(text)[0]) == holds


@pytest.mark.parametrize(
    ("choice", "order"),
    [
        ("indomain_min", [1, 2, 3, 8, 9]),
        ("indomain_max", [9, 8, 3, 2, 1]),
        ("indomain_reverse_split", [9, 8, 3, 2, 1]),
        ("indomain_median", [3, 2, 8, 1, 9]),
        ("indomain_middle", [3, 2, 8, 1, 9]),
        ("outdomain_min", [9, 8, 3, 2, 1]),
    ],
)
def test_values_come_in_the_order_of_the_annotation(choice, order):
    text = f"var {{1,2,3,8,9}}: x; solve :: int_search([x],input_order,{choice},complete) satisfy;"
    assert [values[2] for values in solutions(text)[0]] == order


@pytest.mark.parametrize(
    ("choice", "slowest"),
    [
        ("input_order", 0),
        ("first_fail", 1),
        ("anti_first_fail", 2),
        ("smallest", 2),
        ("largest", 3),
        ("max_regret", 3),
    ],
)
def test_variables_come_in_the_order_of_the_annotation(choice, slowest):
    domains = "var 3..5: a; var 3..4: b; var 1..6: c; var {4,8,9}: d;"
    search = f"int_search([a,b,c,d],{choice},indomain_min,complete)"
    found = [values[2:] for values in solutions(f"{domains} solve :: {search} satisfy;")[0]]
    first_change = [next(k for k, each in enumerate(found) if each[x] != found[0][x]) for x in range(4)]
    assert max(range(4), key=first_change.__getitem__) == slowest


def test_a_warm_start_comes_first_and_the_rest_is_noted():
    notes = "warm_start([x],[7]) :: relax_and_reconstruct([x],80) :: int_search([x],impact,indomain,complete)"
    found, result = solutions(f"var 1..9: x; solve :: {notes} satisfy;")
    assert (found[0][2], len(found)) == (7, 9)
    assert result.notes == (
        "ignored the annotation relax_and_reconstruct",
        "used dom_w_deg in place of impact",
    )


@pytest.mark.parametrize("learning", [None, True])
@pytest.mark.parametrize("restart", ["none", "constant(1)"])
def test_solutions_that_show_the_same_count_as_one(learning, restart):
    """The search would take the hidden variables first, and some values of x fail only deep below."""
    hidden = "".join(f"var 1..4: {name}; constraint int_le({name},x);" for name in "abc")
    hidden += "constraint int_ne(a,b); constraint int_ne(b,c); constraint int_ne(a,c);"
    search = f"int_search([a,y,b],input_order,indomain_min,complete) :: restart_{restart}"
    text = f"var 1..4: x :: output_var; var 1..3: y :: output_var; {hidden} solve :: {search} satisfy;"
    found, result = solutions(text, learning=learning)
    assert sorted(tuple(values[2:4]) for values in found) == list(product([3, 4], [1, 2, 3]))
    assert result.solutions == 6


@pytest.mark.parametrize(("use", "shares_holes"), [("int_le(y,z)", False), ("int_ne(y,z)", True)])
def test_a_shifted_copy_shares_holes_only_if_something_reads_them(use, shares_holes):
    text = "var {1,3,6}: x; var 0..9: y :: var_is_introduced; var 4..4: z;"
    text += f"constraint int_lin_eq([1,-1],[x,y],-1); constraint {use}; solve satisfy;"
    kinds = {each.kind for each in FlatModel(read_flatzinc(text)).model.constraints}
    assert ("equalities" in kinds) == shares_holes
    assert [values[2:4] for values in solutions(text)[0]] == [[1, 2], [6, 7] if shares_holes else [3, 4]]


@pytest.mark.parametrize("factors", ["b,x", "x,b"])
def test_a_flag_times_an_amount(factors):
    text = f"var bool: b; var 0..3: x; var -1..2: z; constraint int_times({factors},z); solve satisfy;"
    expected = [[b, x, b * x] for b in range(2) for x in range(4) if b * x <= 2]
    assert sorted(values[2:5] for values in solutions(text)[0]) == expected


def test_a_cardinality_may_span_any_values():
    xs = "".join(f"var {{0,5,900000000}}: {name};" for name in "xyz")
    text = f"{xs} constraint fzn_global_cardinality([x,y,z],[5,900000000],[1,1]); solve satisfy;"
    assert sorted(tuple(values[2:5]) for values in solutions(text)[0]) == list(
        permutations([0, 5, 9 * 10**8])
    )


def test_a_table_bounds_its_variables():
    text = "var int: x; var int: y; constraint portfolio_table([x,y],[5,900,7,-3]); solve satisfy;"
    flat = FlatModel(read_flatzinc(text))
    assert (flat.domains.guessed, flat.domains.lows[2:4], flat.domains.highs[2:4]) == ([], [5, -3], [7, 900])


def test_bounds_are_inferred_before_any_is_guessed():
    chain = "var 1999990..2000000: x; var int: y; var int: z; constraint int_times(x,x,y);"
    flat = FlatModel(read_flatzinc(f"{chain} constraint int_lin_eq([3,-1],[y,z],0); solve maximize z;"))
    assert (flat.domains.guessed, solve(flat.model, search="annotation").objective) == ([], -12 * 10**12)
    assert "the unbounded x" in FlatModel(read_flatzinc("var int: x; solve maximize x;")).domains.caveat


@pytest.mark.parametrize(
    ("model", "best", "is_void"),
    [
        ("constraint int_le(2000000,x); constraint int_pow(x,3,y); solve satisfy;", None, True),
        ("constraint int_lt(x,y); constraint int_lt(y,x); solve satisfy;", None, False),
        ("constraint int_le(x,20); constraint int_pow(6,x,y); solve maximize x;", 15, True),
        ("constraint int_le(3,x); constraint int_lt(x,y); solve minimize x;", 3, False),
        ("constraint int_times(x,x,y); constraint int_ne(x,0); solve minimize y;", 1, False),
        ("constraint int_lt(x,y); solve minimize x;", -(2**40), True),
    ],
)
def test_a_proof_stands_only_if_a_guessed_bound_hides_nothing(model, best, is_void):
    flat = FlatModel(read_flatzinc(f"var int: x; var int: y; {model}"))
    assert flat.domains.voids_proof(best and [best] * len(flat.program.names)) == is_void


@pytest.mark.parametrize(
    ("domain", "more"),
    [("4..9", ""), ("{0,4,9}", ""), ("0..9", "var 0..9: c; constraint int_lin_le([1,-1],[c,m],-4);")],
)
def test_set_times_proves_nothing_where_a_maximum_holds_a_task_back(domain, more):
    """The optimum, 2, needs `a` to wait until 4."""
    tasks = f"var 0..9: a; var 2..9: b; var {domain}: m; {more}"
    tasks += "constraint fzn_cumulative([a,b],[1,9],[1,1],2);"
    flat = FlatModel(read_flatzinc(f"{tasks} constraint int_max(a,b,m); solve minimize b;"))
    result = solve(flat.model, search="set-times")
    assert result.status == "feasible" or result.objective == 2
