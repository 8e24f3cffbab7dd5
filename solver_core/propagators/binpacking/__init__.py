"""Items in bins, and the load of each bin."""
