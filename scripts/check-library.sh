#!/bin/bash
# Builds examples/calibrate.rs as a program of its own outside the workspace, with chipload as its
# one dependency, and runs it in an empty folder.
set -euo pipefail
root=$(realpath "$(dirname "$0")/..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target}

mkdir "$work/src" "$work/empty"
cp "$root/examples/calibrate.rs" "$work/src/main.rs"
cp "$root/Cargo.lock" "$work"
cat >"$work/Cargo.toml" <<TOML
[package]
name = "outside"
edition = "2024"

[dependencies]
chipload = { path = "$root", default-features = false }
TOML
# With the repository's profiles, the two builds share most of their dependencies.
sed -n '/^\[profile/,$p' "$root/Cargo.toml" >>"$work/Cargo.toml"
cargo build --quiet --manifest-path "$work/Cargo.toml"
(cd "$work/empty" && "$CARGO_TARGET_DIR/debug/outside" | grep calibrated && test -z "$(ls -A)")
