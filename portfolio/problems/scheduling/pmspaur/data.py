from dataclasses import dataclass


@dataclass(frozen=True)
class Workload:
    """Each task needs any one of the machines, and sole use of its resource."""

    machines: int
    durations: tuple[int, ...]
    resources: tuple[int, ...]  # one per task; any whole numbers

    def by_resource(self) -> dict[int, list[int]]:
        """The tasks of each resource."""
        tasks: dict[int, list[int]] = {}
        for task, resource in enumerate(self.resources):
            tasks.setdefault(resource, []).append(task)
        return tasks

    def loads(self) -> dict[int, int]:
        return {
            resource: sum(self.durations[task] for task in tasks)
            for resource, tasks in self.by_resource().items()
        }

    def load_bound(self) -> int:
        """No schedule is shorter than the heaviest resource, or than an even share of all the work."""
        return max(*self.loads().values(), -(-sum(self.durations) // self.machines))
