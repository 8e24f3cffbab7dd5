"""The store: domains, trail, precedences and the propagation queue."""
