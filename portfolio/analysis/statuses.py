"""What each status means for a comparison."""

PROVED = ("optimal", "infeasible")
BROKEN = ("error", "invalid")
