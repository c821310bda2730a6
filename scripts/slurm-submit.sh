#!/usr/bin/env bash
# Runs a benchmark as a Slurm job array, and merges the shards in a job that waits for them.
#
#   scripts/slurm-submit.sh SHARDS OUT.csv [flags of `qnbench run`]...
#   SLURM_OPTIONS='--cpus-per-task=8 --time=2:00:00' scripts/slurm-submit.sh 16 runs.csv --set cutest
#
# Shards and logs go to the folder OUT-shards. Give the same command again to make the runs that
# are lacking, after a time limit or a node's failure say.
#
#   QNBENCH        the program; by default the qnbench on PATH
#   SLURM_OPTIONS  options of sbatch for both jobs, separated by blanks
set -euo pipefail

fail() {
    echo "error: $1" >&2
    exit 2
}

[[ $# -ge 3 && $1 =~ ^[1-9][0-9]*$ ]] || fail "usage: $0 SHARDS OUT.csv --set SET [flags]..."
shards=$1 out=$2 folder=${2%.csv}-shards
shift 2
program=$(command -v "${QNBENCH:-qnbench}") || fail "${QNBENCH:-qnbench} is not found; set QNBENCH"
[[ ! -e $out || -d $folder ]] || fail "$out exists, and was not merged from $folder"
read -ra options <<<"${SLURM_OPTIONS:-}"
job=("$(dirname "$0")/slurm-job.sh" "$(realpath "$program")" "$folder" "$shards")
mkdir -p "$folder"

# With --parsable, sbatch prints ID or ID;CLUSTER.
array=$(sbatch --parsable --job-name=qnbench --array="1-$shards" \
    --output="$folder/%a-of-$shards.log" --open-mode=append \
    ${options[@]+"${options[@]}"} "${job[@]}" run "$@")
# afterany, because a shard exits with 1 if a single run ends in an error. The merge names any gaps.
merge=$(sbatch --parsable --job-name=qnbench-merge --dependency="afterany:${array%;*}" \
    --output="$folder/merge.log" \
    ${options[@]+"${options[@]}"} "${job[@]}" merge "$out")
echo "Job ${array%;*} runs $shards shards; job ${merge%;*} then writes $out and $folder/merge.log."
