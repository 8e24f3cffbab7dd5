"""The track made of Ray actors."""

import pickle
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import ray

from portfolio.distributed.nodes import Introduction, introducer, refusal
from portfolio.distributed.session import cannot_grow
from portfolio.errors import InputError
from portfolio.solvers.race.racer import News, Racer, Report
from portfolio.solvers.race.tracks import Arrival, RacerDied, Track
from portfolio.spec.bundles import Bundle
from portfolio.spec.plugins import load_plugins
from portfolio.spec.run import Run

SECONDS_TO_GROW = 600  # for a cluster, from its last change of size
POLL_SECONDS = 0.5


def racer_from(plugins: bytes, run: bytes) -> Racer:
    load_plugins(pickle.loads(plugins))
    return Racer(pickle.loads(run))


def _actor_class() -> type:
    """It travels as code, like the `introducer`."""
    introduce = introducer()

    class RacerActor:
        def __init__(self, plugins: bytes, run: bytes) -> None:
            self._parts = plugins, run
            self._racer: Any = None

        def introduce(self) -> Introduction:
            return introduce()

        def leg(self, news: Any) -> Any:
            if self._racer is None:  # not in the constructor, where Ray would report an error as a death
                from portfolio.distributed.racers import racer_from

                self._racer = racer_from(*self._parts)
            return self._racer.leg(news)

    return RacerActor


class RayTrack(Track):
    """Each racer takes one CPU, on any node. The instance and the plug-ins travel to it."""

    def __init__(
        self, runs: Sequence[Run], plugins: Sequence[Bundle], notify: Callable[[str], None], same_files: bool
    ) -> None:
        """With `same_files`, there is no other installation to check."""
        actor_class: Any = ray.remote(num_cpus=1)(_actor_class())
        self._actors = [actor_class.remote(pickle.dumps(plugins), pickle.dumps(run)) for run in runs]
        self._introductions = {
            lane: actor.introduce.remote() for lane, actor in enumerate(self._actors) if not same_files
        }
        self._awaited: dict[Any, int] = {}
        try:
            _wait_for_cpus(len(runs), notify)
        except BaseException:
            self.close()
            raise

    def send(self, lane: int, news: News) -> None:
        self._awaited[self._actors[lane].leg.remote(news)] = lane

    def receive(self, seconds: float) -> list[Arrival]:
        ready, _ = ray.wait(list(self._awaited), timeout=seconds)
        for reference in ready:
            self._admit(self._awaited[reference])
        return [(self._awaited.pop(reference), _outcome(reference)) for reference in ready]

    def close(self) -> None:
        for actor in self._actors:
            ray.kill(actor)

    def _admit(self, lane: int) -> None:
        """Before a racer's first report counts, since nobody checks its bounds and proofs."""
        if lane in self._introductions:
            with suppress(ray.exceptions.RayError):  # it has died, and so has its leg
                if why := refusal(ray.get(self._introductions.pop(lane))):
                    raise InputError(f"the node {why}")


def _wait_for_cpus(racers: int, notify: Callable[[str], None]) -> None:
    """The racers that have none are the demand to which an autoscaler responds."""
    is_fixed = cannot_grow()
    before, deadline = None, 0.0
    while (cpus := int(ray.cluster_resources().get("CPU", 0))) < racers:
        shortage = f"{racers} racers need a CPU each, and the cluster has {cpus}"
        if is_fixed or (cpus == before and time.monotonic() > deadline):
            raise InputError(f"{shortage}: lower --workers")
        if cpus != before:
            before, deadline = cpus, time.monotonic() + SECONDS_TO_GROW
            notify(f"{shortage}. Waiting for it to grow; if it cannot, press Ctrl-C and lower --workers.")
        time.sleep(POLL_SECONDS)


def _outcome(reference: Any) -> Report | Exception:
    try:
        return ray.get(reference)
    except ray.exceptions.RayTaskError as error:
        return error.cause
    except ray.exceptions.RayError:
        return RacerDied()
