#!/usr/bin/env bash
# enter.sh ROOT CHECKOUT TARGET FOLDER COMMAND...: runs a command in a chroot, in FOLDER. The checkout,
# the build folder and /tmp keep their paths. Start it under `unshare -m`, so that no mount outlives it.
set -euo pipefail
root=$1 folder=$4
for shared in /proc /dev /tmp "$2" "$3"; do
    mkdir -p "$root$shared"
    mount --rbind "$shared" "$root$shared"
done
shift 4
exec chroot "$root" env -C "$folder" -u TMPDIR PATH=/usr/bin:/bin HOME=/root LC_ALL=C.UTF-8 "$@"
