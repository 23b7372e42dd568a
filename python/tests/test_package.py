"""The Python package against the command line that it installs."""

import inspect
import json
import os
import pickle
import signal
import subprocess
import sys
import sysconfig
import threading
import time
import typing
from pathlib import Path

import nbclient
import nbformat
import numpy as np
import pandas as pd
import pytest
import xarray

import chipload
from chipload import _keywords, _native

REPOSITORY = Path(__file__).resolve().parents[2]
CONFIGS = REPOSITORY / "configs"
COMMAND = Path(sysconfig.get_path("scripts")) / "chipload"
TOOL = {"material": "C45", "diameter": 10, "teeth": 4}
CUT = {**TOOL, "vc": 150, "fz": 0.06, "ap": 8, "ae": 3}
TESTS = {"vc": [120, 180, 240], "fz": [0.04, 0.07, 0.04], "life": [95, 24, 14]}
HUGE_JOB = {"material": "C45", "tool": {"diameter": 10, "teeth": 4}, "cut": {"ap": 8, "ae": 3}, "grid": {key: {"from": 0.5 * CUT[key], "to": CUT[key], "levels": 5000} for key in ("vc", "fz")}}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def command(*words, **flags):
    words = [COMMAND, *words, *(f"--{key}={value}" for key, value in flags.items()), "--json"]
    return json.loads(subprocess.run(words, check=True, stdout=subprocess.PIPE).stdout)


@pytest.mark.parametrize(
    ("name", "files", "flags"),
    [
        ("cut", [], {**CUT, "fz": 0.1 / 3, "rake": -5, "hardness": "28 HRC"}),
        ("recommend", [], {**TOOL, "diameter": "1/2 in", "machine": "vmc"}),
        ("optimize", [CONFIGS / "pocket.toml"], {"objective": "cost"}),
        ("fit", [REPOSITORY / "data/k1045.csv"], {}),
        ("lobes", [CONFIGS / "chatter.toml"], {"at": 9000}),
        ("program", [CONFIGS / "bracket.nc"], {"job": CONFIGS / "bracket.toml"}),
        ("compare", [CONFIGS / "pocket.toml", CONFIGS / "pocket_coated.toml"], {}),
    ],
)
def test_a_function_gives_the_commands_document_to_the_bit(name, files, flags):
    assert getattr(chipload, name)(*files, **flags).to_dict() == command(name, *files, **flags)


def test_arrays_broadcast_and_have_the_bits_of_cut():
    arrays = chipload.simulate(**{**CUT, "vc": np.array([[100.0], [150.0]]), "ae": [3, 11, np.nan]})
    one = command("cut", **CUT)
    assert (arrays.life_min[1, 0], arrays.torque_mean_nm[1, 0]) == (one["life_min"], one["worn"]["torque_mean_nm"])
    assert arrays.status.tolist() == [["ok", "ae_exceeds_diameter", "invalid_input"]] * 2
    assert np.isnan(arrays.life_min[:, 1:]).all()
    assert chipload.simulate(**CUT).life_min == one["life_min"]
    assert chipload.simulate(**{**CUT, "vc": []}).life_min.shape == (0,)


def test_a_table_may_be_a_frame_a_dict_or_a_file():
    job = "material = 'C45'\ntool = { diameter = 10, teeth = 4 }\ncut = { ap = 6, ae = 2.5 }"
    frame = pd.DataFrame(TESTS)
    frame.to_csv("tests.csv", index=False)
    Path("job.toml").write_text(job)
    command("calibrate", "tests.csv", job="job.toml", out="calibration.json")
    expected = command("cut", "job.toml", calibration="calibration.json", vc=150, fz=0.05)["life_min"]
    for table in (frame, TESTS, frame.to_dict("records"), "tests.csv"):
        assert chipload.cut(job, calibration=chipload.calibrate(table, job=job), vc=150, fz=0.05).life_min == expected


