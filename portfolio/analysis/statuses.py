"""What each status means for a comparison."""

PROVED = ("optimal", "infeasible")
BROKEN = ("error", "invalid")
# An imported table may say that a run succeeded and not how, or that it satisfied the constraints.
SOLVED = (*PROVED, "solved", "satisfied")
FOUND = ("optimal", "feasible", "satisfied")  # a solution exists
