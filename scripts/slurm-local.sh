#!/bin/bash
# Runs a command beside a real one-node Slurm, which is stopped afterwards.
#
#   scripts/slurm-local.sh COMMAND...
#
# Needs root, and Debian's slurm-wlm, munge and iproute2. Everything lives in private
# network and host-name namespaces that have only loopback, so it cannot meet a real
# cluster. SLURM_LOCAL_EXTRA holds more lines for slurm.conf, and SLURM_LOCAL_SCHEDULER
# more of its SchedulerParameters.
set -euo pipefail

if [ -z "${SLURM_LOCAL_DIR:-}" ]; then
  SLURM_LOCAL_DIR=$(mktemp -d /tmp/slurm.XXXXXX) exec unshare --net --uts "$0" "$@"
fi
dir=$SLURM_LOCAL_DIR
export SLURM_CONF=$dir/slurm.conf
daemons=()

# await SECONDS COMMAND... repeats a command until it succeeds, and fails if that takes too long.
await() {
  local end=$((SECONDS + $1))
  shift
  until "$@"; do
    ((SECONDS < end)) || return 1
    sleep 0.05
  done
}
node_is_idle() { [ "$(timeout 2 sinfo -h -o %t 2>/dev/null)" = idle ]; }
queue_is_empty() { [ -z "$(timeout 2 squeue -h 2>/dev/null)" ]; }

# spawn starts a daemon in its foreground mode. It stays our child, so its pid cannot pass to
# another process before we stop it.
spawn() {
  "$@" </dev/null >"$dir/$1.log" 2>&1 &
  daemons=("$!" "${daemons[@]}")
}

stop() {
  timeout 5 scancel -p main 2>/dev/null || true
  await 20 queue_is_empty || echo "slurm-local: jobs are still listed" >&2
  for daemon in "${daemons[@]}"; do
    kill "$daemon" 2>/dev/null || true
    wait "$daemon" || true
  done
  rm -rf "$dir"
}
trap stop EXIT

fail() {
  echo "slurm-local: $1" >&2
  tail -n 8 "$dir"/*.log >&2
  exit 1
}

# Slurm's getaddrinfo fails while 127.0.0.1 is the only IPv4 address, and its daemons
# bind to whatever the host name resolves to.
ip link set lo up
ip addr add 127.0.0.2/8 dev lo
hostname localhost

chmod 755 "$dir"
mkdir "$dir/state" "$dir/spool"
mungekey -c -k "$dir/munge.key"
cat >"$SLURM_CONF" <<CONF
ClusterName=local
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$dir/munge.sock,cred_expire=5
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/affinity
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1${SLURM_LOCAL_SCHEDULER:+,$SLURM_LOCAL_SCHEDULER}
ReturnToService=2
KillWait=5
${SLURM_LOCAL_EXTRA:-}
NodeName=n1 NodeHostname=localhost NodeAddr=127.0.0.1 $(slurmd -C | sed -n '1s/^[^ ]* //p')
PartitionName=main Nodes=n1 Default=YES State=UP
CONF

spawn munged -F -S "$dir/munge.sock" --key-file="$dir/munge.key" --pid-file="$dir/munged.pid" \
  --seed-file="$dir/munge.seed" --origin=127.0.0.1
await 10 test -S "$dir/munge.sock" || fail "munged did not start"
spawn slurmctld -D -c
spawn slurmd -D -N n1
await 30 node_is_idle || fail "the node did not become idle"
"$@"
