"""Doing runs in a child process, which is stopped from outside if it breaks its limits."""
