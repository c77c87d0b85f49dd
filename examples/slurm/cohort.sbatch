#!/usr/bin/env bash
#SBATCH --job-name=chronnectome
#SBATCH --cpus-per-task=2
#SBATCH --mem=2G
#SBATCH --time=04:00:00
#
# One shard if it is a task of an array, and otherwise the last run. submit.sh starts both.
set -euo pipefail

program=$1
shards=$2
shift 2
export RAYON_NUM_THREADS=${SLURM_CPUS_PER_TASK:-1}

if [ -n "${SLURM_ARRAY_TASK_ID:-}" ]; then
  if [ "${1:-}" = run ]; then
    exec "$program" "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards"
  fi
  exec "$program" --shard "$SLURM_ARRAY_TASK_ID/$shards" "$@"
fi
exec "$program" "$@"
