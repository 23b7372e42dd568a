#!/usr/bin/env python3
"""Checks with LinuxCNC's rs274 that a rewritten program has the same path as its original.

Usage: .ci/check_rewrite.py PATH_TO_CHIPLOAD [FOLDER_OF_OUTSIDE_PROGRAMS]

It needs `rs274` on the PATH. The jobs state an invented stock for each program.
"""

import json
import math
import re
import subprocess
import sys
import tempfile
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parent.parent
CALLS = re.compile(r"(STRAIGHT_FEED|STRAIGHT_TRAVERSE|ARC_FEED|SET_SPINDLE_SPEED|USE_LENGTH_UNITS|SELECT_PLANE|SET_FEED_RATE)\((.*)\)")
# rs274 prints four decimals.
TOLERANCE = 2e-4
ALUMINIUM = 'material = "6061"\ncut.coolant = "flood"\n'
OUTSIDE_JOBS = {
    "linuxcnc_fusion_adaptive.ngc": ALUMINIUM + "tool.teeth = 3\nstock = { min = [14, 183, 0], max = [103, 283, 28.1] }",
    "hurco_mastercam_nist_plate2.nc": ALUMINIUM + "tool.teeth = 3\nstock = { min = [-1, -77, -12.7], max = [127.5, 1, 0] }",
}

Call = tuple[str, str]


def calls(program: Path, folder: Path) -> list[Call]:
    tools = folder / "tools.tbl"
    tools.write_text("".join(f"T{number} P{number} D0\n" for number in range(1, 50)))
    output = subprocess.run(["rs274", "-g", "-t", tools, program], cwd=folder, check=True, capture_output=True, text=True, stdin=subprocess.DEVNULL)
    return CALLS.findall(output.stdout)


def end_of(call: Call) -> list[float]:
    numbers = [float(number) for number in call[1].split(",")]
    return [*numbers[:2], numbers[5]] if call[0] == "ARC_FEED" else numbers[:3]


def off_line(point: list[float], start: list[float], end: list[float]) -> float:
    """The distance from a point to the line between two others."""
    along = sum((p - s) * (e - s) for p, s, e in zip(point, start, end, strict=True)) / math.dist(start, end) ** 2
    return math.dist(point, [s + min(max(along, 0), 1) * (e - s) for s, e in zip(start, end, strict=True)])


def check_same_path(before: list[Call], after: list[Call]) -> None:
    """Every call must be the same, except that a straight feed may have further points on its line."""
    assert before != after, "no feed has changed"
    rest = (call for call in after if call[0] != "SET_FEED_RATE")
    position = [0.0, 0.0, 0.0]
    for old in (call for call in before if call[0] != "SET_FEED_RATE"):
        while (new := next(rest)) != old:
            assert old[0] == new[0] == "STRAIGHT_FEED" and off_line(end_of(new), position, end_of(old)) < TOLERANCE, (old, new)
        if "FEED" in old[0] or "TRAVERSE" in old[0]:
            position = end_of(old)
    assert next(rest, None) is None


def main() -> None:
    binary = Path(sys.argv[1]).resolve()
    jobs = {REPOSITORY / "configs/bracket.nc": (REPOSITORY / "configs/bracket.toml").read_text()}
    jobs |= {Path(folder).resolve() / name: job for folder in sys.argv[2:] if Path(folder).is_dir() for name, job in OUTSIDE_JOBS.items()}
    for program, job in jobs.items():
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            (folder / "job.toml").write_text(job)
            command: list[str | Path] = [binary, "program", program, "--job", "job.toml", "--rewrite", "new.nc", "--json"]
            report = json.loads(subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE).stdout)
            check_same_path(calls(program, folder), calls(folder / "new.nc", folder))
        new = report["rewritten"]
        print(f"{program.name}: the same path; {report['feed_time_min']:.2f} to {new['feed_time_min']:.2f} min; {len(new['dangers'])} dangers remain")
        for tools in zip(report["tools"], new["tools"], strict=True):
            if tools[0]["parts_per_tool"]:
                peaks, parts = (" to ".join(f"{tool[key]:.0f}" for tool in tools) for key in ("force_peak_n", "parts_per_tool"))
                print(f"  tool {tools[0]['number']}: peak force {peaks} N, parts per tool {parts}")


if __name__ == "__main__":
    main()
