"""What the functions give: results, errors and warnings."""

from __future__ import annotations

import html
import json
import os
import re
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from . import _native

if TYPE_CHECKING:
    import xarray


class ChiploadError(Exception):
    """Any failure, such as a full disk."""


class InputError(ChiploadError, ValueError):
    """A keyword, a job or a table is wrong."""


class NoAnswer(ChiploadError):
    """The input is valid, but has no answer. `result` holds the nearest miss, if there is one."""

    result: Result | None = None


class ChiploadWarning(UserWarning):
    """The answer is less certain than it looks. `code` is a stable word such as `not_calibrated`."""

    code: str


class DangerWarning(ChiploadWarning):
    """The cut may break the tool, stall the spindle or exceed the machine."""


def error_of(exit_code: int, message: str) -> ChiploadError:
    # The parser of the keywords names them as flags.
    message = re.sub(r"(?<![\w/.-])--([a-z][a-z-]*)( <[^>]*>)?", lambda flag: flag[1].replace("-", "_") + "=", message)
    return {2: InputError, 3: NoAnswer}.get(exit_code, ChiploadError)(message)


def warn(diagnostics: Iterable[tuple[str, str, str]]) -> None:
    """Raises each as a warning at the user's own line. A note is only in the result."""
    level = 1
    while sys._getframe(level - 1).f_globals.get("__package__") == __package__:
        level += 1
    for code, severity, message in diagnostics:
        if severity != "note":
            warning = DangerWarning(message) if severity == "danger" else ChiploadWarning(message)
            warning.code = code
            warnings.warn(warning, stacklevel=level)


class Record(Mapping[str, Any]):
    """A mapping whose keys are also attributes."""

    def __init__(self, entries: dict[str, Any]) -> None:
        self._entries = entries

    def __getitem__(self, key: str) -> Any:
        return _wrapped(self._entries[key])

    def __getattr__(self, key: str) -> Any:
        if key.startswith("_") or key not in self._entries:
            raise AttributeError(f"there is no {key!r}: to_dict() shows what there is")
        return self[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._entries]

    def __repr__(self) -> str:
        return repr(self._entries)

    def to_dict(self) -> dict[str, Any]:
        """The same as plain dicts and lists."""
        return dict(self._entries)


def _wrapped(value: Any) -> Any:
    if isinstance(value, dict):
        return Record(value)
    return [_wrapped(item) for item in value] if isinstance(value, list) else value


class Result(Record):
    """The answer of a command. Its attributes are the keys of the command's JSON, in metric units."""

    def __init__(self, reply: _native.Reply) -> None:
        super().__init__(json.loads(reply.document()))
        self._reply = reply

    def __repr__(self) -> str:
        return self._reply.text().rstrip()

    def __reduce__(self) -> tuple[type[Record], tuple[dict[str, Any]]]:
        """A pickle keeps the values, without the charts."""
        return Record, (self._entries,)

    def _repr_html_(self) -> str:
        charts = "".join(f'<span style="display: inline-block">{svg}</span>' for svg in self.charts().values())
        return f"<pre>{html.escape(repr(self))}</pre>{charts}"

    def charts(self) -> dict[str, str]:
        """Each chart as SVG, by its name."""
        return dict(self._reply.charts())

    def to_html(self) -> str | None:
        """The whole report, if the command has one."""
        return self._reply.html()

    def to_bytes(self) -> bytes:
        """What `out=` writes: a calibration, a model or a table."""
        saved = self._reply.saved()
        if saved is None:
            raise InputError("this result is no calibration, model or table")
        return saved


class Arrays(Record):
    """NumPy arrays of one shape. A result is NaN wherever `status` is not "ok"."""

    def __init__(self, arrays: dict[str, NDArray[Any]], diagnostics: list[tuple[str, str, str]], axes: dict[str, list[Any]] | None = None) -> None:
        super().__init__(arrays)
        self.diagnostics = [Record({"code": code, "severity": severity, "message": message}) for code, severity, message in diagnostics]
        self.axes = axes

    def __repr__(self) -> str:
        return f"Arrays of shape {self.status.shape}: {', '.join(self)}"

    def to_xarray(self) -> xarray.Dataset:
        """The arrays with their axes. It needs xarray."""
        import xarray

        names = list(self.axes) if self.axes else [f"dim_{index}" for index in range(self.status.ndim)]
        return xarray.Dataset({name: (names, values) for name, values in self._entries.items()}, coords=self.axes)


Path = str | os.PathLike[str]
