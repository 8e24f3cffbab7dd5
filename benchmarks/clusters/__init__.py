"""Real Slurm, a real autoscaler and a bad network, on hosts made of namespaces. They need root on Linux."""
