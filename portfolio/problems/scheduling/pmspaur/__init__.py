"""Parallel machines with additional unit resources, also known as the satellite download problem."""
