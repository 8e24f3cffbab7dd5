"""What each status means for a comparison."""

PROVED = ("optimal", "infeasible")
BROKEN = ("error", "invalid")
SOLVED = (*PROVED, "solved")  # an imported table may say that a run succeeded, and not how
