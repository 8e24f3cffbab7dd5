from solver_core.engine.domains import NONE
from solver_core.engine.queue import Priority
from solver_core.engine.store import Store
from solver_core.kernels.bits import lowest_one, only_bit
from solver_core.kernels.struct import IntMatrix, Ints, ints
from solver_core.propagators.alldifferent.forward_checking import OnOpenDomains
from solver_core.propagators.alldifferent.word_graph import WordGraph
from solver_core.propagators.values import Scope
from solver_core.rules import rule


@rule(
    "alldifferent.gac",
    cost="O(n d / 64), and a path per lost match",
    source="Régin 1994",
    decides=True,
    implies=["alldifferent.forward-checking", "alldifferent.bounds", "alldifferent.counting"],
)
class ArcConsistent(OnOpenDomains):
    """Arc consistency: a value stays if some matching of all the variables uses it.

    A variable points to the owners of its values. Tarjan's search finds the components of that graph, with
    sets of values in place of low links. Free values lie at the bottom of its stack, so what is popped is a
    Hall set.
    """

    priority = Priority.QUADRATIC
    idempotent = True

    word_graph: WordGraph
    open: Ints
    path: Ints
    stack: Ints
    stack_size: int
    unvisited: Ints  # sets of values, each of which stands for its owner
    stacked: Ints
    below: IntMatrix  # per depth, what was stacked on arriving
    reached: IntMatrix  # per depth, what its variable and their descendants point to

    def __init__(self, scope: Scope) -> None:
        super().__init__(scope)
        self.word_graph = WordGraph(scope)
        self.open, self.path, self.stack = (ints(len(scope.variables)) for _ in range(3))
        self.unvisited, self.stacked = ints(scope.words), ints(scope.words)
        self.below, self.reached = self.matching.edges.copy(), self.matching.edges.copy()

    def propagate(self, store: Store) -> bool:
        if self.word_graph.fits(store):
            return self.word_graph.filter(store)
        matching, count = self.matching, self._read_domains(store)
        for w in range(self.scope.words):
            self.unvisited[w] = 0
        for k in range(count):
            if not matching.cover(self.open[k]):
                return False
        for k in range(count):
            value = matching.value[self.open[k]]
            self.unvisited[value >> 6] |= only_bit(value)
        for w in range(self.scope.words):
            self.stacked[w] = ~self.unvisited[w]
        self.stack_size = 0
        for k in range(count):
            value = matching.value[self.open[k]]
            if self.unvisited[value >> 6] & only_bit(value):
                self._search(store, self.open[k])
        for k in range(self.stack_size):
            self._keep_stacked(store, self.stack[k])
        return True

    def _read_domains(self, store: Store) -> int:
        """The number of open variables."""
        count = 0
        for i in range(len(self.open)):
            if self.scope.is_fixed(store, i):
                self.matching.drop(i)
            else:
                for w in range(self.scope.words):
                    self.matching.edges[i, w] = self.scope.word(store, i, w)
                self.matching.drop_if_gone(i)
                self.open[count], count = i, count + 1
        return count

    def _search(self, store: Store, root: int) -> None:
        depth = 0
        self._enter(root, depth)
        while depth >= 0:
            child = self._unvisited_child(self.path[depth])
            if child != NONE:
                depth += 1
                self._enter(child, depth)
                continue
            escapes = 0
            for w in range(self.scope.words):
                escapes |= self.reached[depth, w] & self.below[depth, w]
            if not escapes:
                self._pop_component(store, depth)
            elif depth > 0:
                for w in range(self.scope.words):
                    self.reached[depth - 1, w] |= self.reached[depth, w]
            depth -= 1

    def _enter(self, i: int, depth: int) -> None:
        self.path[depth] = self.stack[self.stack_size] = i
        self.stack_size += 1
        for w in range(self.scope.words):
            self.below[depth, w], self.reached[depth, w] = self.stacked[w], self.matching.edges[i, w]
        value = self.matching.value[i]
        self.stacked[value >> 6] |= only_bit(value)
        self.unvisited[value >> 6] &= ~only_bit(value)

    def _unvisited_child(self, i: int) -> int:
        for w in range(self.scope.words):
            values = self.matching.edges[i, w] & self.unvisited[w]
            if values:
                return self.matching.owner[64 * w + lowest_one(values)]
        return NONE

    def _pop_component(self, store: Store, depth: int) -> None:
        member = NONE
        while member != self.path[depth]:
            self.stack_size -= 1
            member = self.stack[self.stack_size]
            self._keep_stacked(store, member)
        for w in range(self.scope.words):
            self.stacked[w] = self.below[depth, w]

    def _keep_stacked(self, store: Store, i: int) -> None:
        """Any other value belongs to a Hall set that was popped before."""
        for w in range(self.scope.words):
            values = self.matching.edges[i, w] & ~self.stacked[w]
            if values:
                store.hint = i
                self.scope.remove_word(store, i, w, values)
