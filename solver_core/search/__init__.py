"""What drives a search: depth-first, restarts, LNS and local search, and the counters that they share."""
