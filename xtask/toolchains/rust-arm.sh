#!/usr/bin/env bash
# Makes at $1 a sysroot for Debian's Rust in $2, with its standard library for 64- and 32-bit ARM.
set -euo pipefail
mkdir -p "$1"/apt/{lists/partial,cache/archives/partial} "$1/lib/rustlib"
cd "$1/apt"
touch status

# With lists of its own, so that the machine gains no architecture.
private=(-qq -o "Dir::State::Lists=$PWD/lists" -o "Dir::Cache=$PWD/cache" -o "Dir::State::status=$PWD/status"
    -o APT::Sandbox::User=root -o APT::Architectures::=arm64 -o APT::Architectures::=armhf)
apt-get "${private[@]}" update
apt-get "${private[@]}" download libstd-rust-web-dev:arm64 libstd-rust-web-dev:armhf
for deb in *.deb; do dpkg -x "$deb" unpacked; done
cp -a unpacked/usr/lib/rustlib/*-linux-* ../lib/rustlib/
cd ..
rm -r apt
# The links to shared libraries lead nowhere, and programs are linked statically.
find lib -xtype l -delete
ln -s "$2/lib/rustlib/$(uname -m)-unknown-linux-gnu" lib/rustlib/
