#!/usr/bin/env bash
# Makes the certificates and random passwords that compose.yaml and the Kubernetes manifests use.
#
#   deploy/make-secrets.sh FOLDER [--host NAME]...
set -euo pipefail
folder=${1:?usage: $0 FOLDER [--host NAME]...}
shift
umask 077

"${CHUB:-chub}" certs "$folder/certs" --host redis "$@"
for name in redis-password dashboard-password; do
  head -c 24 /dev/urandom | od -An -tx1 | tr -d ' \n' >"$folder/$name"
done
{ printf 'requirepass '; cat "$folder/redis-password"; echo; } >"$folder/redis-password.conf"
