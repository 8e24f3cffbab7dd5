"""Variables that take different values."""
