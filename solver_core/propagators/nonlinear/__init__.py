"""Products, quotients, powers and absolute values."""
