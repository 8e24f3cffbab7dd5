"""Domains, trail and propagation queue, and the plumbing that compiles them."""
