"""A solver that keeps the tree it explores."""

from typing import Any

import numpy as np

from solver_core.errors import ModelError
from solver_core.kernels.struct import ints
from solver_core.model.model import Model
from solver_core.replay.fairness import are_monotone, outline, require_recordable
from solver_core.replay.tree import CHUNK_RECORDS, DEFAULT_MEMORY, Summary, Tree, TreeWriter
from solver_core.search.base import Search, SearchSpec, normalized
from solver_core.solver import Solver


class RecordingSolver(Solver):
    """Recording does not change the search. Compressing and writing are off the clock."""

    def __init__(
        self, model: Model, *, search: SearchSpec = "cos", memory: int = DEFAULT_MEMORY, **settings: Any
    ) -> None:
        require_recordable(search, settings.get("learning"))
        if model.front is not None:
            raise ModelError("a model with several objectives cannot be recorded; use `mode: solve`")
        super().__init__(model, search=search, **settings)
        self._rules = self._setup.selection.in_use
        self._spec, self._writer = normalized(search), TreeWriter(memory)
        self._progress.recording = True
        self._progress.recorder.states_bounds = not are_monotone(self._rules)

    def tree(self, about: dict[str, Any] | None = None) -> Tree:
        """Ends the recording."""
        self._hand_over(self._progress.recorder.up_to_last_node)
        result = self.result()
        return self._writer.finish(
            Summary(
                model=outline(self._model),
                variables=len(self._model.variables),
                helpers=self._setup.helper_names,
                rules=self._rules,
                search=self._spec,
                seed=self._setup.seed,
                all_solutions=self._all_solutions,
                status=result.status,
                bound=result.bound,
                nodes=result.nodes,
                backtracks=result.backtracks,
                solutions=result.solutions,
                time=result.time,
                notes=[note for note in result.notes if not note.startswith("added ")],
                about=about or {},
            )
        )

    def _make_search(self, spec: SearchSpec) -> Search:
        self._setup.is_recorded = True
        return super()._make_search(spec)

    def _make_opening(self) -> None:
        """A tree holds only what the store has seen."""

    def _make_room(self) -> None:
        super()._make_room()
        store, recorder = self._store, self._progress.recorder
        self._hand_over(recorder.up_to_last_node - recorder.up_to_last_node % (2 * CHUNK_RECORDS))
        # Once out of fuel, a search may still unwind every level, and restrict a new tree.
        overrun = len(store.level_start) + len(store.arc_target) + store.views + 64
        needed = recorder.size + 4 * (store.fuel + overrun)
        if needed > len(recorder.words):
            words = ints(2 * needed)
            words[: recorder.size] = recorder.words[: recorder.size]
            recorder.words = words

    def _hand_over(self, count: int) -> None:
        recorder = self._progress.recorder
        words = np.asarray(recorder.words)
        self._writer.write(words[:count])
        words[: recorder.size - count] = words[count : recorder.size]
        recorder.size -= count
        recorder.up_to_last_node -= count
