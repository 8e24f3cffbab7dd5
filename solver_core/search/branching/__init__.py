"""Branchers, one to a file: each says how to split a node."""
