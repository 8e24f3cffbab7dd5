"""The driver's side of the workers: it starts them, checks their nodes, and replaces those that die."""

import itertools
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import ray

from portfolio.distributed.nodes import Introduction, introducer, refusal
from portfolio.errors import InputError, RunnerError, last_line
from portfolio.execution.supervision.supervisor import Terms

LEAST_DEMAND = 64  # workers asked for beyond those that have a CPU, which is what an autoscaler reacts to
MOST_STILLBIRTHS = 20
NODE_LABEL = "ray.io/node-id"


class Member(NamedTuple):
    number: int
    actor: Any
    node: tuple[str, str] = ("", "")  # its id and name


def _worker_class() -> type:
    """Made in a function, so that it travels as code: it must answer on a node with any version, or none."""
    introduce = introducer()

    class PortfolioWorker:
        def introduce(self) -> Introduction:
            return introduce()

        def work(self, *arguments: Any) -> str | None:
            from portfolio.distributed.worker import Worker

            return Worker(*arguments).work()

    return PortfolioWorker


class Staffing:
    def __init__(
        self, collector: Any, terms: Terms, cpus: int, same_files: bool, notify: Callable[[str], None]
    ) -> None:
        """Each worker reserves `cpus`. With `same_files`, there is no other installation to check."""
        self._collector, self._terms, self._notify = collector, terms, notify
        self._cpus, self._same_files = cpus, same_files
        self._class = ray.remote(enable_task_events=False, num_cpus=cpus)(_worker_class())
        self._numbers = itertools.count()
        self._starting: dict[Any, Member] = {}
        self._working: dict[Any, Member] = {}
        self._refused: dict[str, str] = {}  # why, by node id
        self._stillbirths = self.deaths = 0

    @property
    def at_work(self) -> int:
        return len(self._working)

    @property
    def nodes(self) -> int:
        return len({member.node for member in self._working.values()})

    def resize(self, most: int) -> None:
        """An actor that has no CPU yet waits for one. So a node that joins is used at once."""
        wanted = max(0, min(most - self.at_work, max(self.at_work, LEAST_DEMAND)))
        while len(self._starting) > wanted:
            ray.kill(self._starting.popitem()[1].actor)
        elsewhere = {NODE_LABEL: f"!in({','.join(self._refused)})"} if self._refused else None
        while len(self._starting) < wanted:
            actor = self._class.options(label_selector=elsewhere).remote()
            self._starting[actor.introduce.remote()] = Member(next(self._numbers), actor)

    def wait_for_departures(self, seconds: float) -> list[int]:
        """Wait for a worker to start or end, for so long at most. Returns the numbers of those that ended."""
        calls = [*self._starting, *self._working]
        if not calls:
            time.sleep(seconds)
            return []
        if not ray.wait(calls, timeout=seconds)[0]:
            return []
        gone = []
        for call in ray.wait(calls, num_returns=len(calls), timeout=0)[0]:
            if call in self._starting:
                self._admit(self._starting.pop(call), call)
            else:
                gone.append(self._release(self._working.pop(call), call))
        return gone

    def dismiss(self) -> None:
        for member in (*self._starting.values(), *self._working.values()):
            ray.kill(member.actor)

    def _admit(self, member: Member, introduction: Any) -> None:
        try:
            node, name, has = ray.get(introduction)
        except ray.exceptions.RayError as error:
            ray.kill(member.actor)
            self._stillbirths += 1
            if self._stillbirths > MOST_STILLBIRTHS and not self._working:
                raise RunnerError(f"no worker starts. Ray says: {last_line(error)}") from error
            return
        self._stillbirths = 0
        if not self._same_files and (why := refusal((node, name, has))):
            self._refuse(node, why)
        if node in self._refused:
            ray.kill(member.actor)
        else:
            work = member.actor.work.remote(member.number, self._collector, self._terms)
            self._working[work] = member._replace(node=(node, name))

    def _release(self, member: Member, work: Any) -> int:
        node, name = member.node
        try:
            obstacle = ray.get(work)
        except ray.exceptions.RayTaskError as error:
            obstacle = None if isinstance(error.cause, ray.exceptions.RayError) else last_line(error)
        except ray.exceptions.RayError:
            obstacle, self.deaths = None, self.deaths + 1
            self._notify(f"A worker on {name} died. Its runs will be done again.")
        ray.kill(member.actor)
        if obstacle:
            self._refuse(node, f"{name} is refused: {obstacle}")
        return member.number

    def _refuse(self, node: str, why: str) -> None:
        if node in self._refused:
            return
        self._refused[node] = why = f"the node {why}"
        able = [
            each for each in ray.nodes() if each["Alive"] and each["Resources"].get("CPU", 0) >= self._cpus
        ]
        if all(each["NodeID"] in self._refused for each in able):
            raise InputError("; ".join([*self._refused.values(), "no other node can do the runs"]))
        self._notify(f"warning: {why}")
