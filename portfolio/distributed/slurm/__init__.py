"""A Ray cluster on the nodes of a Slurm job, for `--address slurm`."""
