#!/usr/bin/env bash
# Builds everything, with the analyzers and with warnings as errors, and runs the tests.
# Those with the trait Speed=slow are left out, unless the first argument is --slow.
# Other arguments go to the test runner, and then alone choose the tests, as in: ./test.sh --filter-class '*BandTests'
# A test that lacks a program which could not be installed is skipped by name, with the reason.
set -euo pipefail
cd "$(dirname "$0")"

left_out=(--filter-not-trait Speed=soak --filter-not-trait Speed=slow)
needs=(cluster)
if [ "${1:-}" = --slow ]; then
  left_out=(--filter-not-trait Speed=soak)
  needs+=(namespaces)
  shift
fi

.ci/programs
dotnet build -c Release -p:ChubStrict=true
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
run=(dotnet test --test-modules "$tests/ChubMackerel.Tests.dll" "${left_out[@]}")
pids=()
for need in "${needs[@]}"; do
  "${run[@]}" --filter-trait "Needs=$need" >"artifacts/$need-tests.log" 2>&1 &
  pids+=($!)
done
status=0
nice -n 5 "${run[@]}" --filter-not-trait Needs=cluster --filter-not-trait Needs=namespaces || status=$?
for pid in "${pids[@]}"; do wait "$pid" || status=$?; done
for need in "${needs[@]}"; do cat "artifacts/$need-tests.log"; done
exit "$status"
