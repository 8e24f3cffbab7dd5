"""Balancing an academic curriculum."""