def test_a_sweep_in_memory_is_the_sweep_in_a_file():
    job = CONFIGS / "reference.toml"
    chipload.sweep(job, out="sweep.h5")
    with xarray.open_dataset("sweep.h5", engine="h5netcdf") as stored:
        in_memory = chipload.sweep(job).to_xarray()
        assert in_memory.life_min.dims == stored.life_min.dims
        np.testing.assert_array_equal(in_memory.life_min, stored.life_min)


def test_a_result_shows_itself_and_keeps_text_as_text():
    Path("<script>.nc").write_bytes((CONFIGS / "bracket.nc").read_bytes())
    result = chipload.program("<script>.nc", job=CONFIGS / "bracket.toml")
    assert "<svg" in result._repr_html_() and "<script>" not in result._repr_html_()
    assert "parts per tool" in repr(result)
    assert pickle.loads(pickle.dumps(result)).tools[0].number == 1


def test_diagnostics_are_warnings_at_the_users_line():
    with pytest.warns(chipload.ChiploadWarning) as caught:
        chipload.cut(**{**CUT, "fz": 0.4})
    assert any(warning.category is chipload.DangerWarning and warning.message.code == "chip_too_thick" for warning in caught)
    assert {warning.filename for warning in caught} == {__file__}


@pytest.mark.parametrize(
    ("function", "flags", "named"),
    [
        (chipload.cut, {**CUT, "vc": -1}, "vc="),
        (chipload.cut, {**CUT, "diametre": 3}, "diameter="),
        (chipload.cut, TOOL, "ap"),
        (chipload.simulate, {**CUT, "hardness": [30, 40]}, "hardness_hv="),
        (chipload.simulate, {**CUT, "vc": [1, 2], "fz": [1, 2, 3]}, "broadcast"),
        (chipload.fit, {"tests": {"vc": [1, 2], "life": [1]}}, "one length"),
    ],
)
def test_bad_input_names_its_cause(function, flags, named):
    with pytest.raises(chipload.InputError, match=named):
        function(**flags)


def test_no_answer_holds_the_nearest_miss():
    with pytest.raises(chipload.NoAnswer) as raised:
        chipload.optimize(**TOOL, ap=20, ae=10, stickout=120)
    assert not raised.value.result.feasible


@pytest.mark.parametrize("work", [lambda: chipload.sweep(HUGE_JOB, out="sweep.h5"), lambda: chipload.simulate(**{**CUT, "corner_radius": 2, "vc": np.full(6_000_000, 99.0)})])
def test_ctrl_c_ends_the_work(work):
    """The timer can only fire while the GIL is released."""
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job starts with it ignored.
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        work()
    while list(Path().glob(".*.chipload.tmp")):
        time.sleep(0.05)
    assert not Path("sweep.h5").exists()


def test_a_cluster_job_runs_the_command_and_not_the_interpreter():
    subprocess.run([sys.executable, "-m", "chipload", "submit", CONFIGS / "reference.toml", "--shards=2", "--out=run", "--print"], check=True)
    assert str(COMMAND) in Path("run/shards.sbatch").read_text()


def test_the_types_name_every_flag_of_every_command():
    for name, flags in _native.flags():
        if name not in ("serve", "submit", "completions", "help"):
            (keywords,) = typing.get_args(inspect.signature(getattr(chipload, name)).parameters["flags"].annotation)
            assert {key.rstrip("_").replace("_", "-") for key in keywords.__annotations__} == set(flags) - {"help", "json"}, name
    assert set(_keywords.Simulate.__annotations__) == set(_keywords.Overrides.__annotations__) | {"hardness_hv"}


@pytest.mark.parametrize("path", sorted((REPOSITORY / "python/notebooks").glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_runs_and_shows_a_chart(path):
    notebook = nbclient.execute(nbformat.read(path, as_version=4))
    outputs = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in data or "<svg" in data.get("text/html", "") for data in outputs)
