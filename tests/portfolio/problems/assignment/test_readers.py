from itertools import product

import pytest

from portfolio import InputError
from portfolio.experiment.instances import Library
from portfolio.problems.assignment.curriculum.data import Curriculum
from portfolio.problems.base import PROBLEMS

MATRIX = ((0, 1, 2, 3), (1, 0, 4, 5), (2, 4, 0, 6), (3, 5, 6, 0))
POINTS = """NAME : two
TYPE : TSP (remark)
DIMENSION : 2
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 4
EOF
"""
ORDERED = '{"size": 2,\n"domains": [[1, 2], [2]],\n"descendants": [[1], []],\n"ancestors": [[], [0]]}'
CURRICULUM = """include "curriculum.mzn.model";
n_courses = 3; n_periods = 2;
load_per_period_lb = 1; load_per_period_ub = 9;
courses_per_period_lb = 1; courses_per_period_ub = 2;
int: algebra = 2;
course_load = [3, 4, 5, ];
% constraint prerequisite(1, 2);
constraint prerequisite(3, algebra);
"""


@pytest.fixture
def read(write):
    return lambda problem, text: Library(PROBLEMS[problem]).one(write("file", text)).data


def explicit(layout, weights):
    head = f"TYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
    return head + f"EDGE_WEIGHT_SECTION\n{weights}\n"


@pytest.mark.parametrize(
    ("half", "diagonal", "order"), list(product(["UPPER", "LOWER"], ["", "_DIAG"], ["ROW", "COL"]))
)
def test_every_triangle_gives_the_same_matrix(read, half, diagonal, order):
    cells = [(a, b) if order == "ROW" else (b, a) for a, b in product(range(4), repeat=2)]
    listed = [MATRIX[i][j] for i, j in cells if (diagonal if i == j else (i < j) == (half == "UPPER"))]
    assert read("tsp", explicit(f"{half}{diagonal}_{order}", "\n".join(map(str, listed)))).rows == MATRIX


@pytest.mark.parametrize(
    ("kind", "first", "second", "distance"),
    [
        ("EUC_2D", "0 0", "1.5e0 -2", 3),  # 2.5 rounds up
        ("EUC_2D", "0 0", "1 1", 1),
        ("CEIL_2D", "0 0", "1 1", 2),
        ("ATT", "0 0", "10 0", 4),  # √10 rounds up
        ("ATT", "0 0", "30 10", 10),
        ("GEO", "0 0", "0 -0.30", 56),  # half a degree of the equator is 55.7 km
        ("MAN_2D", "0 0", "3 -4", 7),
        ("MAX_2D", "0 0", "3 -4", 4),
        ("EUC_3D", "0 0 0", "2 3 6", 7),
    ],
)
def test_each_weight_type_rounds_in_its_own_way(read, kind, first, second, distance):
    text = POINTS.replace("EUC_2D", kind).replace("1 0 0\n2 3 4", f"2 {second}\n1 {first}")
    assert read("tsp", text).rows == ((0, distance), (distance, 0))


def test_an_asymmetric_matrix_runs_from_row_to_column(read):
    text = explicit("FULL_MATRIX", "9999 1 2 9999").replace("TSP", "ATSP").replace("4", "2")
    assert read("tsp", text).rows == ((0, 1), (2, 0))


def test_every_public_tour_file_has_the_size_in_its_name(public):
    files = [file for file in public.glob("tsp/*/*") if not file.stem[-4:].isdigit()]  # under 1,000 cities
    assert len(files) > 10
    for file in files:
        cities = len(Library(PROBLEMS["tsp"]).one(file).data.rows)
        assert str(cities - file.stem.startswith("ftv")) in file.stem


def test_a_curriculum_with_named_courses(read):
    assert read("curriculum", CURRICULUM) == Curriculum(2, (3, 4, 5), ((1, 2),), (1, 9), (1, 2))


@pytest.mark.parametrize(
    ("problem", "text", "message"),
    [
        ("tsp", POINTS.replace("TSP", "CVRP"), r":2: expected TSP or ATSP"),
        ("tsp", POINTS.replace("EUC_2D", "XRAY1"), r":4: expected EUC_2D or"),
        ("tsp", POINTS.replace(": 2", ": 3"), r":8: expected one of 3 cities"),
        ("tsp", POINTS.replace(": 2", ": 1"), r":7: expected a TSPLIB keyword"),
        ("tsp", POINTS.replace(": 2", ": 85900"), r":3: the number of cities must be from 1 to 3,000"),
        ("tsp", POINTS.replace("2 3 4", "1 3 4"), r":7: the cities must be numbered"),
        ("tsp", POINTS.replace("3 4", "3,5 4"), r":7: expected a coordinate"),
        ("tsp", POINTS.replace("EOF", "FIXED_EDGES_SECTION\n1 2\n-1"), r":8: .*unsupported keyword"),
        ("tsp", POINTS + POINTS, r":9: unexpected data after EOF"),
        ("tsp", explicit("UPPER_ROW", "1 2 3 4 5"), r":6: the file ends before the 6 weights"),
        ("tsp", explicit("UPPER_ROW", "1 2 3 4 5 6 7"), r":6: unexpected data after the 6 weights"),
        ("tsp", explicit("FULL_MATRIX", " ".join(map(str, range(16)))), r":1: .*cities 1 and 2 differ"),
        ("binpacking", "2\n10\n11\n3\n", r":3: the weight of item 1 of 2 must be from 0 to 10"),
        ("binpacking", "2\n10\n4 2\n3 1\n", r":3: expected 1 numbers"),
        ("binpacking", "1\n10\n4\n3\n", r":4: unexpected data after the 1 weights"),
        ("alldiffprec", ORDERED.replace("[[], [0]]", "[[], []]"), r":4: .*disagree on whether 0 precedes 1"),
        ("alldiffprec", ORDERED.replace("[2]]", "[]]"), r":2: the domain of variable 1 is empty"),
        ("alldiffprec", ORDERED.replace("[[1], []]", "[[0], []]"), r":3: variable 0 cannot precede itself"),
        ("quasigroup", "order 2\n0 -1\n-1 2\n", r":3: expected 2 cells in row 2"),
        ("curriculum", CURRICULUM.replace("3, algebra", "3, algbra"), r":8: .*'algbra'"),
        ("curriculum", CURRICULUM.replace("3, algebra", "4, algebra"), r":8: .*courses from 1 to 3"),
        ("curriculum", CURRICULUM + "constraint objective < 5;\n", r":9: expected `name = value;`"),
        ("pmtsp", '{"version": 2}', r":1: only version 1"),
        (
            "nested-gcc",
            '{"version": 1, "costs": [1], "weights": [1],\n"bounds": [[0, 2, 0, 1]]}',
            r":2: .*from 0 to 1",
        ),
    ],
    ids=lambda value: value if value.startswith(":") else "",
)
def test_a_fault_is_named_by_line(read, problem, text, message):
    with pytest.raises(InputError, match=message):
        read(problem, text)
