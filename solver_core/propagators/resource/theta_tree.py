"""Vilím's Θ-tree (2004) and Θ-Λ-tree, over tasks placed as leaves in order of earliest start.

The envelope of a set is the largest `capacity · est(Ω) + energy(Ω)` over its subsets Ω. On a unary resource,
energy is duration and the envelope is the set's earliest completion time.
"""

from solver_core.engine.domains import INFINITY
from solver_core.kernels.bits import highest_one
from solver_core.kernels.struct import Ints, Struct, ints, kernel


@kernel
def first_leaf(leaves: int) -> int:
    return 1 if leaves <= 1 else 2 << highest_one(leaves - 1)


class ThetaTree(Struct):
    """Node 1 is the root, and node k has the children 2k and 2k + 1."""

    first_leaf: int
    energies: Ints
    envelopes: Ints

    def __init__(self, leaves: int) -> None:
        self.first_leaf = first_leaf(leaves)
        self.energies, self.envelopes = ints(2 * self.first_leaf), ints(2 * self.first_leaf)

    def clear(self, leaves: int) -> None:
        self.first_leaf = first_leaf(leaves)
        for node in range(2 * self.first_leaf):
            self.energies[node] = 0
            self.envelopes[node] = -INFINITY

    def envelope(self) -> int:
        return self.envelopes[1]

    def insert(self, leaf: int, energy: int, envelope: int) -> None:
        node = self.first_leaf + leaf
        self.energies[node], self.envelopes[node] = energy, envelope
        while node > 1:
            energy, envelope = self._joined_with_sibling(node, energy, envelope)
            node >>= 1
            self.energies[node], self.envelopes[node] = energy, envelope

    def envelope_without(self, leaf: int) -> int:
        node, energy, envelope = self.first_leaf + leaf, 0, -INFINITY
        while node > 1:
            energy, envelope = self._joined_with_sibling(node, energy, envelope)
            node >>= 1
        return envelope

    def _joined_with_sibling(self, node: int, energy: int, envelope: int) -> tuple[int, int]:
        other_energy, other_envelope = self.energies[node ^ 1], self.envelopes[node ^ 1]
        # Whichever is on the left is followed by the other's energy. Multiplying avoids a random branch.
        on_right = node & 1
        envelope = max(envelope + other_energy * (1 - on_right), other_envelope + energy * on_right)
        return energy + other_energy, envelope


class ThetaLambdaTree(ThetaTree):
    """Also holds grey tasks (Λ), and knows the largest envelope of Θ with one of them added."""

    grey_energies: Ints
    grey_envelopes: Ints

    def __init__(self, leaves: int) -> None:
        super().__init__(leaves)
        self.grey_energies, self.grey_envelopes = ints(2 * self.first_leaf), ints(2 * self.first_leaf)

    def fill(self, order: Ints, energy: Ints, envelope: Ints) -> None:
        """Put every task in Θ."""
        self.first_leaf = first_leaf(len(order))
        for leaf in range(self.first_leaf):
            present = leaf < len(order)
            self.energies[self.first_leaf + leaf] = energy[order[leaf]] if present else 0
            self.envelopes[self.first_leaf + leaf] = envelope[order[leaf]] if present else -INFINITY
        for node in range(self.first_leaf - 1, 0, -1):
            self._update_theta(node)
        for node in range(2 * self.first_leaf):
            self.grey_energies[node], self.grey_envelopes[node] = self.energies[node], self.envelopes[node]

    def grey_envelope(self) -> int:
        return self.grey_envelopes[1]

    def make_grey(self, leaf: int) -> None:
        node = self.first_leaf + leaf
        self.energies[node], self.envelopes[node] = 0, -INFINITY
        while node > 1:
            node >>= 1
            self._update_theta(node)
            self._update_grey(node)

    def remove_grey(self, leaf: int) -> None:
        node = self.first_leaf + leaf
        self.grey_energies[node], self.grey_envelopes[node] = 0, -INFINITY
        while node > 1:
            node >>= 1
            self._update_grey(node)

    def responsible_leaf(self) -> int:
        """The grey leaf behind `grey_envelope`, which must exceed `envelope`."""
        node, adds_energy_only = 1, False
        while node < self.first_leaf:
            left, right = 2 * node, 2 * node + 1
            if adds_energy_only:
                node = (
                    left
                    if self.grey_energies[node] == self.grey_energies[left] + self.energies[right]
                    else right
                )
            elif self.grey_envelopes[node] == self.grey_envelopes[right]:
                node = right
            elif self.grey_envelopes[node] == self.envelopes[left] + self.grey_energies[right]:
                node, adds_energy_only = right, True
            else:
                node = left
        return node - self.first_leaf

    def _update_theta(self, node: int) -> None:
        left, right = 2 * node, 2 * node + 1
        self.envelopes[node] = max(self.envelopes[right], self.envelopes[left] + self.energies[right])
        self.energies[node] = self.energies[left] + self.energies[right]

    def _update_grey(self, node: int) -> None:
        left, right = 2 * node, 2 * node + 1
        self.grey_envelopes[node] = max(
            self.grey_envelopes[right],
            self.envelopes[left] + self.grey_energies[right],
            self.grey_envelopes[left] + self.energies[right],
        )
        self.grey_energies[node] = max(
            self.grey_energies[left] + self.energies[right], self.energies[left] + self.grey_energies[right]
        )
