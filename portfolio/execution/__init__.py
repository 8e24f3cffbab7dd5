"""From one run to one row. Nothing here imports Ray."""
