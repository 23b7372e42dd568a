"""The keywords of each function. They are the command's flags, and `chipload COMMAND --help` explains them."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict, Union

from numpy.typing import ArrayLike

from ._results import Path, Result

if TYPE_CHECKING:
    import pandas

#: A number in its metric unit, or a text with a unit such as "1/2 in".
Value: TypeAlias = float | str
#: A path, the text of a job file, or the same as a dict.
Job: TypeAlias = Path | Mapping[str, Any]
#: A path, a pandas frame, a dict of columns, a list of dicts, or a result that is a table.
Table: TypeAlias = Union[Path, "pandas.DataFrame", Mapping[str, Any], Sequence[Mapping[str, Any]]]


class Common(TypedDict, total=False):
    units: str
    verbose: bool
    force: bool


class Cards(Common, total=False):
    material: Path
    hardness: str
    grade: Path
    calibration: Path | Result


class Words(Cards, total=False):
    tool: Path
    pick: int | str
    shape: str
    tool_kind: str
    direction: str
    coolant: str
    part_time: Value
    part_length: Value
    part_volume: Value
    machine: Path
    rpm_max: Value
    power_max: Value
    torque_max: Value
    feed_max: Value


class Overrides(Words, total=False):
    diameter: Value
    teeth: Value
    helix: Value
    rake: Value
    radial_rake: Value
    clearance: Value
    corner_radius: Value
    lead_angle: Value
    edge_radius: Value
    vb_max: Value
    stickout: Value
    flute_length: Value
    vc: Value
    rpm: Value
    fz: Value
    feed: Value
    ap: Value
    ae: Value
    offset: Value


class Simulate(Words, total=False):
    diameter: ArrayLike
    teeth: ArrayLike
    helix: ArrayLike
    rake: ArrayLike
    radial_rake: ArrayLike
    clearance: ArrayLike
    corner_radius: ArrayLike
    lead_angle: ArrayLike
    edge_radius: ArrayLike
    vb_max: ArrayLike
    stickout: ArrayLike
    flute_length: ArrayLike
    vc: ArrayLike
    rpm: ArrayLike
    fz: ArrayLike
    feed: ArrayLike
    ap: ArrayLike
    ae: ArrayLike
    offset: ArrayLike
    hardness_hv: ArrayLike


class Reading(Common, total=False):
    column: Mapping[str, int | str]
    unit: Mapping[str, str]
    sheet: int | str
    decimal: str
    blanks: str


class RealTests(Overrides, Reading, total=False):
    time_basis: str
    pass_time: Value
    pass_length: Value
    width: Value


class Conditions(Overrides, total=False):
    job: Job
    turning: bool


class Recommend(Overrides, total=False):
    strategy: str
    life: Value
    out: Path
    model: Path | Result
    report: Path


class Cut(Overrides, total=False):
    report: Path


class Optimize(Overrides, total=False):
    objective: str
    life: Value
    model: Path | Result
    report: Path


class Cost(Overrides, total=False):
    life: Value
    model: Path | Result
    report: Path


class Lobes(Overrides, total=False):
    at: ArrayLike
    heard: Value
    report: Path


class Program(Overrides, total=False):
    job: Job
    trace: Path
    rewrite: Path
    max_rise: Value
    parts: Value
    report: Path


class Run(Cards, Reading, total=False):
    out: Path
    threads: int


class Orthogonal(Common, total=False):
    material: Path
    hardness: str
    grade: Path
    vc: Value
    h: Value
    rake: Value
    edge_radius: Value
    width: Value
    vb: Value


class Plan(RealTests, total=False):
    tests: int
    for_: str
    done: Table
    longest: Value
    out: Path


class Calibrate(RealTests, total=False):
    job: Job
    out: Path
    report: Path


class Validate(RealTests, total=False):
    job: Job
    subsets: int


class Series(Overrides, Reading, total=False):
    at: Table
    out: Path
    curves: Path
    scatter: Value
    seed: int
    repeats: int


class Sweep(Cards, Reading, total=False):
    out: Path
    threads: int
    shard: str
    resume: bool
    dry_run: bool


class Merge(Common, total=False):
    out: Path


class Wear(Conditions, Reading, total=False):
    combine: str
    pass_time: Value
    pass_length: Value
    criteria: Sequence[Value]
    fit_estimates: bool
    archard: Sequence[Value]
    out: Path
    report: Path


class Fit(Conditions, Reading, total=False):
    model: str
    objective: str
    bounds: str
    exclude: Sequence[int | str]
    only: Mapping[str, Value]
    time_basis: str
    to_basis: str
    subsets: int
    sample: int
    subsets_out: Path
    seed: int
    out: Path
    report: Path


class Surrogate(Reading, total=False):
    response: str
    factors: Sequence[str]
    model: str
    solver: str
    factor_scale: str
    response_scale: str
    min_response: float
    grade: str
    material: str
    only: Mapping[str, Value]
    seed: int
    out: Path


class Predict(Conditions, total=False):
    life: Value
    he: Value
    set: Mapping[str, Value]
    logit: Sequence[Value]
    archard: Sequence[Value]
    observed_life: Value
    out: Path


class Compare(Reading, total=False):
    job: Job
    report: Path


class Forecast(Reading, total=False):
    report: Path


class Init(Overrides, total=False):
    out: Path
    strategy: str
    life: Value
