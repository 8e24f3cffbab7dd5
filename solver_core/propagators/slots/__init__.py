"""A machine for optional tasks of unit length."""
