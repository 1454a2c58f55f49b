#!/usr/bin/env bash
# Runs a command against a private Slurm of one node on 127.0.0.1, and waits for the jobs it queues:
#     pipelines/with-slurm.sh runs/quick/submit.sh
# It needs munge, slurmctld, slurmd and slurm-client, and touches no Slurm that the machine may have.
# SLURM_SETTINGS may hold more lines for slurm.conf, such as MaxArraySize=4.
set -eu -o pipefail
[[ $# -gt 0 ]] || { echo "usage: $0 COMMAND [ARGUMENT...]" >&2; exit 2; }
PATH=$PATH:/usr/sbin

# The daemons listen on the address of the machine's name, which on Debian may be 127.0.1.1.
address=$(getent ahostsv4 "$(uname -n)" | awk 'NR == 1 {print $1}') || true
if [[ $address != 127.* ]]; then
	echo "$0: Slurm would be open to the network: give $(uname -n) the address 127.0.0.1 in /etc/hosts" >&2
	exit 1
fi

home=$(mktemp -d /tmp/slurm.XXXXXX) # short, since it holds sockets
chmod 755 "$home"                   # as munged demands of its socket's folder
mkdir "$home/state" "$home/spool"
export SLURM_CONF=$home/slurm.conf
daemons=()

stop() {
	trap - EXIT
	if [[ ${#daemons[@]} -eq 3 ]]; then
		timeout 5 scancel --user="$(id -un)" || true
		timeout 10 bash -c 'while [[ -n $(squeue --noheader) ]]; do sleep 0.1; done' || true
	fi
	for ((i = ${#daemons[@]} - 1; i >= 0; i--)); do
		kill "${daemons[i]}" 2>/dev/null || true
		wait "${daemons[i]}" || true
	done
	rm -rf "$home"
}
trap stop EXIT
trap 'exit 130' INT TERM

# await COMMAND... repeats a test until it holds, or shows the daemons' logs.
await() {
	local deadline=$((SECONDS + 60))
	until "$@" 2>/dev/null; do
		if ((SECONDS > deadline)) || ! alive; then
			echo "$0: Slurm did not start" >&2
			tail -n 20 "$home"/*.log >&2
			exit 1
		fi
		sleep 0.1
	done
}
alive() { for pid in "${daemons[@]}"; do kill -0 "$pid" 2>/dev/null || return; done; }
controller_is_up() { grep -q 'Running as primary controller' "$home/slurmctld.log"; }
node_is_idle() { [[ $(sinfo --noheader --format=%t) == idle ]]; }

# Two ports below the range that Linux gives to clients, which no socket of this machine has.
in_use() { grep -qsi "$(printf ':%04x ' "$1")" /proc/net/tcp /proc/net/tcp6; }
port=$((20000 + RANDOM % 10000))
while in_use $port || in_use $((port + 1)); do port=$((port + 2)); done

cat >"$SLURM_CONF" <<END
ClusterName=private
SlurmctldHost=localhost($address)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthType=auth/munge
AuthInfo=socket=$home/munge.socket
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
DefMemPerCPU=500
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=node NodeHostname=localhost NodeAddr=$address CPUs=$(nproc) RealMemory=$(awk '/^MemTotal/ {print int($2 / 1024)}' /proc/meminfo)
PartitionName=main Nodes=node Default=YES
${SLURM_SETTINGS:-}
END

(umask 077 && head -c 128 /dev/urandom >"$home/munge.key")
munged --foreground --key-file="$home/munge.key" --socket="$home/munge.socket" \
	--pid-file="$home/munged.pid" --seed-file="$home/munged.seed" &>"$home/munged.log" &
daemons+=($!)
await test -S "$home/munge.socket"
slurmctld -D &>"$home/slurmctld.log" &
daemons+=($!)
await controller_is_up
slurmd -D -N node &>"$home/slurmd.log" &
daemons+=($!)
await node_is_idle

status=0
"$@" || status=$?
while alive && [[ -n $(squeue --noheader) ]]; do sleep 0.2; done
exit $status
