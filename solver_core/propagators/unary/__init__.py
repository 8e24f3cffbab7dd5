"""A resource that serves one task at a time."""
