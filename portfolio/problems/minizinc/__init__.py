"""Any MiniZinc or FlatZinc model."""
