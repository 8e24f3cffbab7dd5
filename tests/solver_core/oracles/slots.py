from itertools import permutations

from tests.solver_core.oracles import oracle


@oracle("slots.forward-checking")
def slots(constraint, domains):
    for (time, flag), (other, other_flag) in permutations(
        zip(constraint.times, constraint.flags, strict=True), 2
    ):
        if domains.values(flag) == {1} and len(taken := domains.values(time)) == 1:
            if domains.values(other_flag) == {1}:
                domains.keep(other, domains.values(other) - taken)
            elif domains.values(other) == taken:
                domains.keep(other_flag, [0])
