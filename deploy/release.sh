#!/usr/bin/env bash
# Makes an archive of chub that runs without .NET, with the notices of its libraries, and its checksum beside it.
# The same files are left unpacked in FOLDER/chub-RID, in place of any from before.
# Further arguments go to dotnet publish. With -p:PublishReadyToRun=false the archive is made sooner, and chub starts later.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
systems=(win-x64 osx-arm64 osx-x64 linux-x64 linux-arm64)

is_known=false
for each in "${systems[@]}"; do [ "$each" != "${1:-}" ] || is_known=true; done
if [ $is_known = false ] || [ -z "${2:-}" ]; then
  echo "Usage: $0 RID FOLDER, where RID is one of: ${systems[*]}" >&2
  exit 2
fi
mkdir -p -- "$2"
rid=$1 target=$(cd -- "$2" && pwd)
shift 2

published=$target/chub-$rid
rm -rf -- "$published"

# From the root, so that global.json chooses the SDK.
cd "$root"
dotnet publish src/Client -c Release --runtime "$rid" --self-contained --output "$published" "$@"
dotnet run -c Release --project tools/Archive -- "$published" artifacts/obj/Client/project.assets.json "$target"
