#!/bin/bash
# A throwaway Slurm cluster of one node, for trying `chipload submit` on one machine.
#
#   scripts/slurm-local.sh start DIR && export SLURM_CONF=DIR/slurm.conf
#   scripts/slurm-local.sh stop DIR
#
# Needs root, and Debian's slurm-wlm and munge. All its state is in DIR, and its daemons listen on
# 127.0.0.1 alone: the controller on SLURM_LOCAL_PORT (default 26817), the node on the next port.
set -euo pipefail

fail() {
    echo "slurm-local: $*" >&2
    exit 1
}

write_config() {
    local host=$1 port=${SLURM_LOCAL_PORT:-26817}
    cat >"$SLURM_CONF" <<END
ClusterName=chipload
SlurmUser=root
AuthInfo=socket=$dir/munged.socket
MailProg=/bin/true

# Bind to the host's own address, not to every interface.
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))

StateSaveLocation=$dir/controller
SlurmctldPidFile=$dir/slurmctld.pid
SlurmctldLogFile=$dir/slurmctld.log
SlurmdSpoolDir=$dir/node
SlurmdPidFile=$dir/slurmd.pid
SlurmdLogFile=$dir/slurmd.log

# No control groups, which a container may not offer. Tasks share the node by CPU.
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1

NodeName=$host NodeAddr=127.0.0.1 CPUs=$(nproc)
PartitionName=local Nodes=$host Default=YES
END
}

start() {
    local host address
    host=$(hostname -s)
    address=$(getent ahostsv4 "$host" | awk 'NR == 1 { print $1 }') || true
    [[ $address == 127.0.0.1 ]] ||
        fail "the daemons would bind to the address of $host, which is not 127.0.0.1"
    [[ -z $(running slurmctld) ]] || fail "a cluster is running in $dir already"

    mkdir -p "$dir/controller" "$dir/node"
    write_config "$host"
    trap stop EXIT
    mungekey --create --force --keyfile="$dir/munged.key"
    munged --socket="$dir/munged.socket" --key-file="$dir/munged.key" \
        --seed-file="$dir/munged.seed" --pid-file="$dir/munged.pid" --log-file="$dir/munged.log"
    slurmctld -c
    slurmd
    local deadline=$((SECONDS + 60))
    until [[ $(timeout 5 sinfo --noheader --format=%T 2>/dev/null) == idle ]]; do
        ((SECONDS < deadline)) || fail "the node did not come up; see the logs in $dir"
        sleep 0.5
    done
    trap - EXIT
}

# The process id in a daemon's file, if that process is still the daemon.
running() {
    local pid
    pid=$(cat "$dir/$1.pid" 2>/dev/null) || return 0
    if [[ $(cat "/proc/$pid/comm" 2>/dev/null) == "$1" ]]; then echo "$pid"; fi
}

stop() {
    local daemon pid
    for daemon in slurmd slurmctld munged; do
        pid=$(running "$daemon")
        [[ -n $pid ]] || continue
        kill "$pid"
        timeout 15 tail --pid="$pid" --sleep-interval=0.1 -f /dev/null ||
            echo "slurm-local: $daemon ($pid) has not stopped yet" >&2
    done
}

[[ $# == 2 && $1 =~ ^(start|stop)$ ]] || fail "usage: $0 start|stop DIR"
dir=$(realpath -m "$2")
export SLURM_CONF=$dir/slurm.conf
"$1"
