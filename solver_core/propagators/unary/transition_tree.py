"""The Θ-tree and Θ-Λ-tree with transition times (Dejemeppe 2016; with families, Van Cauwelaert 2018).

A node's completion adds to Vilím's a bound on the transitions to what its right child brings: so many tasks,
or so many families that the left child lacks. It thus depends on the tree's shape, not only on the set.
"""

from solver_core.engine.domains import INFINITY, NONE
from solver_core.kernels.bits import count_ones, only_bit
from solver_core.kernels.struct import Ints, Struct, inline, ints
from solver_core.propagators.resource.activities import Activities
from solver_core.propagators.resource.theta_tree import first_leaf
from solver_core.propagators.unary.transition_costs import TransitionCosts


class TransitionTree(Struct):
    """Node 1 is the root, and node k has the children 2k and 2k + 1. The tasks must be ranked by est."""

    tasks: Activities
    costs: TransitionCosts
    first_leaf: int
    words: int  # per bit set of families; none if tasks are counted
    sizes: Ints
    durations: Ints
    completions: Ints
    starts: Ints
    families: Ints  # so many words per node

    def __init__(self, tasks: Activities, costs: TransitionCosts) -> None:
        self.tasks, self.costs = tasks, costs
        self.first_leaf = first_leaf(tasks.count)
        self.words = -(-costs.family_count // 64) if costs.counts_families else 0
        self.sizes, self.durations, self.completions, self.starts = (
            ints(2 * self.first_leaf) for _ in range(4)
        )
        self.families = ints(2 * self.first_leaf * self.words)

    def clear(self) -> None:
        self.first_leaf = first_leaf(self.tasks.size)
        for node in range(2 * self.first_leaf):
            self._empty(node)

    def contains(self, i: int) -> bool:
        return self.sizes[self._leaf(i)] > 0

    def insert(self, i: int) -> None:
        self._fill(i)
        self._update_above(i)

    def remove(self, i: int) -> None:
        self._empty(self._leaf(i))
        self._update_above(i)

    def completion(self) -> int:
        """A lower bound on the time at which all of Θ is done."""
        if self.costs.has_subsets and self.sizes[1]:
            exact = self.starts[1] + self.durations[1] + self.costs.within[self.families[1]]
            return max(self.completions[1], exact)
        return self.completions[1]

    def start_after(self, i: int) -> int:
        """The earliest start of a task that follows all of Θ."""
        costs = self.costs
        start = self.completion() + (costs.foreign_entry[i] if self._lacks_family(1, i) else costs.entry[i])
        if costs.has_subsets and self.sizes[1]:
            return max(
                start, self.starts[1] + self.durations[1] + costs.onward[self.families[1], costs.family[i]]
            )
        return start

    def gap_before(self, i: int) -> int:
        """The least time from the end of a task to the start of a member of Θ."""
        return self.costs.foreign_exit[i] if self._lacks_family(1, i) else self.costs.exit[i]

    def _leaf(self, i: int) -> int:
        return self.first_leaf + self.tasks.est_rank[i]

    def _lacks_family(self, node: int, i: int) -> bool:
        """False if families are not kept."""
        family = self.costs.family[i]
        return self.words > 0 and self.families[node * self.words + (family >> 6)] & only_bit(family) == 0

    @inline
    def _empty(self, node: int) -> None:
        self.sizes[node] = self.durations[node] = 0
        self.completions[node], self.starts[node] = -INFINITY, INFINITY
        if self.words == 1:
            self.families[node] = 0
        else:
            for word in range(self.words):
                self.families[node * self.words + word] = 0

    def _fill(self, i: int) -> None:
        tasks, node, family = self.tasks, self._leaf(i), self.costs.family[i]
        self.sizes[node], self.durations[node] = 1, tasks.duration[i]
        self.completions[node], self.starts[node] = tasks.ect[i], tasks.est[i]
        if self.words:
            self.families[node * self.words + (family >> 6)] = only_bit(family)

    def _update_above(self, i: int) -> None:
        node = self._leaf(i)
        while node > 1:
            node >>= 1
            self._update(node)

    @inline
    def _update(self, node: int) -> None:
        self._update_theta(node)

    @inline
    def _update_theta(self, node: int) -> int:
        """Returns the number of transitions that the right child adds."""
        left, right = 2 * node, 2 * node + 1
        added = 0 if self.words else self.sizes[right]
        if self.words == 1:  # the usual case, spared the set-up of a vectorised loop
            added = self._unite(node, 0)
        else:
            for word in range(self.words):
                added += self._unite(node, word)
        after_left = self.completions[left] + self.durations[right] + self.costs.bound[added]
        self.completions[node] = max(self.completions[right], after_left)
        self.sizes[node] = self.sizes[left] + self.sizes[right]
        self.durations[node] = self.durations[left] + self.durations[right]
        self.starts[node] = min(self.starts[left], self.starts[right])
        return added

    @inline
    def _unite(self, node: int, word: int) -> int:
        left, right = (
            self.families[2 * node * self.words + word],
            self.families[(2 * node + 1) * self.words + word],
        )
        self.families[node * self.words + word] = left | right
        return count_ones(right & ~left)


class TransitionLambdaTree(TransitionTree):
    """Also holds grey tasks (Λ), and bounds the completion of Θ with one of them added.

    A node names two: the one that delays its completion most, and the longest. The thesis keeps only the
    first, which can fall below Vilím's bound.
    """

    grey_completions: Ints
    culprits: Ints
    longest: Ints

    def __init__(self, tasks: Activities, costs: TransitionCosts) -> None:
        super().__init__(tasks, costs)
        self.grey_completions, self.culprits, self.longest = (ints(len(self.sizes)) for _ in range(3))

    def clear(self) -> None:
        self.first_leaf = first_leaf(self.tasks.size)
        for node in range(2 * self.first_leaf):
            self._empty(node)
            self._set_grey(node, NONE)

    def place(self, i: int, grey: bool) -> None:
        """Like `insert` and `make_grey`, but `rebuild` must follow."""
        if grey:
            self._set_grey(self._leaf(i), i)
        else:
            self._fill(i)

    def rebuild(self) -> None:
        for node in range(self.first_leaf - 1, 0, -1):
            self._update(node)

    def make_grey(self, i: int) -> None:
        self._set_grey(self._leaf(i), i)
        self.remove(i)

    def remove_grey(self, i: int) -> None:
        self._set_grey(self._leaf(i), NONE)
        self._update_above(i)

    def culprit(self) -> int:
        """The grey task behind `grey_completion`."""
        return self.culprits[1]

    def grey_completion(self) -> int:
        i = self.culprit()
        if self.costs.has_subsets and i != NONE:
            transitions = self.costs.within[self.families[1] | only_bit(self.costs.family[i])]
            busy = self.durations[1] + self.tasks.duration[i] + transitions
            return max(self.grey_completions[1], min(self.starts[1], self.tasks.est[i]) + busy)
        return self.grey_completions[1]

    def _set_grey(self, node: int, i: int) -> None:
        self.culprits[node] = self.longest[node] = i
        self.grey_completions[node] = -INFINITY if i == NONE else self.tasks.ect[i]

    @inline
    def _update(self, node: int) -> None:
        left, right, duration, bound = 2 * node, 2 * node + 1, self.tasks.duration, self.costs.bound
        added = self._update_theta(node)
        latest, culprit = self.grey_completions[right], self.culprits[right]
        longest, i = self.longest[right], self.culprits[left]
        if longest != NONE:
            is_new = self.words == 0 or self._lacks_family(node, longest)
            completion = (
                self.completions[left] + self.durations[right] + duration[longest] + bound[added + is_new]
            )
            if completion > latest:
                latest, culprit = completion, longest
        if i != NONE:
            was_new = self._lacks_family(left, i) and not self._lacks_family(right, i)
            completion = self.grey_completions[left] + self.durations[right] + bound[added - was_new]
            if completion > latest:
                latest, culprit = completion, i
            if longest == NONE or duration[self.longest[left]] > duration[longest]:
                longest = self.longest[left]
        self.grey_completions[node], self.culprits[node], self.longest[node] = latest, culprit, longest
