#!/bin/bash
# Tries examples/slurm/chains.sbatch on a one-node Slurm of its own, which listens on loopback only.
#
#     sudo tests/slurm/trial.sh target/release/espalier
#
# Needs Debian's slurmctld, slurmd, slurm-client, munge, tmux, jq and iproute2. PORT moves its two ports.

set -euo pipefail
ESPALIER=$(realpath "${1:?give the path of the espalier binary}")
export ESPALIER

# Slurm listens on the address of the host's name, so the trial takes a name of its own.
if [[ $(hostname) != localhost ]]; then
    exec unshare --uts bash -c 'hostname localhost && exec "$@"' - "$0" "$@"
fi

batch=$(realpath "$(dirname "$0")/../../examples/slurm/chains.sbatch")
port=${PORT:-26817}
dir=$(mktemp -d)
cd "$dir"
export SLURM_CONF=$dir/slurm.conf XDG_STATE_HOME=$dir/workbench
daemons=()

screen() { tmux -S "$dir/tmux.sock" "$@"; }
fail() { echo "FAILED: $*" >&2; exit 1; }
await() {
    local deadline=$((SECONDS + 120))
    until "$@"; do
        ((SECONDS < deadline)) || fail "gave up waiting for: $*"
        sleep 0.3
    done
}
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }
clean_up() {
    local code=$?
    set +e
    screen kill-server 2>/dev/null
    timeout 10 scancel --user=root && (await queue_is_empty)
    kill "${daemons[@]}"
    wait
    if ((code == 0)); then rm -rf "$dir"; else echo "The logs are in $dir." >&2; fi
}
trap clean_up EXIT

chmod 711 .
mkdir state spool
cat >slurm.conf <<EOF
ClusterName=trial
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=root
# A requeued job is held until its credential has expired.
AuthInfo=socket=$dir/munge.sock,cred_expire=5
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4
PartitionName=trial Nodes=ALL Default=YES State=UP
EOF
(umask 077 && head -c 128 /dev/urandom >munge.key)
munged --foreground --force --socket="$dir/munge.sock" --key-file="$dir/munge.key" \
    --pid-file="$dir/munge.pid" --seed-file="$dir/munge.seed" &>munged.log &
daemons+=($!)
await test -S munge.sock
slurmctld -D &>slurmctld.log &
daemons+=($!)
slurmd -D -N localhost &>slurmd.log &
daemons+=($!)
listeners() { ss -Hltn "sport = :$port or sport = :$((port + 1))" | awk '{print $4}'; }
both_listen() { (($(listeners | wc -l) == 2)); }
await both_listen
if listeners | grep -v '^127\.'; then fail "Slurm listens beyond loopback"; fi
echo "$(sbatch --version) listens on" $(listeners)

echo "S -> S S | S S S | 'a' | 'b'" >g.pcfg
for _ in {1..10}; do echo "a b a a b b a b a a a b a b b a a b a b"; done >c.txt
train=(train mcmc g.pcfg c.txt --chains 3 --seed 11 --keep-samples --quiet)
# No chain can finish before it has been disturbed; the last array sets a total within reach.
"$ESPALIER" "${train[@]}" --session run --iterations 1000000000 --prepare

chain() { "$ESPALIER" status run --json | jq -r ".chains[$1].$2"; }
is() { [[ $(chain "$1" "$2") == "$3" ]]; }
advances() { is "$1" state running && ! is "$1" pid "$2" && (($(chain "$1" iteration) > $3)); }
job_shows() { [[ $(scontrol show job "$1") == *"$2"* ]]; }
pane_shows() { [[ $(screen capture-pane -p) =~ $1 ]]; }

array=$(sbatch --parsable --array=0-2 "$batch" run)
too_soon=$(sbatch --parsable --dependency="afterok:$array" --kill-on-invalid-dep=yes --wrap='touch too-soon')
for task in 0 1 2; do await advances "$task" null 0; done
screen new-session -d -x 120 -y 30 "$ESPALIER" watch run
await pane_shows "run +running.*leads of 3"
echo "ok: the array runs, and watch shows every chain"

old=("$(chain 0 pid)" "$(chain 1 pid)" "$(chain 2 pid)")
scancel --batch --signal=USR1 "${array}_0"
scontrol requeue "${array}_1"
kill -KILL "${old[2]}"
await is 0 reason signal
await is 1 reason signal
await job_shows "${array}_2" JobState=FAILED
is 2 state lost || fail "a killed chain is not lost"
scontrol requeue "${array}_2"
saved=("$(chain 0 iteration)" "$(chain 1 iteration)" 0)
for task in 0 1 2; do
    await advances "$task" "${old[task]}" "${saved[task]}"
    job_shows "${array}_$task" Restarts=1 || fail "task $task was not requeued"
done
echo "ok: tasks go on after the warning of a time limit, a requeue and SIGKILL"

scancel "${array}_1"
await job_shows "${array}_1" JobState=CANCELLED
is 1 reason signal || fail "a cancelled task did not save"
"$ESPALIER" stop run --quiet
await job_shows "${array}_0" ExitCode=75:0
await job_shows "$too_soon" JobState=CANCELLED
[[ ! -e too-soon ]] || fail "a dependent job ran on unfinished chains"
echo "ok: cancelled and stopped tasks save, and hold a dependent job back"

total=$(($("$ESPALIER" status run --json | jq .iteration) + 100))
array=$(sbatch --parsable --array=0-2 "$batch" run --iterations "$total")
sbatch --quiet --dependency="afterok:$array" --wrap='touch done'
"$ESPALIER" "${train[@]}" --session local --iterations "$total"
await test -e done
await pane_shows "run +finished"
results() {
    "$ESPALIER" export "$1" trace | cut -d, -f1,2,4-
    for task in 0 1 2; do
        "$ESPALIER" export "$1" samples --chain "$task"
        "$ESPALIER" export "$1" trees --chain "$task"
    done
}
results run >run.txt
results local >local.txt
cmp run.txt local.txt || fail "the result differs from a local run"
echo "ok: after $total iterations, traces, samples and trees equal those of a local run"
