#!/usr/bin/env bash
# Runs one study on the nodes of a Slurm or PBS job, as an ordinary user.
#
#   sbatch --nodes=4 --time=2:00:00 batch-job.sh STUDY [OUT]
#   qsub -l select=4:ncpus=32 -l walltime=2:00:00 -v STUDY=study.toml,OUT=results batch-job.sh
#
# It makes certificates and a password for this job, starts Redis on the first node and a silo on every node, runs the study into OUT
# (by default STUDY-results) and stops them all. Its exit status is that of chub run. Redis's data stay in OUT.job until the results are
# written, so a job that ran out of time goes on from there when it is submitted again.
#
# The folder of OUT must be one that every node sees. CHUB and REDIS_SERVER name the programs if they are not on the PATH; Redis must
# have TLS. WORKERS is the number of fits at once on each node, by default the job's cores there. The three ports from PORT on must be free.
#
#SBATCH --job-name=chub
#SBATCH --exclusive
#SBATCH --signal=B:TERM@60
#PBS -N chub
#PBS -V
#PBS -j oe
#PBS -l place=scatter:excl
set -euo pipefail

fail() { echo "error: $1" >&2; exit 2; }

if [ -n "${SLURM_JOB_ID:-}" ]; then
  job=$SLURM_JOB_ID
  mapfile -t nodes < <(scontrol show hostnames "$SLURM_JOB_NODELIST")
  start_on() { exec srun --nodes=1 --ntasks=1 --nodelist="$1" --overlap --whole --cpu-bind=none "${@:2}"; }
elif [ -n "${PBS_NODEFILE:-}" ]; then
  job=${PBS_JOBID%%[!0-9]*}
  cd "$PBS_O_WORKDIR"
  mapfile -t nodes < <(awk '!seen[$0]++' "$PBS_NODEFILE")
  start_on() { exec pbsdsh -n "$(awk -v node="$1" '$0 == node { print NR - 1; exit }' "$PBS_NODEFILE")" -- "${@:2}"; }
else
  fail "this is a batch job. Submit it with sbatch or qsub."
fi

study=${1:-${STUDY:-}}
[ -f "$study" ] || fail "there is no study file \"$study\". Give its path after the script's, or under PBS with -v STUDY=PATH."
out=${2:-${OUT:-${study%.*}-results}}
chub=$(command -v "${CHUB:-chub}") || fail "chub is not on the PATH. Set CHUB to its path."
chub=$(realpath "$chub")
redis=$(command -v "${REDIS_SERVER:-redis-server}") || fail "redis-server is not on the PATH. Set REDIS_SERVER to its path."
port=${PORT:-$((20000 + job % 3000 * 3))}
"$chub" check "$study" --quick >/dev/null

state=$(realpath -m "${out%/}.job")
mkdir -p "$state"
chmod 700 "$state"
exec 9>"$state/lock"
flock --nonblock --conflict-exit-code 75 9 || [ $? -ne 75 ] || fail "another job is using $state. Wait for it, or give another OUT."

# Other users of the nodes can reach the ports, so everything has mutual TLS, and Redis a password too.
rm -rf "$state/certs" "$state/stop"
"$chub" certs "$state/certs" --host "${nodes[0]}" 2>/dev/null || fail "chub certs could not write in $state."
rm -r "$state/certs/authority"
head -c 24 /dev/urandom | od -An -tx1 | tr -d ' \n' >"$state/redis-password"
export CHUB_REDIS_PASSWORD_FILE=$state/redis-password
address=rediss://${nodes[0]}:$port

cat >"$state/redis.conf" <<END
bind ${nodes[0]}
port 0
tls-port $port
tls-cert-file certs/redis/tls.crt
tls-key-file certs/redis/tls.key
tls-ca-cert-file certs/redis/ca.crt
requirepass $(<"$state/redis-password")
appendonly yes
appendfsync everysec
auto-aof-rewrite-min-size 1gb
rdbcompression no
save ""
maxmemory-policy noeviction
END

# What each node runs. It starts its silo again if that ends, and drains it when the file "stop" appears: schedulers pass on signals in
# different ways, and some kill at once.
{
  echo '#!/usr/bin/env bash'
  declare -p state chub address port CHUB_REDIS_PASSWORD_FILE
  for name in DOTNET_ROOT WORKERS; do [ -z "${!name:-}" ] || declare -p "$name"; done
  cat <<'END'
until [ -e "$state/stop" ]; do
  "$chub" silo --redis "$address" --tls "$state/certs/silo" --address "$1" --port $((port + 1)) --gateway-port $((port + 2)) \
    --dashboard-port 0 ${WORKERS:+--workers "$WORKERS"} 2>>"$state/silo-$1.log" &
  while kill -0 $! 2>/dev/null && [ ! -e "$state/stop" ]; do sleep 1; done
  kill $! 2>/dev/null
  wait $!
  [ $? -ne 2 ] || { echo "The silo on $1 refused its settings: $(tail -n 2 "$state/silo-$1.log")" >&2; exit 2; }
done
END
} >"$state/node.sh"

pids=()
# Silos drain first, while Redis can still take their outcomes.
# shellcheck disable=SC2317 # It is called by the trap.
stop() {
  trap '' TERM INT
  touch "$state/stop"
  [ -z "${client_pid:-}" ] || kill "$client_pid" 2>/dev/null || true
  for pid in ${pids[@]+"${pids[@]}"}; do wait "$pid" || true; done
  kill "$redis_pid" 2>/dev/null || true
  wait
  if [ -n "${is_written:-}" ]; then rm -rf "$state"; else echo "Submit the job again to go on. Its logs are in $state." >&2; fi
}

(cd "$state" && exec "$redis" ./redis.conf) >"$state/redis.log" 2>&1 9>&- &
redis_pid=$!
trap stop EXIT
trap 'exit 1' TERM INT
until grep -q 'Ready to accept' "$state/redis.log"; do
  kill -0 "$redis_pid" 2>/dev/null || fail "Redis did not start: $(tail -n 3 "$state/redis.log")"
  sleep 0.2
done

for node in "${nodes[@]}"; do
  start_on "$node" /bin/bash "$state/node.sh" "$node" 9>&- &
  pids+=($!)
done

# The id is always the same, so that the stored outcomes are found even after an edit. That needs the last job's study to be cancelled.
cluster=(--redis "$address" --tls "$state/certs/client" --timeout 180)
run() {
  "$chub" "$@" "${cluster[@]}" 9>&- &
  client_pid=$!
  status=0
  wait "$client_pid" || status=$?
  client_pid=
}
[ ! -e "$state/submitted" ] || run cancel job 2>/dev/null
touch "$state/submitted"
run run "$study" --out "$out" --id job
[ "$status" -ne 0 ] && [ "$status" -ne 3 ] || is_written=yes
exit "$status"
