"""From Python's values to a command line. Values in memory become files in a temporary folder."""

import csv
import json
import math
import os
import pathlib
import tempfile
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from . import _native
from ._results import InputError, NoAnswer, Result, error_of, warn


def _toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{json.dumps(key)} = {_toml(item)}" for key, item in value.items() if item is not None) + "}"
    if isinstance(value, str | os.PathLike):
        text = os.fspath(value)
        # A path in a job is relative to the job's file.
        return json.dumps(os.path.abspath(text) if os.path.isfile(text) else text, ensure_ascii=False)
    if np.ndim(np.asarray(value, dtype=object)) > 0:
        return "[" + ", ".join(map(_toml, value)) + "]"
    return str(value).lower()


def _cell(value: Any) -> str:
    is_missing = value is None or str(value) in ("<NA>", "NaT") or (isinstance(value, float | np.floating) and math.isnan(value))
    return "" if is_missing else str(value)


def _rows(table: Any) -> list[list[str]]:
    """A pandas frame, a dict of columns, or a list of dicts."""
    if isinstance(table, Sequence) and all(isinstance(row, Mapping) for row in table):
        table = {key: [row.get(key) for row in table] for key in dict.fromkeys(key for row in table for key in row)}
    try:
        columns = [[str(name), *map(_cell, values)] for name, values in table.items()]
        return [list(row) for row in zip(*columns, strict=True)]
    except (AttributeError, TypeError, ValueError) as error:
        raise InputError("a table is a path, a pandas frame, a list of dicts, or a dict of columns of one length") from error


class Line:
    """A command line, and the folder for its files."""

    def __init__(self, folder: str) -> None:
        self.folder = pathlib.Path(folder)
        self.count = 0

    def _new_file(self, name: str) -> pathlib.Path:
        self.count += 1
        return self.folder / f"{self.count}-{name}"

    def job(self, job: Any) -> str:
        """A path, the text of a job, or a dict."""
        if isinstance(job, str) and "=" in job and not os.path.isfile(job):
            try:
                job = tomllib.loads(job)
            except tomllib.TOMLDecodeError as error:
                raise InputError(f"the job is not TOML: {error}") from error
        if not isinstance(job, Mapping):
            return self.file(job)
        path = self._new_file("job.toml")
        job = {key: self.file(value) if isinstance(value, Result) else value for key, value in job.items()}
        path.write_text("".join(f"{json.dumps(key)} = {_toml(value)}\n" for key, value in job.items() if value is not None), encoding="utf-8")
        return str(path)

    def file(self, value: Any) -> str:
        """A path, a result or a table."""
        if isinstance(value, str | os.PathLike):
            return str(os.fspath(value))
        if isinstance(value, Result):
            path = self._new_file("result.json" if value.to_bytes().startswith(b"{") else "result.csv")
            path.write_bytes(value.to_bytes())
        else:
            path = self._new_file("table.csv")
            with path.open("w", newline="", encoding="utf-8") as file:
                csv.writer(file, quoting=csv.QUOTE_MINIMAL).writerows(_rows(value))
        return str(path)

    def flags(self, keywords: Mapping[str, Any]) -> Iterator[str]:
        for keyword, value in keywords.items():
            flag = "--" + keyword.rstrip("_").replace("_", "-")
            if value is None or isinstance(value, bool | np.bool_):
                yield from [flag] if value else []
            elif keyword == "job":
                yield f"{flag}={self.job(value)}"
            elif isinstance(value, Result) or keyword == "done":
                yield f"{flag}={self.file(value)}"
            elif isinstance(value, Mapping):
                yield from (f"{flag}={key}={item}" for key, item in value.items())
            elif keyword in ("logit", "archard") and np.ndim(value):
                yield f"{flag}={','.join(map(str, value))}"
            else:
                yield from (f"{flag}={item}" for item in (value if np.ndim(value) else [value]))


@contextmanager
def line() -> Iterator[Line]:
    with tempfile.TemporaryDirectory(prefix="chipload-", ignore_cleanup_errors=True) as folder:
        try:
            yield Line(folder)
        except _native.Refused as refused:
            raise error_of(*refused.args) from None


def call(command: str, keywords: Mapping[str, Any], jobs: Sequence[Any] = (), files: Sequence[Any] = ()) -> Result:
    with line() as made:
        words = [*(made.file(file) for file in files if file is not None), *(made.job(job) for job in jobs if job is not None)]
        reply = _native.call(["chipload", command, *made.flags(keywords), "--", *words])
    warn(reply.diagnostics())
    refusal = reply.refusal()
    if refusal is None:
        return Result(reply)
    error = error_of(*refusal)
    if isinstance(error, NoAnswer) and reply.document() != "null":
        error.result = Result(reply)
    raise error
