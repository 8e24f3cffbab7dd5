"""Who does a run: our solver, an outside one, or a race. A config chooses with `engine:`."""
