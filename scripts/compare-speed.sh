#!/bin/bash
# Times the same sweeps with two builds of chipload, in turns, and prints how much faster the second is.
#
# usage: scripts/compare-speed.sh OLD_CHIPLOAD NEW_CHIPLOAD
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
rounds=15

# Writes a job of 10^6 points for a material, a grade and the keys of [tool].
write_job() {
    cat >"$work/job.toml" <<END
material = "$1"
grade = "$2"
tool = { $3 }
[grid]
diameter = { from = 12, to = 20, levels = 10 }
vc = { from = 40, to = 140, levels = 25, scale = "log" }
ae = { from = 2, to = 12, levels = 10 }
fz = { from = 0.02, to = 0.12, levels = 20, scale = "log" }
ap = { from = 2, to = 16, levels = 20, scale = "log" }
END
}

nanoseconds() {
    rm -f "$work/sweep.h5"
    local start
    start=$(date +%s%N)
    "$1" sweep "$work/job.toml" --out "$work/sweep.h5" --threads 1 >/dev/null 2>&1
    echo $(($(date +%s%N) - start))
}

compare() {
    write_job "$3" "$4" "$5"
    for ((round = 0; round < rounds; round++)); do
        echo "$(nanoseconds "$1") $(nanoseconds "$2")"
    done | awk '{ print $1 / $2 }' | sort -n |
        awk -v name="$3, $5" '{ ratio[NR] = $1 } END { printf "%.2f (%.2f to %.2f)  %s\n", ratio[(NR + 1) / 2], ratio[1], ratio[NR], name }'
}

compare "$1" "$2" 12Kh18N10T R10 "teeth = 2, helix = 55, rake = 10, corner_radius = 2, vb_max = 0.1"
compare "$1" "$2" C45 coated-carbide "teeth = 4, corner_radius = 1"
compare "$1" "$2" C45 coated-carbide "teeth = 4"
