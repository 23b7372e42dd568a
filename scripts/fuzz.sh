#!/bin/bash
# Fuzzes the reader of NC programs with libFuzzer, guided by coverage. It needs a C++ compiler.
#
# usage: scripts/fuzz.sh SECONDS [FOLDER_OF_PROGRAMS...]
set -euo pipefail
root=$(realpath "$(dirname "$0")/..")
target=${CARGO_TARGET_DIR:-$root/target}/fuzz
host=$(rustc --print host-tuple)
coverage="-Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=4 -Cllvm-args=-sanitizer-coverage-inline-8bit-counters"
coverage+=" -Cllvm-args=-sanitizer-coverage-pc-table -Cllvm-args=-sanitizer-coverage-trace-compares"
RUSTFLAGS="$coverage -Cdebug-assertions" cargo build --quiet --release --manifest-path "$root/fuzz/Cargo.toml" \
    --target "$host" --target-dir "$target"
mkdir -p "$target/corpus"
"$target/$host/release/program" -max_total_time="$1" -max_len=600 -artifact_prefix="$target/" "$target/corpus" "${@:2}"
