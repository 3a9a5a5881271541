#!/bin/bash
# Runs the chains of a prepared session, one to each task of a job array:
#
#     sbatch --array=0-31 chains.sbatch SESSION [FLAGS OF RESUME]
#
# A task exits with 0 only if its chain has finished. ESPALIER names the program, if it is not on PATH.
#
#SBATCH --job-name=espalier
#SBATCH --cpus-per-task=1
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@300
#SBATCH --requeue
#SBATCH --open-mode=append

set -u
espalier=${ESPALIER:-espalier}
session=${1:?give the folder of a session}
shift
chain=${SLURM_ARRAY_TASK_ID:?submit this with --array, one task for each chain}
unfinished=75

# A shell runs its traps only between commands, so the runner goes in the background. Without the
# trap for TERM the shell would end at once, and Slurm would kill the runner before it had saved.
"$espalier" resume "$session" --chain "$chain" --threads "${SLURM_CPUS_PER_TASK:-1}" "$@" &
runner=$!
out_of_time=
trap 'out_of_time=yes; kill -TERM "$runner" 2>/dev/null' USR1
trap 'kill -TERM "$runner" 2>/dev/null' TERM

# A trap ends a wait early.
while kill -0 "$runner" 2>/dev/null; do wait "$runner"; done
wait "$runner"
code=$?
# 143 is a runner that got the signal before it had taken its chain.
if ((code != 0 && code != 143)); then exit "$code"; fi

# A runner that has saved and stopped exits with 0 too, so ask the session.
finished="\"chain\":$chain,\"state\":\"finished\""
if [[ $("$espalier" status "$session" --json) == *"$finished"* ]]; then exit 0; fi

echo "Chain $chain is saved, but not finished." >&2
if [[ $out_of_time ]]; then scontrol requeue "${SLURM_ARRAY_JOB_ID}_$chain"; fi
exit "$unfinished"
