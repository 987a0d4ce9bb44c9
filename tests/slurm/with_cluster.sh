#!/usr/bin/env bash
# with_cluster.sh FOLDER COMMAND...: run COMMAND beside a one-node Slurm whose state is in FOLDER.
# It all happens in a private network with loopback alone, so no job can reach anything else.
# Its processes are private too: Slurm runs as root and signals whole trees of processes, and it
# must find none but its own. When this script ends, however it ends, they all end with it.
set -euo pipefail
PATH="$PATH:/usr/sbin:/sbin"

if [ -z "${INSIDE_TEST_CLUSTER:-}" ]; then
    INSIDE_TEST_CLUSTER=1 exec unshare --net --mount-proc --pid --kill-child bash "$0" "$@"
fi
state="$1"
shift
host="$(hostname -s)"

ip link set lo up
ip address add 127.0.0.2/8 dev lo # Name look-ups want an address other than 127.0.0.1.
mkdir -p "$state"/{etc,state,spool} /etc/slurm
mount --bind "$state/etc" /etc/slurm # Snakemake's plugin drops SLURM_CONF before its inner srun.

cat >/etc/slurm/slurm.conf <<CONF
ClusterName=test
SlurmctldHost=$host(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$state/munge.sock
StateSaveLocation=$state/state
SlurmdSpoolDir=$state/spool
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
JobCompType=jobcomp/filetxt
JobCompLoc=$state/completed.txt
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SchedulerParameters=batch_sched_delay=0
MinJobAge=43200
ReturnToService=2
SlurmdParameters=config_overrides
NodeName=$host NodeAddr=127.0.0.1 CPUs=2 RealMemory=16000
PartitionName=test Nodes=ALL Default=YES MaxTime=INFINITE State=UP
CONF

daemons=()
stop() {
    timeout 10 scancel --user=root 2>/dev/null || true
    kill "${daemons[@]}" 2>/dev/null || true
    wait
}
trap stop EXIT

mungekey --create --keyfile="$state/munge.key"
munged --foreground --force --key-file="$state/munge.key" --socket="$state/munge.sock" \
    --pid-file="$state/munge.pid" --seed-file="$state/munge.seed" >"$state/munged.log" 2>&1 &
daemons+=($!)
for _ in $(seq 100); do [ -S "$state/munge.sock" ] && break || sleep 0.1; done
for daemon in slurmctld slurmd; do
    "$daemon" -D >"$state/$daemon.log" 2>&1 &
    daemons+=($!)
done

for _ in $(seq 60); do
    if [ "$(sinfo --noheader --format=%T 2>/dev/null)" = idle ]; then
        "$@"
        exit
    fi
    sleep 1
done
tail -n 20 "$state"/*.log >&2
echo "The test cluster did not start." >&2
exit 1
