"""Rules that each enforce many small constraints, and revise only those whose variables changed."""
