"""Continuous casting of steel under electricity prices."""
