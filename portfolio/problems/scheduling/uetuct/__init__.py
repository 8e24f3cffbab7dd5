"""Unit execution and communication times, with duplication."""
