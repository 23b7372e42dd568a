#!/usr/bin/env python3
"""Check that h5py and xarray read a sweep, and that it agrees bit for bit with its CSV.

usage: check_sweep.py SWEEP.h5 SWEEP.csv   (needs numpy, h5py, xarray and h5netcdf)
"""

import csv
import sys
import tomllib
import zlib
from pathlib import Path

import h5py
import numpy as np
import xarray as xr


def check_seal(path: Path) -> None:
    content = path.read_bytes()
    assert content[-16:-4] == b"chiploadCRC:", "the file has no seal"
    assert int.from_bytes(content[-4:], "little") == zlib.crc32(content[:-16]), "wrong checksum"


def check_with_h5py(path: Path, columns: dict[str, list[str]]) -> None:
    with h5py.File(path) as file:
        assert file.attrs["kind"] == "sweep" and file.attrs["format"] == 1
        assert file.attrs["columns"].split() == list(columns)
        cards = [f"grade_card_{index}" for index in range(len(file["grade"]))]
        for name in ["job", "material_card", *cards]:
            assert tomllib.loads(file.attrs[name]), f"{name} is empty"
        for name in columns:
            assert file[name].attrs["units"] and file[name].attrs["long_name"], name
        life = file["life_min"]
        assert life.attrs["units"] == "min"
        assert [axis[0].shape[0] for axis in life.dims] == list(life.shape)
        np.testing.assert_array_equal(life[...].ravel(), numbers(columns["life_min"]))


def check_with_xarray(path: Path, columns: dict[str, list[str]]) -> None:
    with xr.open_dataset(path, engine="h5netcdf") as sweep:
        status = sweep["status"]
        assert status.dims[0] == "grade" and set(status.dims) <= set(columns), status.dims
        for name, cells in columns.items():
            values = sweep[name].broadcast_like(status).transpose(*status.dims).values.ravel()
            if name == "status":
                values = np.array(status.attrs["flag_meanings"].split())[values]
            expected = cells if name in ("grade", "status") else numbers(cells)
            np.testing.assert_array_equal(values, expected, err_msg=name)
        assert (np.isfinite(sweep["life_min"]) == (status == 0)).all(), "a life without `ok`"


def numbers(cells: list[str]) -> np.ndarray:
    return np.array([float(cell or "nan") for cell in cells])


def main(hdf5_path: Path, csv_path: Path) -> None:
    with csv_path.open(newline="", encoding="utf-8") as file:
        columns = {name: cells for name, *cells in zip(*csv.reader(file), strict=True)}
    check_seal(hdf5_path)
    check_with_h5py(hdf5_path, columns)
    check_with_xarray(hdf5_path, columns)
    print(f"{hdf5_path}: h5py, xarray and the CSV agree on {len(columns['status'])} points")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
