"""A resource with a capacity."""
