"""The truth of a comparison, as a variable."""
