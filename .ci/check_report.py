#!/usr/bin/env python3
"""Opens every command's report in headless Chromium, and checks what only a browser can.

Usage: .ci/check_report.py PATH_TO_CHIPLOAD [--keep FOLDER]

With --keep, the reports stay in FOLDER, each with a screenshot and as it prints.
"""

import argparse
import base64
import json
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from chromium import Chromium

REPOSITORY = Path(__file__).resolve().parent.parent
MARKUP = "<script>window.injected=1</script>"
COMMANDS = {
    "cut": "cut configs/reference.toml --grade R10 --units inch",
    "markup": "cut --material markup.toml --diameter 10 --teeth 4 --vc 150 --fz 0.06 --ap 8 --ae 3",
    "fit": "fit data/cgi450_contact.csv",
    "fit_all": "fit data/k1045.csv --model all",
    "wear": "wear data/cgi450_wear.csv --vb-max 0.3",
    "calibrate": "calibrate configs/cgi450_three_tests.csv --job configs/cgi450.toml",
    "optimize": "optimize configs/pocket.toml --objective cost",
    "cost": "cost configs/turning.toml --life 15",
    "compare": "compare configs/pocket.toml configs/pocket_coated.toml",
    "compare_tests": "compare data/cgi450.csv --job configs/cgi450.toml",
    "program": "program configs/bracket.nc --job configs/bracket.toml --rewrite new.nc",
    "lobes": "lobes configs/chatter.toml",
    "forecast": "forecast configs/plate_mill.toml",
}

# Pairs of texts in one chart that overlap, and texts that leave their chart.
MISPLACED_LABELS = """
[...document.querySelectorAll("figure > svg")].flatMap((svg) => {
  const frame = svg.getBoundingClientRect();
  const texts = [...svg.querySelectorAll("text")].map((text) => [text.textContent, text.getBoundingClientRect()]);
  const overlap = (a, b) => a.left + 1 < b.right && b.left + 1 < a.right && a.top + 2 < b.bottom && b.top + 2 < a.bottom;
  const outside = (a) => a.left < frame.left || a.right > frame.right || a.top < frame.top || a.bottom > frame.bottom;
  return texts.flatMap(([text, box], index) => [
    ...(outside(box) ? [`"${text}" leaves its chart`] : []),
    ...texts.slice(0, index).filter((other) => overlap(box, other[1])).map(([other]) => `"${text}" touches "${other}"`),
  ]);
})
"""
# The middle of the star on the first chart, which a map draws on its optimum.
STAR = """
(() => {
  const star = document.querySelector("figure .star");
  star.scrollIntoView({ block: "center" });
  const box = star.getBoundingClientRect();
  return { x: box.x + box.width / 2, y: box.y + box.height * 0.553 };
})()
"""


def page_faults(browser: Chromium, page: Path) -> Iterator[str]:
    browser.open(page.resolve().as_uri())
    if not browser.evaluate("document.querySelector('.answers .value') && document.querySelector('figure > svg') && true"):
        yield "no answer, or no chart"
    yield from browser.evaluate(MISPLACED_LABELS)
    if browser.evaluate("window.injected || document.scripts.length != 1"):
        yield "a name ran as a script"
    if page.stem == "markup" and MARKUP not in browser.evaluate("document.body.innerText"):
        yield "the material's name is not shown as written"


def pointer_faults(browser: Chromium, optimum: dict[str, Any]) -> Iterator[str]:
    """Over the optimum, the read-out must give the command's own figures."""
    browser.call("Input.dispatchMouseEvent", type="mouseMoved", **browser.evaluate(STAR))
    text = browser.evaluate("document.querySelector('#read-out:not([hidden])')?.textContent") or ""
    for name, key in [("vc", "vc_m_min"), ("fz", "fz_mm"), ("life", "life_min"), ("Ra", "ra_um")]:
        shown = re.search(rf"{name}: ([\d.]+)", text)
        if not shown or abs(float(shown[1]) / optimum[key] - 1) > 0.03:
            yield f"the read-out {text!r} does not give {name} {optimum[key]}"


def save_pictures(browser: Chromium, page: Path) -> None:
    browser.open(page.resolve().as_uri())
    pictures = {
        ".png": browser.call("Page.captureScreenshot", captureBeyondViewport=True),
        ".pdf": browser.call("Page.printToPDF"),
    }
    for suffix, picture in pictures.items():
        page.with_suffix(suffix).write_bytes(base64.b64decode(picture["data"]))


def write_reports(binary: Path, folder: Path) -> dict[Path, dict[str, Any] | None]:
    """Each report, with the optimum on its first map if it has one."""

    def run(line: str) -> str:
        return subprocess.run([binary, *shlex.split(line)], cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout

    for name in ("configs", "data"):
        shutil.copytree(REPOSITORY / name, folder / name, dirs_exist_ok=True)
    card = re.sub(r"(?m)^name = .*", f'name = "{MARKUP}"', run("materials C45"), count=1)
    (folder / "markup.toml").write_text(card)

    optima = [grade["optimum"] for grade in json.loads(run("run --out run --json"))["grades"]]
    reports = {folder / "run/report.html": max(optima, key=lambda optimum: optimum["mrr_cm3_min"])}
    for name, command in COMMANDS.items():
        document = json.loads(run(f"{command} --report {name}.html --json"))
        reports[folder / f"{name}.html"] = document if name == "optimize" else None
    return reports


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--keep", type=Path)
    arguments = parser.parse_args()
    failed = False
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder = arguments.keep or Path(scratch)
        reports = write_reports(arguments.binary.resolve(), folder)
        for chart in folder.rglob("*.svg"):
            ElementTree.parse(chart)
        browser = Chromium(Path(scratch) / "profile")
        try:
            for page, optimum in reports.items():
                faults = list(page_faults(browser, page))
                faults += pointer_faults(browser, optimum) if optimum else []
                faults += browser.faults(page.resolve().as_uri())
                print(f"{page.relative_to(folder)}: {'; '.join(faults) or 'ok'}")
                failed |= bool(faults)
                if arguments.keep:
                    save_pictures(browser, page)
        finally:
            browser.close()
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
