#!/usr/bin/env bash
# Installs Debian 13's Swift in a chroot at $1, which leaves the host's libc as it is. Needs root.
set -euo pipefail
root=$1
export DEBIAN_FRONTEND=noninteractive

# shellcheck disable=SC2016
mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | head -1)
debootstrap --variant=minbase trixie "$root" "$mirror"
# The host's way to the mirror, such as a proxy, is the chroot's too.
apt-config dump | grep -i '^Acquire::http' >"$root/etc/apt/apt.conf.d/90host" || true
chroot "$root" sh -ec 'apt-get update -qq
apt-get install -y -qq --no-install-recommends -o Dpkg::Options::=--force-unsafe-io \
    swiftlang swiftlang-dev libc6-dev libstdc++-14-dev
apt-get clean'
