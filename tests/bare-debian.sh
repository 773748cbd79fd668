#!/usr/bin/env bash
# Proves the README's two commands on a clone of HEAD, in a minimal Debian made with debootstrap. Run as root:
#
#   tests/bare-debian.sh FOLDER [MIRROR]
set -euo pipefail
root=${1:?usage: $0 FOLDER [MIRROR]}
checkout=$(cd "$(dirname "$0")/.." && pwd)

[ ! -e "$root" ] || { echo "$root exists; name a new folder" >&2; exit 2; }
debootstrap --variant=minbase bookworm "$root" ${2:+"$2"} >/dev/null
cp /etc/hosts "$root/etc/hosts"
git clone --quiet "file://$checkout" "$root/penumbra"

# The mounts belong to a namespace of their own, so they end with it.
unshare --mount bash -euo pipefail -s "$root" <<'INSIDE'
mount --rbind /dev "$1/dev"
mount -t proc proc "$1/proc"
env -i HOME=/root PATH=/usr/sbin:/usr/bin chroot "$1" bash -c \
    'cd /penumbra && ./run.sh render earth -o earth.png && ./run.sh test' </dev/null
INSIDE
