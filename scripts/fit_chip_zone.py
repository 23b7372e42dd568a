#!/usr/bin/env python3
"""Fit a material card's six chip-zone constants to a table of orthogonal cuts.

    scripts/fit_chip_zone.py CHIPLOAD TABLE MATERIAL [flags of `chipload validate`]

Prints the constants, the errors of the fit, and the held-out errors when the cuts are split into
five interleaved groups and each is predicted from the other four. Needs NumPy and SciPy.
"""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

Array = NDArray[np.float64]

# Each constant's lowest and highest value, and the middle and width of a weak prior that settles
# what a table cannot.
CONSTANTS: dict[str, tuple[float, float, float, float]] = {
    "shear_strength_ratio": (0.3, 3.0, 1.0, 1.0),
    "shear_angle_constant": (20.0, 64.0, 48.0, 16.0),
    "friction_angle": (5.0, 59.0, 32.0, 24.0),
    "friction_softening": (0.31, 1.5, 0.65, 0.3),
    "built_up_edge": (0.001, 0.59, 0.15, 0.5),
    "edge_pressure_ratio": (0.05, 1.9, 0.5, 0.4),
}
# The error in each quantity that counts as one unit of misfit.
SCALES: dict[str, float] = {"cutting_force_n": 5.0, "feed_force_n": 18.0, "chip_thickness_mm": 22.0}
GROUPS = 5


class Comparison:
    """Runs `chipload validate` on copies of a card."""

    def __init__(self, program: str, table: str, material: str, flags: list[str], folder: Path) -> None:
        self.path = folder / "card.toml"
        self.command = [program, "validate", table, "--material", str(self.path), "--json", *flags]
        self.card = subprocess.run([program, "materials", material], check=True, capture_output=True, text=True).stdout

    def loads(self, constants: Array) -> list[dict]:
        card = self.card
        for name, value in zip(CONSTANTS, constants):
            card = re.sub(rf"(?m)^{name} = .*$", f"{name} = {value:.12f}", card)
        self.path.write_text(card, encoding="utf-8")
        return json.loads(subprocess.run(self.command, check=True, capture_output=True).stdout)["loads"]

    def errors_pct(self, constants: Array) -> Array:
        return np.array([load["error_pct"] for load in self.loads(constants)])


def fit(comparison: Comparison, scales: Array, used: NDArray[np.bool_]) -> Array:
    low, high, middle, width = np.array(list(CONSTANTS.values())).T

    def misfit(constants: Array) -> Array:
        return np.concatenate([(comparison.errors_pct(constants) / scales)[used], (constants - middle) / width])

    return least_squares(misfit, middle, bounds=(low, high), loss="soft_l1", f_scale=0.4, diff_step=1e-3, x_scale=width).x


def main(program: str, table: str, material: str, *flags: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        comparison = Comparison(program, table, material, list(flags), Path(folder))
        loads = comparison.loads(np.array([bounds[2] for bounds in CONSTANTS.values()]))
        quantities = np.array([load["quantity"] for load in loads])
        tests = list(dict.fromkeys(load["test"] for load in loads))
        groups = np.array([tests.index(load["test"]) % GROUPS for load in loads])
        scales = np.array([SCALES[quantity] for quantity in quantities])

        constants = fit(comparison, scales, groups >= 0)
        fitted, held_out = comparison.errors_pct(constants), np.zeros(len(loads))
        for group in np.unique(groups):
            held_out[groups == group] = comparison.errors_pct(fit(comparison, scales, groups != group))[groups == group]

    for name, value in zip(CONSTANTS, constants):
        print(f"{name} = {value:.3g}")
    for quantity in dict.fromkeys(quantities):
        errors = [np.abs(errors[quantities == quantity]).mean() for errors in (fitted, held_out)]
        print(f"# {quantity}: {errors[0]:.1f} % fitted, {errors[1]:.1f} % held out")


if __name__ == "__main__":
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])
