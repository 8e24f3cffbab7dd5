"""Any solver that MiniZinc knows."""
