"""Tiny instances of the industrial problems. Each comes with model options, and the answers to check."""

from itertools import combinations, product

from portfolio.problems.industrial.appointments.data import WEEKDAYS


def by_key(keys, choices):
    """Each item has its choices, which are a value for each key."""
    for items in product(*choices):
        yield dict(zip(keys, map(list, zip(*items, strict=True)), strict=True))


def proton_therapy(random):
    minutes, steps = random.randint(6, 8), {"long": "abc", "short": "ab"}
    workflows = random.choice([["long", "long"], ["long", "short"], ["short"] * 3])
    minutes -= len(workflows) - 2
    gap = random.randint(0, 1)
    plan = {
        "minutes": minutes,
        "weights": {name: random.randint(0, 3) for name in ("makespan", "comfort", "staff")},
        "resources": [
            {"name": "nurse", "capacity": random.randint(2, 3), "staff": True},
            {"name": "table", "capacity": random.randint(1, 3)},
        ],
        "rooms": [{"name": 0, "beam_switches": [0, gap]}, {"name": 1, "beam_switches": [1, 0]}],
        "snouts": [{"name": 0, "changes": [0, 1]}, {"name": 1, "changes": [gap, 0]}],
        "steps": [
            {"workflow": workflow, "step": step, "minutes": 1, "uses": uses}
            for workflow, own in steps.items()
            for step in own
            for uses in [["beam"] * (step == "b") + ["nurse"] * random.randint(0, 2)]
        ],
        "holds": [
            hold
            for workflow, own in steps.items()
            for hold in (
                {"workflow": workflow, "first": "b", "last": own[-1], "uses": ["room"]},
                {"workflow": workflow, "first": "a", "last": "b", "uses": ["table"]},
                {"workflow": workflow, "first": "a", "last": own[-1], "longest": random.randint(3, 6)},
            )
        ],
        "patients": [
            {
                "name": number,
                "workflow": workflow,
                "room": random.randint(0, 1),
                "snout": random.randint(0, 1),
                "preferred": random.randint(2, 6),
                "minutes": [random.choice([1, 1, 1, 2]) for _ in steps[workflow]],
            }
            for number, workflow in enumerate(workflows)
        ],
    }
    visits = product(*(combinations(range(minutes), len(steps[workflow])) for workflow in workflows))
    return plan, {}, ({"starts": [start for visit in each for start in visit]} for each in visits)


def appointments(random):
    count, sessions = random.randint(7, 10), random.randint(2, 4)
    plan = {
        "first_weekday": random.choice(WEEKDAYS),
        "weights": {
            name: random.randint(0, 9) for name in ("time", "tight_gaps", "snout_changes", "overloads")
        },
        "days": [
            {
                "capacity": random.choice([0, *[20] * 9]),
                "booked": random.randint(0, 22),
                "snouts": random.sample("abc", 2),
            }
            for _ in range(count)
        ],
        "sessions": [
            {"minutes": random.randint(1, 9), "snout": random.choice("abc")} for _ in range(sessions)
        ],
        "gaps": [
            {"first": a, "second": b, "shortest": low, "longest": low + random.randint(0, 3)}
            for a, b in combinations(range(1, sessions + 1), 2)
            for low in [b - a + random.randint(-1, 1)]
            if random.random() < 0.6
        ],
    }
    wishes = {
        "first_from": 1,
        "first_until": 2,
        "last_from": 5,
        "last_until": 6,
        "not_on": random.sample(WEEKDAYS, 2),
        "not_on_days": [3],
    }
    answers = ({"days": list(days)} for days in product(range(count), repeat=sessions))
    return plan, {key: wish for key, wish in wishes.items() if random.random() < 0.3}, answers


