"""Running an experiment as a Ray job, and bringing its results home."""
