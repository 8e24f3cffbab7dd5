"""Integer cells that return to their old values on backtracking."""

from solver_core.kernels.struct import Ints, Struct, ints, on_demand


def doubled(array: Ints) -> Ints:
    return extended(array, 2 * len(array), len(array))


def extended(array: Ints, size: int, used: int) -> Ints:
    """At least this long, with the same beginning. Room that is never written takes no memory."""
    if len(array) >= size:
        return array
    longer = ints(max(size, 2 * len(array)))
    longer[:used] = array[:used]
    return longer


class Trail(Struct):
    """A cell is saved at most once per level, so one check before `push` guarantees room for the level."""

    cells: Ints
    saved_at: Ints  # the level at which each cell was last saved
    level: int
    level_start: Ints
    trail_size: int
    trail_cell: Ints
    trail_value: Ints
    trail_saved_at: Ints
    is_logging: bool  # only ever in a store that learns, which provides the methods marked `on_demand`

    def __init__(self, cells: Ints) -> None:
        self.cells = cells
        self.saved_at = ints(len(cells))
        self.level_start = ints(64)
        room = 4 * len(cells) + 1
        self.trail_cell, self.trail_value, self.trail_saved_at = ints(room), ints(room), ints(room)

    def write(self, cell: int, value: int) -> None:
        if self.saved_at[cell] != self.level:
            top = self.trail_size
            self.trail_cell[top] = cell
            self.trail_value[top] = self.cells[cell]
            self.trail_saved_at[top] = self.saved_at[cell]
            self.trail_size = top + 1
            self.saved_at[cell] = self.level
        self.cells[cell] = value

    def can_push(self) -> bool:
        """If not, the kernel must return to Python, which calls `make_room`."""
        has_entries = self.trail_size + len(self.cells) <= len(self.trail_cell)
        return has_entries and self.level < len(self.level_start) and (not self.is_logging or self.has_room())

    def push(self) -> None:
        self.level_start[self.level] = self.trail_size
        self.level += 1
        if self.is_logging:
            self.after_push()

    def pop_to(self, level: int) -> None:
        if level < self.level:
            start = self.level_start[level]
            for entry in range(self.trail_size - 1, start - 1, -1):
                cell = self.trail_cell[entry]
                self.cells[cell] = self.trail_value[entry]
                self.saved_at[cell] = self.trail_saved_at[entry]
            self.trail_size = start
            self.level = level
            if self.is_logging:
                self.after_pop()

    def make_room(self) -> None:
        if self.level == len(self.level_start):
            self.level_start = doubled(self.level_start)
        if self.trail_size + len(self.cells) > len(self.trail_cell):
            self.trail_cell = doubled(self.trail_cell)
            self.trail_value = doubled(self.trail_value)
            self.trail_saved_at = doubled(self.trail_saved_at)

    @on_demand
    def has_room(self) -> bool:
        """For the log of one more level, and for one more nogood."""
        raise NotImplementedError

    @on_demand
    def after_push(self) -> None:
        raise NotImplementedError

    @on_demand
    def after_pop(self) -> None:
        raise NotImplementedError