def nuclear_medicine(random):
    count = random.choice([2, 2, 3])
    minutes = 9 if count == 3 else 11
    plan = {
        "minutes": minutes,
        "weights": {"makespan": random.randint(0, 9), "tracer": 1},
        "injection_rooms": random.choice([1, 1, 2]),
        "scanners": [{"name": "a"}, {"name": "b", "count": 2}],
        "tracers": [
            {
                "name": name,
                "half_life": random.randint(2, 5),
                "stock": random.randint(15, 80),
                "weight": weight,
            }
            for name, weight in (("x", 1), ("y", 2))
        ],
        "patients": [
            {
                "name": number,
                "tracer": random.choice("xy"),
                "dose": random.randint(1, 12),
                "injection": random.randint(1, 2),
                "shortest_wait": wait,
                "longest_wait": random.randint(wait, 2),
                "scanner": random.choice("aab"),
                "scan": random.randint(1, 2),
                "stretch": random.choice([0, 40, 100, 115]),
            }
            for number in range(count)
            for wait in [random.randint(0, 1)]
        ],
    }
    visits = [(start, scan) for start, scan in combinations(range(minutes), 2) if scan - start <= 7 - count]
    variant = {"variant": random.choice(["v1", "v2", "v3", "v4"])}
    return plan, variant, by_key(("injections", "scans"), [visits] * count)


def paper_machine(random):
    hours = random.randint(5, 7)

    def quantities(fewest, most):
        return [
            {"type": random.choice("abc"), "hours": random.randint(fewest, most), "by": random.randint(2, 9)}
            for _ in range(random.randint(1, 3))
        ]

    plan = {
        "shortest_run": random.randint(1, 3),
        "weights": {"energy": random.randint(0, 2), "transitions": random.randint(1, 3)},
        "prices": [random.randint(-3, 9) for _ in range(hours)],
        "types": [
            {
                "name": a,
                "consumption": random.randint(1, 5),
                "transitions": [0 if a == b else random.choice([None, 0, 3, 5, 9]) for b in "abc"],
            }
            for a in "abc"
        ],
        "orders": quantities(1, 2),
        "limits": quantities(1, 4),
    }
    return plan, {}, ({"types": list(types)} for types in product(range(3), repeat=hours))


def pulp(random):
    batches = random.choice([2, 2, 3])
    plan = {
        "pulpers": random.randint(1, 2),
        "mixing": random.randint(1, 2),
        "spilling": 1,
        "batch": random.randint(3, 4),
        "power": 2,
        "tank": {"initial": 5, "lowest": random.randint(0, 2), "highest": random.randint(6, 9)},
        "steps_per_hour": 2,
        "prices": [random.randint(-2, 9) for _ in range(4)],
        "draws": [random.randint(0, 2) for _ in range(4)],
        "due": sorted(random.randint(4, 10) for _ in range(batches)),
    }
    return plan, {}, by_key(("mixes", "spills"), [list(combinations(range(8), 2))] * batches)


def steel_casting(random):
    count = random.choice([2, 2, 3])
    slots = 7 if count == 3 else 9
    plan = {
        "ladle": [random.randint(0, 5) for _ in range(random.choice([1, 1, 2]))],
        "aod": 1,
        "longest_transit": random.choice([100, 150, 200]),
        "prices": [random.randint(-2, 9) for _ in range(slots)],
        "programs": [{"name": name, "aod": random.random() < 0.6} for name in "ab"],
        "batches": [
            {
                "program": random.choice("ab"),
                "furnace": [random.randint(0, 9) for _ in range(random.randint(1, 4 - count))],
                "casting": random.randint(1, 2),
            }
            for _ in range(count)
        ],
    }
    stays = [(a, b, c) for a, b, c in product(range(slots), repeat=3) if a + count - 1 <= b <= c]
    return plan, {}, by_key(("furnace", "aod", "caster"), [stays] * count)


TINY = {
    make.__name__.replace("_", "-"): make
    for make in (proton_therapy, appointments, nuclear_medicine, paper_machine, pulp, steel_casting)
}
