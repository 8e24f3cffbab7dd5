"""A permutation and its inverse."""
