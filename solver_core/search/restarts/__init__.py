"""Restarts, with nogoods and solution-guided values, around any brancher."""
