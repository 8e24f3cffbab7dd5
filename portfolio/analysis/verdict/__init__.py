"""Who wins, and what stands in the way of saying so."""
