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
#SBATCH --signal=B:USR1@120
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
    dim='' previous=''
    for option; do
        [[ $previous != --dim && $option != --dim=* ]] || dim=${option#--dim=}
        previous=$option
    done
    [ -n "$dim" ] || refuse "a sweep of solve needs --dim"
    beta_c=$(awk -v line="$task" 'NR == line { sub(/\r$/, ""); print $1 }' "$list")
    [ -n "$beta_c" ] || refuse "line $task of $list holds no beta_c"
    name=d$dim-beta-c-$beta_c
    arguments=(solve --beta-c "$beta_c" --out "$out/$name.json" "$@")
    # A solution that an earlier try saved is the start of this one.
    [ ! -e "$out/$name.json" ] || arguments+=(--from "$out/$name.json")
    ;;
*) refuse "the kind of sweep is '$kind', but must be branch or solve" ;;
esac

mkdir -p "$out"
# A report exists only if the last run of its task has finished.
report=$out/$name.report.json
rm -f "$report"
output=$(mktemp)
trap 'rm -f "$output"' EXIT

saved_points() {
    echo "$out/$name"/point-*.json
}
points_at_start=$(saved_points)

# Slurm does not requeue at the time limit. A task that has saved nothing would repeat for ever.
near_the_time_limit() {
    if [ "$(saved_points)" = "$points_at_start" ]; then
        echo "note: the time limit is near and nothing new is saved; submit again with more --time" >&2
    else
        # For one of the tasks, SLURM_JOB_ID would name the whole array.
        scontrol requeue "${SLURM_ARRAY_JOB_ID}_$task" || echo "note: not requeued; submit again" >&2
    fi
}
trap 'near_the_time_limit; interrupted=yes' USR1
trap 'kill $(jobs -p) 2>/dev/null || true; exit 143' TERM INT

# Bash runs a trap at once only while it is in `wait`, which the signal then cuts short.
"$program" "${arguments[@]}" --threads "${SLURM_CPUS_PER_TASK:-1}" --json >"$output" &
interrupted=yes
while [ -n "$interrupted" ]; do
    interrupted='' status=0
    wait $! || status=$?
done
[ "$status" -eq 0 ] || exit "$status"
cat "$output" >"$report.partial"
mv "$report.partial" "$report"
