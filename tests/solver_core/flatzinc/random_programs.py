"""Small flat models that call every predicate, with awkward arguments."""

from solver_core.flatzinc.predicates import OTHERS, PARALLEL, RELATIONS
from solver_core.model.annotation import VALUE_CHOICES, VARIABLE_CHOICES

PREDICATES = {
    **OTHERS,
    **RELATIONS,
    **{f"{name}_{suffix}": RELATIONS[name] + "b" for name in RELATIONS for suffix in ("reif", "imp")},
}
NUMBERS, FLAGS = ["x", "y", "z"], ["a", "b", "c"]


def call(name, random):
    size, base = random.randint(0, 3), name.removesuffix("_reif").removesuffix("_imp")

    def one(letter):
        if letter == "s":
            return f"{{{','.join(map(str, random.sample(range(-3, 5), random.randint(0, 5))))}}}"
        constant = str(random.randint(-2, 3))
        choices = {"c": [constant], "v": [*NUMBERS * 3, "a", constant], "b": [*FLAGS * 4, "true", "false"]}
        return random.choice(choices[letter])

    def array(items):
        return f"[{','.join(map(str, items))}]"

    arguments = [
        one(letter)
        if letter.islower()
        else array(
            one(letter.lower()) for _ in range(size if k in PARALLEL.get(base, ()) else random.randint(0, 3))
        )
        for k, letter in enumerate(PREDICATES[name])
    ]
    some = random.sample(NUMBERS, random.randint(1, 3))
    if name == "portfolio_table":
        arguments = [
            array(some),
            array(random.randint(-1, 2) for _ in range(random.randint(0, 9) * len(some))),
        ]
    elif name == "portfolio_regular":
        arguments[2:5] = ["3", array(random.choices([0, 1, 1, 2, 2], k=6)), "1"]
    elif name == "portfolio_bin_packing":
        arguments[0], arguments[3] = array(some), array(random.choices(range(3), k=size))
    if name in ("portfolio_circuit", "portfolio_inverse", "portfolio_bin_packing"):
        arguments[1::2] = [str(random.randint(0, 1)) if each[0] != "[" else each for each in arguments[1::2]]
    return f"constraint {name}({','.join(arguments)}){random.choice(['', ' :: domain'])};"


def program_text(name, random):
    lines = []
    for x in NUMBERS:
        low = random.randint(-3, 1)
        values = sorted(random.sample(range(-3, 5), 4))
        domain = random.choice([f"{low}..{low + 3}", "0..3", f"{{{','.join(map(str, values))}}}"])
        lines.append(f"var {domain}: {x} :: output_var;")
    lines += [f"var bool: {b} :: output_var;" for b in FLAGS]
    lines += [call(each, random) for each in (name, *random.sample(sorted(PREDICATES), random.randint(0, 1)))]
    search = f"int_search([y,x,a],{random.choice(VARIABLE_CHOICES)},{random.choice(VALUE_CHOICES)},complete)"
    restart = random.choice(["none", "none", "constant(1)", "linear(2)", "luby(1)", "geometric(1.5,2)"])
    return "\n".join([*lines, f"solve :: {search} :: restart_{restart} satisfy;\n"])
