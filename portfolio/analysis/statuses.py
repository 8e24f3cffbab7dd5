"""What each status means for a comparison."""

PROVED = ("optimal", "infeasible")
BROKEN = ("error", "invalid")
# An imported table may say that a run succeeded and not how, or that it satisfied a problem with no objective.
SOLVED = (*PROVED, "solved", "satisfied")
FOUND = ("optimal", "feasible", "satisfied")  # a solution exists
