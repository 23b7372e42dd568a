#!/usr/bin/env python3
"""Uses the page of `chipload serve` in headless Chromium, from the empty form to a saved job.

Usage: .ci/check_page.py PATH_TO_CHIPLOAD [FOLDER_FOR_SCREENSHOTS]
"""

import base64
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from chromium import Chromium

REPOSITORY = Path(__file__).resolve().parent.parent
MARKUP = "<script>window.injected=1</script><img src=x onerror=window.injected=1>"
TESTS = "vc\tfz\tlife\n90\t0.05\t210\n130\t0.06\t70\n170\t0.04\t38\n"
SCREENS = {"desktop": (1280, 860), "tablet": (820, 1180)}
PATIENCE_S = 60


class Page:
    """What a user can do and see."""

    def __init__(self, browser: Chromium) -> None:
        self.browser = browser

    def wait_for(self, condition: str) -> None:
        deadline = time.monotonic() + PATIENCE_S
        while not self.browser.evaluate(f"Boolean({condition}) && !document.body.classList.contains('busy')"):
            assert time.monotonic() < deadline, f"{condition}\n{self.text('body')}"
            time.sleep(0.05)

    def run(self, script: str) -> Any:
        result = self.browser.evaluate(script)
        self.wait_for("true")
        return result

    def text(self, selector: str) -> str:
        return str(self.browser.evaluate(f"document.querySelector({json.dumps(selector)}).innerText"))

    def fill(self, selector: str, value: str, event: str = "new Event('input')") -> None:
        self.run(f"Object.assign(document.querySelector({json.dumps(selector)}), {{ value: {json.dumps(value)} }}).dispatchEvent({event})")

    def press(self, key: str, code: int, text: str = "") -> None:
        for kind in ("keyDown", "keyUp"):
            self.browser.call("Input.dispatchKeyEvent", type=kind, key=key, windowsVirtualKeyCode=code, text=text if kind == "keyDown" else "")
        self.wait_for("true")

    def drop(self, name: str, text: str, until: str) -> None:
        file = f"new File([{json.dumps(text)}], {json.dumps(name)})"
        self.run(f"{{ const dataTransfer = new DataTransfer(); dataTransfer.items.add({file}); document.dispatchEvent(new DragEvent('drop', {{ dataTransfer }})) }}")
        self.wait_for(f"document.body.innerText.includes({json.dumps(until)})")

    def figure(self, place: int) -> str:
        return self.text(f"#figures div:nth-child({place})")

    def rpm(self) -> float:
        return float(self.figure(1).split()[2])

    def screenshots(self, folder: Path | None, name: str) -> None:
        for screen, (width, height) in reversed(SCREENS.items()):
            self.browser.call("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=False)
            assert self.browser.evaluate("document.documentElement.scrollWidth <= innerWidth"), f"the page is wider than a {screen}"
            if folder:
                picture = self.browser.call("Page.captureScreenshot", captureBeyondViewport=name != "first")
                (folder / f"{name}-{screen}.png").write_bytes(base64.b64decode(picture["data"]))


def recommend_by_keyboard(page: Page) -> None:
    page.wait_for("document.querySelector('#error')?.textContent")
    page.fill("[name=material]", page.browser.evaluate("[...document.querySelector('[name=material]').options].find((one) => /4140/.test(one.text)).value"))
    page.run("document.querySelector('[name=hardness]').focus()")
    for value in ("10", "4"):
        page.press("Tab", 9)
        page.browser.call("Input.insertText", text=value)
    page.fill("[name=machine]", "vmc")
    assert "rpm" in page.figure(1) and "Recommended" in page.text("#summary")


def move_the_point(page: Page) -> None:
    recommended = page.rpm()
    box = page.browser.evaluate("document.querySelector('#ring').getBoundingClientRect().toJSON()")
    for kind, rise in (("mousePressed", 0), ("mouseMoved", 110), ("mouseReleased", 110)):
        page.browser.call("Input.dispatchMouseEvent", type=kind, button="left", x=box["x"] + 13, y=box["y"] + 13 - rise)
    page.wait_for("document.querySelector('.danger')")
    page.press("ArrowRight", 39)
    assert 1.03 < page.rpm() / recommended < 1.07 and "own point" in page.text("#summary")
    page.run("document.querySelector('#reset').focus()")
    page.press("Enter", 13, "\r")
    assert page.rpm() == recommended


def calibrate_and_save(page: Page, binary: Path, folder: Path) -> None:
    before = page.figure(5)
    page.fill("#tests", TESTS, "new InputEvent('input', { inputType: 'insertFromPaste' })")
    assert page.figure(5) != before, page.text("body")
    page.browser.call("Page.setDownloadBehavior", behavior="allow", downloadPath=str(folder))
    page.run("document.querySelector('#save').click()")
    deadline = time.monotonic() + PATIENCE_S
    while not (folder / "job.toml").exists() and time.monotonic() < deadline:
        time.sleep(0.05)
    best = json.loads(subprocess.run([binary, "optimize", folder / "job.toml", "--json"], check=True, stdout=subprocess.PIPE).stdout)
    assert best["calibrated"] and abs(best["rpm"] / page.rpm() - 1) < 0.005, best
    assert abs(best["feed_mm_min"] / float(page.figure(2).split()[2]) - 1) < 0.005, best


def switch_units_and_drop_files(page: Page) -> None:
    rpm = page.rpm()
    page.fill("#units", "inch", "new Event('change')")
    assert page.rpm() == rpm and "in/min" in page.figure(2)
    program = (REPOSITORY / "configs/bracket.nc").read_text().replace("(SLOT)", f"({MARKUP})")
    page.drop("<script>name.nc", program, until="<script>name.nc: ")
    assert MARKUP[:30] in page.text("#shown-text")
    page.drop("job.toml", f"material = '{MARKUP}'", until=MARKUP)
    assert not page.browser.evaluate("window.injected")


def main() -> None:
    binary, pictures = Path(sys.argv[1]).resolve(), Path(sys.argv[2]) if sys.argv[2:] else None
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch, subprocess.Popen([binary, "serve", "--port", "0"], stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            address, browser = server.stdout.readline().strip(), Chromium(Path(scratch) / "profile")
            try:
                browser.open(address)
                page = Page(browser)
                recommend_by_keyboard(page)
                page.screenshots(pictures, "first")
                move_the_point(page)
                calibrate_and_save(page, binary, Path(scratch))
                page.screenshots(pictures, "calibrated")
                switch_units_and_drop_files(page)
                assert not (faults := list(browser.faults(address))), faults
            finally:
                browser.close()
        finally:
            server.terminate()
    print("the page works")


if __name__ == "__main__":
    main()
