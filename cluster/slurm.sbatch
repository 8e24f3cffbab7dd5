#!/bin/bash
# Runs an experiment on a Ray cluster that lasts as long as the job. From an environment with portfolio:
#
#     sbatch --nodes=8 cluster/slurm.sbatch experiment.yaml [options of portfolio run]
#     portfolio status results/experiment
#
# Shortly before the time limit it stops as after Ctrl-C, and the same command carries on from there. So does a
# job that is requeued. To share nodes with other jobs, take part of each:
#
#     sbatch --exclusive=user --cpus-per-task=8 --mem=16G cluster/slurm.sbatch experiment.yaml
#
#SBATCH --job-name=portfolio
#SBATCH --nodes=2
#SBATCH --exclusive
#SBATCH --mem=0
#SBATCH --time=1-00:00:00
#SBATCH --no-kill
#SBATCH --requeue
#SBATCH --open-mode=append
exec portfolio run "$@" --address slurm
