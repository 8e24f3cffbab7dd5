"""Different values, some of them in a given order."""
