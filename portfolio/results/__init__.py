"""Rows, the journal, the result folder, and other people's tables. No Ray and no numba."""
