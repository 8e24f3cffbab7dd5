"""Google's CP-SAT, on the same model as our solver."""
