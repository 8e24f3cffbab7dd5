"""A task that is carried out as one of several options."""
