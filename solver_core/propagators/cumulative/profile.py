"""The resource use that is certain: the sum of the tasks' compulsory parts [lst, ect)."""

from solver_core.engine.domains import INFINITY
from solver_core.kernels.struct import Ints, Struct, ints
from solver_core.propagators.resource.rule import ResourceRule
from solver_core.propagators.resource.tasks import Tasks


class Profile(Struct):
    """Step k has `height[k]` over [time[k], time[k + 1]). The steps cover all time.

    Each compulsory part begins and ends at the edge of a step.
    """

    steps: int
    time: Ints
    height: Ints
    peak: int

    def __init__(self, tasks: Tasks) -> None:
        self.time, self.height = ints(2 * tasks.count + 2, -INFINITY), ints(2 * tasks.count + 2)

    def build(self, tasks: Tasks) -> None:
        by_lst, by_ect = tasks.by_lst(), tasks.by_ect()
        self.steps, self.peak = 1, 0
        started = 0
        for i in by_ect:
            if tasks.lst[i] < tasks.ect[i]:
                while started < tasks.size and tasks.lst[by_lst[started]] < tasks.ect[i]:
                    j = by_lst[started]
                    started += 1
                    if tasks.lst[j] < tasks.ect[j]:
                        self._change(tasks.lst[j], tasks.demand[j])
                self.peak = max(self.peak, self.height[self.steps - 1])
                self._change(tasks.ect[i], -tasks.demand[i])
        self.time[self.steps] = INFINITY

    def step_at(self, time: int) -> int:
        step, count = 0, self.steps
        while count > 1:
            half = count >> 1
            step += half * (self.time[step + half] <= time)
            count -= half
        return step

    def _change(self, time: int, amount: int) -> None:
        height = self.height[self.steps - 1] + amount
        self.steps += self.time[self.steps - 1] != time
        self.time[self.steps - 1], self.height[self.steps - 1] = time, height


class ProfileRule(ResourceRule):
    """A rule that raises earliest starts from what the profile leaves free."""

    narrows = "est"
    skips_absent = True

    profile: Profile

    def __init__(self, tasks: Tasks) -> None:
        super().__init__(tasks)
        self.profile = Profile(tasks)
