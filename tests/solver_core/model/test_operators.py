"""Products, quotients and connectives mean what they mean in Python."""

import operator
from itertools import product
from random import Random

import pytest

from solver_core import AllDifferent, Cumulative, Element, Model, ModelError, Table, solve

FAR_APART = [0, 602499212, -1578598400]
ARITHMETIC = [
    operator.add,
    operator.sub,
    operator.mul,
    operator.floordiv,
    operator.mod,
    lambda a, b: abs(a - b),
]
COMPARISONS = [operator.le, operator.lt, operator.eq, operator.ne, operator.ge]


def number(random, xs, depth):
    if not depth:
        return random.choice(xs)
    other = random.choice([-3, 2]) if random.random() < 0.4 else number(random, xs, random.randrange(depth))
    return random.choice(ARITHMETIC)(*random.sample([number(random, xs, depth - 1), other], 2))


def condition(random, xs, depth):
    """The same calls make a constraint of variables, and a truth value of numbers."""
    if not depth:
        own = Random(random.random())
        try:
            return own.choice(COMPARISONS)(number(own, xs, own.randint(0, 2)), number(own, xs, 1))
        except ZeroDivisionError:
            return False
    a, b, kind = condition(random, xs, depth - 1), condition(random, xs, depth - 1), random.randrange(4)
    if isinstance(a, bool):
        return [a and b, a or b, not a, not a or b][kind]
    return [a & b, a | b, ~a, a.implies(b)][kind]


def all_solutions(model, xs, **settings):
    found = []
    solve(model, search="static", all_solutions=True, on_solution=found.append, **settings)
    return sorted(tuple(each[x] for x in xs) for each in found)


def test_formulas_have_the_solutions_that_python_finds():
    for case in range(120):
        model, spans = Model(), [range(-4, 4), range(-2, 3), range(3)]
        xs = [model.int_var(span[0], span[-1]) for span in spans]
        try:
            model.add(condition(Random(case), xs, case % 3))
        except ModelError as error:
            assert "divides by zero" in str(error)
            continue
        expected = [values for values in product(*spans) if condition(Random(case), values, case % 3)]
        assert all_solutions(model, xs, learning=bool(case % 2)) == expected, case


def test_operations_serve_as_objectives_and_are_read_from_solutions():
    model = Model()
    x, y, flag = model.int_var(-7, 7), model.int_var(-2, 2), model.int_var(0, 1)
    model.add(flag.implies(x < 0), ~flag | (y > 0), rule := (x > 9) | flag)
    model.minimize(model.minimum([x // y, x % y]) - model.variable_for(x * y == -7))
    result = solve(model, search="static")
    assert (result.objective, result.solution[x * y], result.solution[abs(x) + 1]) == (-8, -7, 8)
    model.remove(rule)
    model.maximize(x * y + x)
    assert solve(model, search="static").objective == 21


def test_what_cannot_work_is_refused():
    model = Model()
    x = model.int_var(0, 2**40)
    with pytest.raises(ModelError, match="overflow"):
        model.add(x * x == 4)
    with pytest.raises(ModelError, match="needs brackets"):
        model.add((x < 3) | x > 5)
    with pytest.raises(ModelError, match="another model"):
        model.add(x * Model().int_var(0, 3) == 4)


@pytest.mark.parametrize("learning", [False, True])
def test_a_domain_may_have_a_few_values_far_apart(learning):
    model = Model()
    xs = [model.int_var_from(FAR_APART) for _ in range(3)]
    model.add(AllDifferent(xs[:2]), xs[1] != xs[2], Element(FAR_APART[:2], model.int_var(0, 1), xs[2]))
    model.add(Table(xs[:1], [[0], [5], [FAR_APART[2]]]), xs[0] * 2 % 7 != abs(xs[1]))
    expected = [
        (x, y, z)
        for x, y, z in product(sorted(FAR_APART), repeat=3)
        if x != y != z >= 0 >= x and x * 2 % 7 != abs(y)
    ]
    assert all_solutions(model, xs, learning=learning) == expected


@pytest.mark.parametrize("rules", [[], ["cumulative.energetic"]])
def test_demands_and_capacity_may_be_variables(rules):
    model = Model(horizon=3)
    tasks = [model.task(2), model.task(2), model.task(1)]
    used, capacity = model.int_var(0, 1), model.int_var(1, 3)
    model.add(Cumulative(tasks, [used, 1, 2], capacity))
    expected = [
        (a, b, c, u, limit)
        for a, b, c, u, limit in product(range(2), range(2), range(3), range(2), range(1, 4))
        if all(u * (a <= t < a + 2) + (b <= t < b + 2) + 2 * (t == c) <= limit for t in range(3))
    ]
    assert (
        all_solutions(model, [*(task.start for task in tasks), used, capacity], propagators=rules) == expected
    )
