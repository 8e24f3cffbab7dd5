"""Speed targets, as ratios measured in one run. Each module runs with `python -m benchmarks.NAME`."""
