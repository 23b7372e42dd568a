#!/bin/bash
# Installs chipload from the last commit, and from the archives of `cargo package`. Each binary must
# then perform the main job in an empty folder, with the same results.
set -euo pipefail
root=$(realpath "$(dirname "$0")/..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# Both builds share their dependencies with the repository's own.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target}

main_job() {
    mkdir "$work/$1/empty"
    (cd "$work/$1/empty" && ../bin/chipload run >/dev/null 2>&1 && test -s results/report.html)
    echo "installed from $1: the main job runs"
}

cargo install --quiet --git "file://$root" --rev "$(git -C "$root" rev-parse HEAD)" --locked --root "$work/git" chipload
main_job git

cargo package --quiet --manifest-path "$root/Cargo.toml" --workspace --exclude chipload-scoreboard --exclude chipload-python --no-verify --allow-dirty --target-dir "$work/built"
mkdir "$work/unpacked"
patches=()
for archive in "$work"/built/package/*.crate; do
    tar -xzf "$archive" -C "$work/unpacked"
    folder=$(basename "$archive" .crate)
    case ${folder%-*} in
    chipload) program=$work/unpacked/$folder ;;
    # The libraries are not in a registry, so their archives stand in for one.
    *) patches+=(--config "patch.crates-io.${folder%-*}.path='$work/unpacked/$folder'") ;;
    esac
done
cargo install --quiet --offline --path "$program" --root "$work/packages" "${patches[@]}"
main_job packages

cmp "$work"/{git,packages}/empty/results/sweep.csv
