#!/usr/bin/env bash
# Starts Redis and N silos on this machine, on loopback only, and stops them all on Ctrl-C.
#
#   deploy/local-cluster.sh [SILOS [WORKERS_EACH [FOLDER]]]
#
# FOLDER keeps Redis's data and the logs, so studies outlive the script. A silo that dies is started again.
# CHUB names the program if it is not on the PATH. Silo i, from 0, adds i to each of the three ports below.
set -euo pipefail

silos=${1:-2}
workers=${2:-1}
folder=${3:-chub-cluster}
chub=${CHUB:-chub}
redis_port=${REDIS_PORT:-6380}
silo_port=${SILO_PORT:-11111}
gateway_port=${GATEWAY_PORT:-30000}
dashboard_port=${DASHBOARD_PORT:-8080}

fail() { echo "error: $1" >&2; exit 2; }
[[ $silos =~ ^[1-9][0-9]*$ && $workers =~ ^[1-9][0-9]*$ ]] || fail "usage: $0 [SILOS [WORKERS_EACH [FOLDER]]]"
command -v redis-server >/dev/null || fail "redis-server is not installed."
command -v "$chub" >/dev/null || fail "$chub is not on the PATH. Set CHUB to its path."
mkdir -p "$folder"

pids=()
start_silo() {
  "$chub" silo --redis "127.0.0.1:$redis_port" --workers "$workers" --port $((silo_port + $1)) \
    --gateway-port $((gateway_port + $1)) --dashboard-port $((dashboard_port + $1)) 2>>"$folder/silo-$1.log" &
  pids[$1]=$!
}

# Silos drain first, while Redis can still take their outcomes.
# shellcheck disable=SC2317 # It is called by the trap.
stop() {
  for pid in "${pids[@]}"; do kill "$pid" 2>/dev/null || true; done
  for pid in "${pids[@]}"; do wait "$pid" 2>/dev/null || true; done
  kill "$redis_pid" 2>/dev/null || true
  wait
}

# Job control gives each child a process group of its own, out of the reach of the terminal's Ctrl-C.
set -m
redis-server --bind 127.0.0.1 --port "$redis_port" --dir "$folder" --appendonly yes --save '' \
  --rdbcompression no --auto-aof-rewrite-min-size 1gb --maxmemory-policy noeviction >>"$folder/redis.log" 2>&1 &
redis_pid=$!
trap stop EXIT
trap 'exit 0' INT TERM
sleep 1
kill -0 "$redis_pid" 2>/dev/null || fail "Redis did not start. See $folder/redis.log, or set REDIS_PORT."
for ((i = 0; i < silos; i++)); do start_silo "$i"; done

echo "Run a study: chub run STUDY --redis 127.0.0.1:$redis_port" >&2
echo "Watch it:    http://127.0.0.1:$dashboard_port/" >&2
while kill -0 "$redis_pid" 2>/dev/null; do
  sleep 1 &
  wait $!
  for ((i = 0; i < silos; i++)); do
    kill -0 "${pids[i]}" 2>/dev/null && continue
    status=0
    wait "${pids[i]}" || status=$?
    [ "$status" -ne 2 ] || fail "silo $i refused its settings. See $folder/silo-$i.log."
    echo "Silo $i ended with status $status; starting it again." >&2
    start_silo "$i"
  done
done
fail "Redis has stopped. See $folder/redis.log."
