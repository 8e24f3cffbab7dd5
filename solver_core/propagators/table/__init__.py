"""Combinations of values, listed."""
