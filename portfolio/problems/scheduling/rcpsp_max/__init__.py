"""Project scheduling with minimal and maximal time lags."""
