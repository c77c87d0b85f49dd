#!/usr/bin/env bash
# Runs a plan, or the example small_worldness, on Slurm: an array of shards, then one job that finishes the study.
#
#   examples/slurm/submit.sh SHARDS PLAN.toml [--out DIR]
#   examples/slurm/submit.sh SHARDS [the example's files and flags...]
#
# Slurm's own variables, such as SBATCH_PARTITION and SBATCH_TIMELIMIT, apply to both jobs.
set -euo pipefail

if ! [[ ${1:-} =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: $0 SHARDS PLAN.toml [--out DIR], or $0 SHARDS [FILE...] [FLAG...]" >&2
  exit 2
fi
shards=$1
shift

here=$(cd "$(dirname "$0")" && pwd)
if [[ ${1:-} == *.toml ]]; then
  program=${CHRONNECTOME:-$(command -v chronnectome || echo "$here/../../target/release/chronnectome")}
  build="cargo build --release"
  set -- run "$@"
else
  program=${SMALL_WORLDNESS:-$here/../../target/release/examples/small_worldness}
  build="cargo build --release --example small_worldness"
fi
if [ ! -x "$program" ]; then
  echo "error: $program is missing: run $build" >&2
  exit 1
fi

array=$(sbatch --parsable --array="0-$((shards - 1))" "$here/cohort.sbatch" "$program" "$shards" "$@")
# afterany, since a shard that skipped a subject exits with an error but has saved the others.
last=$(sbatch --parsable --dependency="afterany:${array%%;*}" "$here/cohort.sbatch" "$program" "$shards" "$@")
echo "Submitted the shards as job ${array%%;*}, and the last run as job ${last%%;*}."
