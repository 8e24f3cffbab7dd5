"""A variable within a set of values."""
