#!/usr/bin/env bash
# Runs its arguments beside a Slurm cluster of one node, whose files are all in the working folder.
# Start it as root, in namespaces of its own for the network and the processes. The cluster then has
# loopback only, and ends with this script.
set -euo pipefail

ip link set lo up
# Slurm resolves names with AI_ADDRCONFIG, which finds none while 127.0.0.1 is the only address.
ip address add 127.0.0.2/8 dev lo
mkdir slurm slurm/state slurm/spool
export SLURM_CONF=$PWD/slurm/slurm.conf
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmUser=root
# A requeued task waits until its old credential has expired.
AuthInfo=socket=$PWD/slurm/munge.socket,cred_expire=10
StateSaveLocation=$PWD/slurm/state
SlurmdSpoolDir=$PWD/slurm/spool
SlurmctldPidFile=$PWD/slurm/slurmctld.pid
SlurmdPidFile=$PWD/slurm/slurmd.pid
SlurmctldLogFile=$PWD/slurm/slurmctld.log
SlurmdLogFile=$PWD/slurm/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MailProg=/bin/true
SelectType=select/cons_tres
SchedulerParameters=sched_interval=2
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmdParameters=config_overrides
NodeName=node NodeHostname=$(hostname -s) NodeAddr=127.0.0.1 CPUs=4 RealMemory=16384
PartitionName=all Nodes=node Default=YES
END
mungekey --keyfile slurm/munge.key
munged --force --key-file "$PWD/slurm/munge.key" --socket "$PWD/slurm/munge.socket" --pid-file "$PWD/slurm/munge.pid" \
    --log-file "$PWD/slurm/munge.log" --seed-file "$PWD/slurm/munge.seed"
slurmctld
slurmd -N node
until [ "$(sinfo --noheader --format=%T)" = idle ]; do sleep 1; done
"$@"
