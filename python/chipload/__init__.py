"""A physics-based milling simulator: tool life, torque and the best cutting data.

The functions are named as the commands, and their keywords as the flags:

    chipload.cut(material="C45", diameter=10, teeth=4, vc=150, fz=0.06, ap=8, ae=3).life_min
"""

from importlib.metadata import version

from ._commands import (
    calibrate,
    compare,
    cost,
    cut,
    fit,
    forecast,
    init,
    lobes,
    materials,
    merge,
    optimize,
    orthogonal,
    plan,
    predict,
    program,
    recommend,
    run,
    series,
    simulate,
    surrogate,
    sweep,
    tools,
    validate,
    wear,
)
from ._results import Arrays, ChiploadError, ChiploadWarning, DangerWarning, InputError, NoAnswer, Record, Result

__version__ = version("chipload")
__all__ = [
    "Arrays",
    "ChiploadError",
    "ChiploadWarning",
    "DangerWarning",
    "InputError",
    "NoAnswer",
    "Record",
    "Result",
    "calibrate",
    "compare",
    "cost",
    "cut",
    "fit",
    "forecast",
    "init",
    "lobes",
    "materials",
    "merge",
    "optimize",
    "orthogonal",
    "plan",
    "predict",
    "program",
    "recommend",
    "run",
    "series",
    "simulate",
    "surrogate",
    "sweep",
    "tools",
    "validate",
    "wear",
]
