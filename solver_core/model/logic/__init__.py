"""Conditions, products and quotients, and the small constraints that they come down to."""
