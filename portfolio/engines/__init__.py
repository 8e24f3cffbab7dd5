"""One module per program that can do a run: our own solver, and outside ones."""
