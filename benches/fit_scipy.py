"""Time single starts of SciPy's least_squares on a bounded Colding fit.

Usage: fit_scipy.py TESTS.csv STARTS
Prints one JSON object. `cargo bench --bench fit` runs this and compares.
"""

import json
import sys
import time

import numpy as np
import scipy
from numpy.typing import NDArray
from scipy.optimize import least_squares

# K, H, M, N0, L. The last four are the bounds of Khadka et al. (2025).
LOWER = [-np.inf, -5.0, 0.2, -0.2, 0.1]
UPPER = [np.inf, -2.0, 9.9999, 0.0, 0.6]
STARTING_K = (5.0, 7.0)


def main(path: str, starts: int) -> None:
    tests = np.genfromtxt(path, delimiter=",", names=True)
    x, z, speed = np.log(tests["he_mm"]), np.log(tests["life_min"]), tests["vc_m_min"]

    def residuals(constants: NDArray[np.float64]) -> NDArray[np.float64]:
        k, h, m, n0, slope = constants
        return np.exp(k - (x - h) ** 2 / (4 * m) - (n0 - slope * x) * z) - speed

    def squares_from(start: NDArray[np.float64]) -> float:
        return 2 * least_squares(residuals, start, bounds=(LOWER, UPPER)).cost

    low, high = [STARTING_K[0], *LOWER[1:]], [STARTING_K[1], *UPPER[1:]]
    points = np.random.default_rng(0).uniform(low, high, (starts, 5))
    squares_from(points[0])  # The first call pays for imports.
    began = time.perf_counter()
    squares = [squares_from(point) for point in points]
    seconds = (time.perf_counter() - began) / starts
    print(json.dumps({"version": scipy.__version__, "seconds_per_start": seconds, "least_squares": min(squares)}))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
