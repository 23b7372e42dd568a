"""A million points from Python against the same from Rust: `python benches/points.py`, in the repository."""

import statistics
import subprocess
import time
import warnings

import numpy as np

import chipload

ROUNDS = 7


def ratio() -> float:
    rust_s, checksum = subprocess.run(["cargo", "bench", "--quiet", "--bench", "points"], check=True, stdout=subprocess.PIPE, text=True).stdout.split()
    steps = np.arange(1000)
    started = time.perf_counter()
    arrays = chipload.simulate(material="C45", diameter=10, teeth=4, ap=8, ae=3, vc=80 + steps[:, None] / 8, fz=0.02 + steps / 16384)
    python_s = time.perf_counter() - started
    assert np.bitwise_xor.reduce(arrays.life_min.view(np.uint64), axis=None) == int(checksum), "the lives differ"
    return python_s / float(rust_s)


if __name__ == "__main__":
    warnings.simplefilter("ignore", chipload.ChiploadWarning)
    print(f"Python gives the same bits, and takes {statistics.median(ratio() for _ in range(ROUNDS)):.2f} times as long as Rust")
