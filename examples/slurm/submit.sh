#!/usr/bin/env bash
# Runs small_worldness on Slurm: an array of shards, then one job that fits the models.
#
#   examples/slurm/submit.sh SHARDS [the example's files and flags...]
#
# Slurm's own variables, such as SBATCH_PARTITION and SBATCH_TIMELIMIT, apply to both jobs.
set -euo pipefail

if ! [[ ${1:-} =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: $0 SHARDS [FILE...] [FLAG...]" >&2
  exit 2
fi
shards=$1
shift

here=$(cd "$(dirname "$0")" && pwd)
program=${SMALL_WORLDNESS:-$here/../../target/release/examples/small_worldness}
if [ ! -x "$program" ]; then
  echo "error: $program is missing: run cargo build --release --example small_worldness" >&2
  exit 1
fi

array=$(sbatch --parsable --array="0-$((shards - 1))" "$here/cohort.sbatch" "$program" "$shards" "$@")
# afterany, since a shard that skipped a subject exits with an error but has saved the others.
last=$(sbatch --parsable --dependency="afterany:${array%%;*}" "$here/cohort.sbatch" "$program" "$shards" "$@")
echo "Submitted the shards as job ${array%%;*}, and the fit as job ${last%%;*}."
