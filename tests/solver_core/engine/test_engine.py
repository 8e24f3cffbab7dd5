import subprocess
import sys
from random import Random

import pytest

from solver_core import Model, solve
from solver_core.engine.domains import INFINITY, Domains, negated
from solver_core.kernels.struct import Ints, Struct, virtual


class CompiledDomains(Domains):
    @virtual
    def narrow(self, how: int, x: int, value: int) -> bool:
        if how == 0:
            return self.set_min(x, value)
        return self.set_max(x, value) if how == 1 else self.remove(x, value)

    @virtual
    def ask(self, what: int, x: int, value: int) -> int:
        if what == 0:
            return self.size(x)
        return self.next_value(x, value) if what == 1 else int(self.contains(x, value))


@pytest.mark.parametrize("compiled", [True, False])
def test_domains_with_holes_behave_like_sets(compiled):
    narrow, ask = (
        (lambda d, *args: d.narrow(*args), lambda d, *args: d.ask(*args))
        if compiled
        else (CompiledDomains.narrow, CompiledDomains.ask)
    )
    for seed in range(40):
        random = Random(seed)
        values = set(random.sample(range(-100, 157), random.choice([3, 40, 257])))
        domains, saved = CompiledDomains([(min(values), max(values))], {0: values}, []), []
        for _ in range(60):
            sign, how, value = (
                random.choice([1, -1]),
                random.choice([0, 1, 2, 2, 2]),
                random.randint(-160, 160),
            )
            x, seen = (0 if sign == 1 else negated(0)), {sign * v for v in values}
            assert ask(domains, 0, x, 0) == len(seen)
            assert ask(domains, 1, x, value) == min((v for v in seen if v > value), default=INFINITY)
            assert ask(domains, 2, x, value) == (value in seen)
            assert (domains.min(x), domains.max(x)) == (min(seen), max(seen))
            if saved and random.random() < 0.3:
                values = saved.pop()
                domains.pop_to(len(saved))
                continue
            saved.append(values)
            domains.make_room()
            domains.push()
            kept = {sign * v for v in seen if (v >= value, v <= value, v != value)[how]}
            assert narrow(domains, how, x, value) == bool(kept)
            values = kept or values


def test_a_positive_cycle_fails_at_once_on_a_huge_horizon():
    model = Model(horizon=10**15)
    first, second = model.task(1), model.task(1)
    model.add(first.before(second), second.before(first))
    result = solve(model)
    assert (result.status, result.nodes) == ("infeasible", 1)


def test_a_cycle_that_skips_holes_is_not_mistaken_for_a_positive_one():
    model = Model()
    x, y = model.int_var_from([*range(0, 99, 2), 100]), model.int_var_from([*range(1, 99, 2), 100])
    model.add(x <= y, y <= x)
    assert solve(model).solution.values == [100, 100]


def test_the_trail_grows_with_the_depth():
    model = Model()
    variables = [model.int_var(0, 1000) for _ in range(300)]
    model.add(*(a < b for a, b in zip(variables, variables[1:], strict=False)))  # noqa: RUF007
    model.maximize(variables[0] - variables[-1])
    result = solve(model, search={"name": "static", "value": "split"})
    assert (result.status, result.objective) == ("optimal", -299)


def test_a_struct_with_an_unset_array_is_refused():
    class Forgetful(Struct):
        weights: Ints

    with pytest.raises(TypeError, match="did not set weights"):
        Forgetful()


def test_the_cache_sees_an_edit_to_a_callee_in_another_file(tmp_path, monkeypatch):
    monkeypatch.setenv("PORTFOLIO_CACHE", str(tmp_path / "cache"))
    (tmp_path / "caller.py").write_text(
        "from callee import answer\n"
        "from solver_core.kernels.struct import Struct, virtual\n"
        "class Asker(Struct):\n"
        "    @virtual\n"
        "    def ask(self) -> int:\n"
        "        return answer()\n"
        "print(Asker().ask())\n"
    )
    for answer in ("1", "22", "22"):
        callee = (
            f"from solver_core.kernels.struct import kernel\n@kernel\ndef answer():\n    return {answer}\n"
        )
        (tmp_path / "callee.py").write_text(callee)
        assert subprocess.check_output([sys.executable, tmp_path / "caller.py"], text=True).strip() == answer
    assert len(list(tmp_path.rglob("*.nbc"))) == 2
