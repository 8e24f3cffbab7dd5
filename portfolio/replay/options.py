"""The `replay:` section of a config."""

from pydantic import Field

from solver_core.options import Options


class ReplayOptions(Options):
    time: float | None = Field(None, gt=0)  # CPU seconds for one replay
    matching: bool = True  # whether to compare the replayed decisions with the live search's
    tree_memory: str | None = None  # a size such as 64MB, beyond which a tree goes to disk
    save_trees: bool = False
    trees: str | None = None  # a folder of saved trees to replay, relative to the config
