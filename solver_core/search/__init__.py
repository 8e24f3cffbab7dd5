"""Depth-first search, branchers and large neighbourhood search."""
