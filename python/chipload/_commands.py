"""One function for each command. A keyword is the command's flag, with _ for -."""

from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from . import _keywords as keywords
from . import _native
from ._arguments import call, line
from ._keywords import Job, Table
from ._results import Arrays, InputError, Path, Result, warn


def recommend(job: Job | None = None, **flags: Unpack[keywords.Recommend]) -> Result:
    """Speed, feed and depths for a material and a tool."""
    return call("recommend", flags, jobs=[job])


def cut(job: Job | None = None, **flags: Unpack[keywords.Cut]) -> Result:
    """Life, torque, power, forces and temperatures at one operating point."""
    return call("cut", flags, jobs=[job])


def optimize(job: Job | None = None, **flags: Unpack[keywords.Optimize]) -> Result:
    """The best cutting data within a job's limits."""
    return call("optimize", flags, jobs=[job])


def cost(job: Job | None = None, **flags: Unpack[keywords.Cost]) -> Result:
    """The time and the cost of a part."""
    return call("cost", flags, jobs=[job])


def lobes(job: Job | None = None, **flags: Unpack[keywords.Lobes]) -> Result:
    """The depth that is safe from chatter, against spindle speed."""
    return call("lobes", flags, jobs=[job])


def program(file: Path, **flags: Unpack[keywords.Program]) -> Result:
    """Loads, limits and tool life along an NC program."""
    return call("program", flags, files=[file])


def run(job: Job | None = None, **flags: Unpack[keywords.Run]) -> Result:
    """The main job. It writes its files to `out`, or to results/."""
    return call("run", flags, jobs=[job])


def orthogonal(**flags: Unpack[keywords.Orthogonal]) -> Result:
    """The chip zone of a dry, continuous cut."""
    return call("orthogonal", flags)


def calibrate(tests: Table, **flags: Unpack[keywords.Calibrate]) -> Result:
    """Fits the simulator to real cuts. Give the result as `calibration=` to other functions."""
    return call("calibrate", flags, files=[tests])


def validate(tests: Table, **flags: Unpack[keywords.Validate]) -> Result:
    """Compares the simulator with real tests."""
    return call("validate", flags, files=[tests])


def merge(*shards: Path, **flags: Unpack[keywords.Merge]) -> Result:
    """Joins the shards of a sweep."""
    return call("merge", flags, files=shards)


def wear(curves: Table, **flags: Unpack[keywords.Wear]) -> Result:
    """Tool lives from readings of wear."""
    return call("wear", flags, files=[curves])


def fit(tests: Table, **flags: Unpack[keywords.Fit]) -> Result:
    """Fits a tool-life model. Give the result to `predict`, or as `model=` to `optimize`."""
    return call("fit", flags, files=[tests])


def surrogate(data: Table, **flags: Unpack[keywords.Surrogate]) -> Result:
    """Fits a polynomial to a sweep or a table."""
    return call("surrogate", flags, files=[data])


def predict(model: Path | Result, **flags: Unpack[keywords.Predict]) -> Result:
    """Asks a fitted model."""
    return call("predict", flags, files=[model])


def forecast(job: Job, **flags: Unpack[keywords.Forecast]) -> Result:
    """The machine's load and the tool's consumption over a job."""
    return call("forecast", flags, jobs=[job])


def materials(name: Path | None = None, **flags: Unpack[keywords.Common]) -> Result:
    """The built-in cards, or one card."""
    return call("materials", flags, files=[name])


def tools(file: Path, **flags: Unpack[keywords.Common]) -> Result:
    """The tools of a tool file."""
    return call("tools", flags, files=[file])


def init(file: Path | None = None, **flags: Unpack[keywords.Init]) -> Result:
    """Writes a job file with the recommended cut."""
    return call("init", flags, files=[file])


def plan(job: Job, **flags: Unpack[keywords.Plan]) -> Result:
    """The real tests that would tell the most. It writes a file only with `out=`."""
    with line() as made:
        return call("plan", {"out": made.folder / "plan.csv", **flags}, jobs=[job])


def series(job: Job, **flags: Unpack[keywords.Series]) -> Result:
    """Virtual tests. The result serves as a table, as in `fit(series(job), job=job)`."""
    with line() as made:
        return call("series", {**flags, "at": made.file(flags["at"]) if "at" in flags else None}, jobs=[job])


def compare(first: Job | Table, second: Job | None = None, **flags: Unpack[keywords.Compare]) -> Result:
    """Compares two tools by the cost of a part. With `job=`, `first` is a table of tests."""
    return call("compare", flags, files=[first]) if "job" in flags else call("compare", flags, jobs=[first, second])


def _with_names(arrays: dict[str, NDArray[Any]]) -> dict[str, NDArray[Any]]:
    names = np.array(_native.statuses(), dtype=object)
    return arrays | {"status": names[arrays["status"].astype(np.uint8, copy=False)]}


def sweep(job: Job, **flags: Unpack[keywords.Sweep]) -> Arrays | Result:
    """Simulates the job's grid into arrays. With `out=` or `dry_run=`, it gives the command's summary."""
    if flags.get("out") or flags.get("dry_run"):
        return call("sweep", flags, jobs=[job])
    with line() as made:
        axes, arrays, diagnostics = _native.sweep(["sweep", *made.flags(flags), "--", made.job(job)])
    warn(diagnostics)
    return Arrays(_with_names(arrays), diagnostics, axes)


def simulate(job: Job | None = None, **flags: Unpack[keywords.Simulate]) -> Arrays:
    """Life and mean loads at many points. Any number of the tool or the cut may be an array in metric units, and they broadcast.

    It does not check the limits of the tool and the machine, as `cut` does.
    """
    columns: dict[str, Any] = {name: value for name, value in flags.items() if not isinstance(value, Result) and (np.ndim(value) or name == "hardness_hv")}  # type: ignore[arg-type]
    try:
        grids = np.broadcast_arrays(*(np.asarray(values, dtype=np.float64) for values in columns.values()))
    except (TypeError, ValueError) as error:
        raise InputError(f"{', '.join(columns)} must be arrays of numbers that broadcast: {error}") from None
    with line() as made:
        words = ["simulate", *made.flags({name: value for name, value in flags.items() if name not in columns}), "--", *([made.job(job)] if job else [])]
        arrays, diagnostics = _native.simulate(words, [(name, np.ascontiguousarray(grid).ravel()) for name, grid in zip(columns, grids, strict=True)])
    warn(diagnostics)
    return Arrays({name: values.reshape(grids[0].shape if grids else ()) for name, values in _with_names(arrays).items()}, diagnostics)
