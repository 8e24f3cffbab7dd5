"""Different slots, each with a price for what an item consumes."""
