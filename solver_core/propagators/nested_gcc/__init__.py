"""How often each value occurs in prefixes of a sequence."""
