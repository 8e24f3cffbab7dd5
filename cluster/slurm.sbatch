#!/bin/bash
# Runs an experiment on a Ray cluster that lasts as long as the allocation. From an environment with portfolio:
#
#     sbatch --nodes=8 cluster/slurm.sbatch experiment.yaml [options of portfolio run]
#
# At the time limit it stops as after Ctrl-C, and the same command carries on from there.
#
#SBATCH --job-name=portfolio
#SBATCH --nodes=2
#SBATCH --exclusive
#SBATCH --mem=0
#SBATCH --time=1-00:00:00
#SBATCH --signal=B:TERM@120
#SBATCH --no-kill
set -euo pipefail
: "${1:?name a config}"

scratch="/tmp/ray-$SLURM_JOB_ID"
head_ip=$(getent ahostsv4 "$SLURMD_NODENAME" | awk 'NR == 1 { print $1 }') || true
: "${head_ip:?$SLURMD_NODENAME has no IPv4 address}"
port=$((20000 + SLURM_JOB_ID % 10000))
node=(--num-cpus="$SLURM_CPUS_ON_NODE" --num-gpus=0 --object-store-memory=268435456 --temp-dir="$scratch")

RAY_AUTH_TOKEN=$(python -c 'import secrets; print(secrets.token_hex(32))')
export RAY_AUTH_TOKEN RAY_AUTH_MODE=token RAY_USAGE_STATS_ENABLED=0 RAY_USAGE_STATS_REPORT_URL=
export PORTFOLIO_CACHE="$scratch/cache" # compiled code suits one CPU model, and its locks a local disk

# Without this file in its home, Ray's head queries cloud metadata addresses.
mkdir -p "$scratch"
echo '{}' >"$scratch/ray_bootstrap_config.yaml"
PYTHONUSERBASE=$(python -c 'import site; print(site.getuserbase())') HOME="$scratch" \
    ray start --head --node-ip-address="$head_ip" --port="$port" --include-dashboard=false "${node[@]}"

if ((SLURM_JOB_NUM_NODES > 1)); then
    others=$((SLURM_JOB_NUM_NODES - 1))
    srun --nodes="$others" --ntasks="$others" --cpus-per-task="$SLURM_CPUS_ON_NODE" \
        --exclude="$SLURMD_NODENAME" --no-kill --kill-on-bad-exit=0 --wait=0 \
        ray start --address="$head_ip:$port" --block "${node[@]}" &
fi

# Nodes are used as they join. Slurm ends their processes with the job.
exec portfolio run "$@" --address "$head_ip:$port"
