"""Different values, each with a cost for each variable."""
