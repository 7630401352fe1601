#!/usr/bin/env bash
# Unpacks Debian's Rust and its source at $1, to type-check for targets that rustup has not added.
set -euo pipefail
mkdir -p "$1/debs"
cd "$1/debs"

packages=(rustc-web cargo-web rust-web-src libstd-rust-web-dev)
needs() { apt-cache depends --important "$@" | awk '$1 == "Depends:" && $2 ~ /^lib/ { print $2 }'; }
mapfile -t libstd < <(needs rustc-web libstd-rust-web-dev | grep "^libstd-rust" | sort -u)
# Libraries that the host lacks are unpacked too, so nothing is installed.
mapfile -t wanted < <(needs rustc-web cargo-web "${libstd[@]}" | sort -u)
mapfile -t lacking < <(apt-get install -s --no-upgrade --no-install-recommends "${wanted[@]}" | awk '$1 == "Inst" && $2 ~ /^lib/ && $3 !~ /^\[/ { print $2 }')
mapfile -t all < <(printf '%s\n' "${packages[@]}" "${libstd[@]}" "${lacking[@]}" | sort -u)
apt-get download -qq "${all[@]}"
for deb in *.deb; do dpkg -x "$deb" ..; done
cd ..
rm -r debs
