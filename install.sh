#!/usr/bin/env bash
# Packs chub as a .NET tool and installs it: for this user, or into the folder that is given. It replaces an earlier install.
set -euo pipefail
root=$(cd "$(dirname "$0")" && pwd)
place=(--global)
[ $# -eq 0 ] || place=(--tool-path "$1")

rm -rf "$root/artifacts/package"
dotnet pack "$root/src/Client" -c Release
dotnet tool uninstall ChubMackerel "${place[@]}" >/dev/null 2>&1 || true
dotnet tool install ChubMackerel "${place[@]}" --source "$root/artifacts/package/release"
