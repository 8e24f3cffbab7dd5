"""The MiniZinc suite beside Gecode and Chuffed: `python -m benchmarks.minizinc --help`."""
