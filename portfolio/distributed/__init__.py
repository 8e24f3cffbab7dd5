"""Everything that imports Ray: the session, the workers, the collector and the racers."""
