"""The largest of several terms."""
