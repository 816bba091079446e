"""Has the library's calendar cut a series into windows."""
from __future__ import annotations

import datetime
import re
import sys
from typing import Any, NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray

from ._calls import Handle, call, create, get
from ._convert import Array, copy_out, refuse, to_texts
from ._errors import SiglqWarning
from ._frames import Clock

_LONGEST_DURATION = 1e11


class Windows(NamedTuple):
    """What a calendar made of a series."""

    driver: Handle
    starts: NDArray[np.intp]
    clock: Clock | None  # The times of the rows, if they are no longer those that were given.
    warnings: list[SiglqWarning]


class Calendar(NamedTuple):
    """How a series is cut. The time of day and the durations are in seconds."""

    window: int
    stride: int
    start: float | None
    max_gap: float
    every: float

    def cut(self, values: Array, labels: Sequence[str] | None, clock: Clock | None,
            transforms: NDArray[np.intc], history: int, horizon: float) -> Windows:
        """Cuts rows, of which those with a NaN are dropped."""
        calendar = create("calendar_create", self.window)
        call("calendar_set_stride", calendar, self.stride)
        call("calendar_set_lookback", calendar, history)
        call("calendar_set_max_gap", calendar, self.max_gap)
        call("calendar_set_every", calendar, self.every)
        if self.start is not None:
            call("calendar_set_start", calendar, self.start)
        rows, columns = values.shape
        times, offsets = (None, None) if clock is None else clock
        names = None if labels is None else to_texts(labels)
        windows = create("calendar_cut", calendar, columns, horizon, rows, times, offsets, values,
                         transforms, names)
        owned = get("windows_get_driver", windows)
        paths = get("driver_get_paths", owned)
        starts = np.ctypeslib.as_array(get("windows_get_starts", windows), (paths,))
        warnings = _read_warnings(windows)
        moved = self.every > 0 or any(each.kind == "repeated_dates" for each in warnings)
        return Windows(create("driver_slice", owned, 0, paths), starts.astype(np.intp),
                       _read_clock(windows) if moved else None, warnings)


def _read_clock(windows: Handle) -> Clock:
    rows = get("windows_get_rows", windows)
    offsets = get("windows_get_offsets", windows)
    return Clock(copy_out(get("windows_get_times", windows), rows),
                 copy_out(offsets, rows) if offsets else None)


def _advise(kind: str, value: float) -> str | None:
    """What to do about a warning. Dates that merely repeat have had theirs."""
    if kind == "drift":
        return f'start="{write_start(value)}" starts one at that time each day'
    return {
        "gap": f'max_gap="{value / 3600:.0f}h" keeps windows clear of them',
        "missing_code": f"if that stands for a missing value, replace {value:.15g} by NaN",
        "repeated_dates": "if they are of several series, choose one" if value > 0 else None,
        "skipped_days": "every= can fill the times between rows",
        "uneven_times": "resample with every=",
    }[kind]


def _read_warnings(windows: Handle) -> list[SiglqWarning]:
    warnings = []
    index = 0
    while (text := get("windows_get_warning_text", windows, index)) is not None:
        kind = get("warning_get_name", get("windows_get_warning", windows, index))
        if advice := _advise(kind, get("windows_get_warning_value", windows, index)):
            warnings.append(SiglqWarning(kind, f"{text}; {advice}"))
        index += 1
    return warnings


def read_start(start: Any) -> float:
    """The seconds since midnight of a time of day."""
    found = re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?",
                         str(start) if isinstance(start, (str, datetime.time)) else "")
    if found is None:
        refuse(start, "start", 'a time of day from "00:00" to "23:59"')
    hours, minutes, seconds = map(int, found.groups("0"))
    return 3600.0 * hours + 60 * minutes + seconds


def write_start(start: float) -> str:
    """A time of day as hh:mm, with any seconds."""
    minutes, seconds = divmod(int(start), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")


def read_duration(duration: Any, name: str) -> float:
    """The seconds of a duration that pandas knows, or 0 for None."""
    if duration is None:
        return 0.0
    pandas = sys.modules["pandas"]
    seconds = 0.0
    # pandas would take a number without a unit as nanoseconds.
    if re.search("[a-zA-Z:]", str(duration)):
        try:
            seconds = pandas.Timedelta(duration) / pandas.Timedelta(seconds=1)
        except ValueError:
            pass
    if not seconds > 0:
        refuse(duration, name, 'a positive duration, such as "90min"')
    return min(max(seconds, 1e-6), _LONGEST_DURATION)
