#!/usr/bin/env bash
# Builds everything and runs the tests. Arguments go to the test runner, as in: ./test.sh --filter-class '*BandTests'
# The outside programs that some tests use are installed first, where apt-get can do that without asking for a password.
# A test that still lacks something is skipped by name, with the reason.
set -euo pipefail
cd "$(dirname "$0")"

missing=()
for program in python3 redis-server chromium; do
  command -v "$program" >/dev/null || missing+=("$program")
done

if [ ${#missing[@]} -gt 0 ]; then
  as_root=(env DEBIAN_FRONTEND=noninteractive)
  [ "$(id -u)" -eq 0 ] || as_root=(sudo -n "${as_root[@]}")
  if command -v apt-get >/dev/null && "${as_root[@]}" true 2>/dev/null; then
    echo "Installing ${missing[*]}"
    "${as_root[@]}" apt-get update -qq || true
    for program in "${missing[@]}"; do
      "${as_root[@]}" apt-get install -y -qq --no-install-recommends "$program" >/dev/null || echo "Could not install $program."
    done
  else
    echo "Cannot install ${missing[*]} here. The tests that need them will be skipped."
  fi
fi

dotnet build -c Release
[ $# -eq 0 ] || exec dotnet test -c Release --no-build --project tests "$@"

# Where chub has been installed, a copy of the tests uses its assemblies: those are what users run, and they start sooner.
tests=artifacts/bin/Tests/release
if [ -n "${CHUB_INSTALLS:-}" ]; then
  rm -rf artifacts/installed-tests
  cp -R "$tests" artifacts/installed-tests
  tests=artifacts/installed-tests
  cp "$(dirname "$(readlink -f "$CHUB_INSTALLS/from-package/chub")")"/*.dll "$tests"
fi

# The cluster tests spend much of their time waiting. The others fill those gaps, at a lower priority.
run=(dotnet test --test-modules "$tests/ChubMackerel.Tests.dll")
"${run[@]}" --filter-trait Needs=cluster >artifacts/cluster-tests.log 2>&1 &
status=0
nice -n 5 "${run[@]}" --filter-not-trait Needs=cluster || status=$?
wait $! || status=$?
cat artifacts/cluster-tests.log
exit "$status"
