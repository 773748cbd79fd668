#!/bin/bash
# Starts a one-node Slurm, runs a command against it, and stops it. Needs root, and Debian's slurmctld,
# slurmd, slurm-client, munge and iproute2.
#
# It runs in a network namespace that has only loopback, with its own key and state, so it can neither be
# reached from outside nor meet a Slurm that the machine already has.
set -euo pipefail

(($#)) || {
    echo "usage: $0 COMMAND [ARGUMENT...]" >&2
    exit 2
}
if [[ -z ${IN_SLURM_NAMESPACE:-} ]]; then
    IN_SLURM_NAMESPACE=1 exec unshare --net --uts "$0" "$@"
fi
hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo # The resolver offers IPv4 only if there is an address besides 127.0.0.1.

state=$(mktemp -d)
chmod 755 "$state"
export SLURM_CONF=$state/slurm.conf
daemons=()

# Polls for up to 30 s.
await() {
    for _ in {1..150}; do
        "$@" && return
        sleep 0.2
    done
    echo "$0: gave up waiting for: $*" >&2
    tail -n 20 "$state"/*.log >&2
    return 1
}
node_is_idle() { [[ $(sinfo --noheader --format %t 2>/dev/null) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader 2>/dev/null) ]]; }

stop() {
    scancel --partition main 2>/dev/null || true
    await queue_is_empty || true
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    rm -rf "$state"
}
trap stop EXIT

cat >"$SLURM_CONF" <<CONF
ClusterName=penumbra
SlurmctldHost=localhost(127.0.0.1)
AuthType=auth/munge
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MailProg=/bin/true
NodeName=localhost NodeAddr=127.0.0.1 CPUs=$(nproc)
PartitionName=main Nodes=localhost Default=YES State=UP
CONF

mungekey --create --keyfile "$state/munge.key"
munged --foreground --key-file "$state/munge.key" --socket "$state/munge.socket" \
    --pid-file "$state/munged.pid" --seed-file "$state/munge.seed" &>"$state/munged.log" &
daemons+=($!)
await test -S "$state/munge.socket"
slurmctld -D &>"$state/slurmctld.log" &
daemons+=($!)
slurmd -D &>"$state/slurmd.log" &
daemons+=($!)
await node_is_idle

"$@"
