#!/usr/bin/env bash
# A Slurm job array: one dimension, or one beta_c, a task. See docs/slurm.md.
#
#   sbatch --array=5-10 scripts/sweep.sbatch branch OUT --to-lambda 1e12 --digits 24
#   sbatch --array=1-40 scripts/sweep.sbatch solve OUT LIST --dim 5 --digits 40
#
#SBATCH --job-name=blackstring
#SBATCH --cpus-per-task=2
#SBATCH --mem=4G
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

refuse() {
    echo "error: $1" >&2
    exit 2
}

program=${BLACKSTRING:-blackstring}
task=${SLURM_ARRAY_TASK_ID:-}
[ -n "$task" ] || refuse "submit this with sbatch --array"
[ $# -ge 3 ] || refuse "expected 'branch OUT OPTIONS' or 'solve OUT LIST OPTIONS'"
kind=$1 out=$2
shift 2

case $kind in
branch)
    name=d$task
    arguments=(branch --dim "$task" --out "$out/$name" "$@")
    ;;
solve)
    list=$1
    shift
    beta_c=$(awk -v line="$task" 'NR == line { sub(/\r$/, ""); print $1 }' "$list")
    [ -n "$beta_c" ] || refuse "line $task of $list holds no beta_c"
    name=beta-c-$beta_c
    arguments=(solve --beta-c "$beta_c" --out "$out/$name.json" "$@")
    # A solution that an earlier try saved is the start of this one.
    [ ! -e "$out/$name.json" ] || arguments+=(--from "$out/$name.json")
    ;;
*) refuse "the kind of sweep is '$kind', but must be branch or solve" ;;
esac

mkdir -p "$out"
# A report exists only if its task has finished.
report=$out/$name.report.json
"$program" "${arguments[@]}" --threads "${SLURM_CPUS_PER_TASK:-1}" --json >"$report.partial"
mv "$report.partial" "$report"
