"""FlatZinc: reading, posting, checking and printing, and the library that MiniZinc flattens with."""
