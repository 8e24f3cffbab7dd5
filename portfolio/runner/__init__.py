"""Doing the runs, on Ray or in this process, and keeping their results."""
