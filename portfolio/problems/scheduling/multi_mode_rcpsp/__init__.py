"""The multi-mode resource-constrained project scheduling problem."""
