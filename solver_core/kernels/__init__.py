"""The numba plumbing, and small tools for compiled code."""
