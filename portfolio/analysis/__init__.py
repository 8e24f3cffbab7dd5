"""Pure functions of result rows: no Ray, no numba, no files."""
