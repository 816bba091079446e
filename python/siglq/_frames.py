"""Reads pandas objects, without importing pandas: whoever holds one has done that."""
from __future__ import annotations

import datetime
import sys
from typing import Any, NamedTuple

import numpy as np

from ._convert import Array
from ._errors import InputError, SiglqWarning

_DATES = ("datetime64", "datetime", "date", "period", "timedelta64", "timedelta", "time")
_NUMBERS = ("integer", "floating", "empty")


class Clock(NamedTuple):
    """The times of some rows as the library takes them, in seconds."""

    times: Array
    offsets: Array | None = None


def is_pandas(value: object) -> bool:
    """Whether `value` is a DataFrame or a Series."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, (pandas.DataFrame, pandas.Series))


def is_dated(index: Any) -> bool:
    """Whether an index holds dates, times or durations."""
    return index.inferred_type in _DATES


def _parse_offsets(index: Any) -> Any:
    """Reads text that gives each time's offset from UTC. Where the offsets differ, pandas leaves
    it as text, or converts it only by losing the clock on the wall."""
    if index.inferred_type != "string" or index.hasnans:
        return index
    try:
        stamps = [datetime.datetime.fromisoformat(text) for text in index]
    except ValueError:
        return index
    if any(stamp.tzinfo is None for stamp in stamps):
        return index
    return sys.modules["pandas"].Index(stamps, dtype=object, name=index.name)


def put_in_order(frame: Any, name: str, notes: list[SiglqWarning]) -> Any:
    """The rows, oldest first. Only dates can show that they came newest first: falling row numbers
    are just as well what sorting by date has left behind."""
    index = _parse_offsets(frame.index)
    frame = frame.set_axis(index)
    dated = is_dated(index)
    if not dated and index.inferred_type not in _NUMBERS:
        raise InputError(f"the index of {name} holds neither dates nor numbers, so the order of "
                         "its rows is not known; convert it with pandas.to_datetime()")
    if index.hasnans:
        raise InputError(f"the index of {name} has a missing value")
    if index.inferred_type == "datetime":
        if len({stamp.tzinfo is None for stamp in index}) > 1:
            raise InputError(f"only some dates of {name} have an offset from UTC")
        index = sys.modules["pandas"].Index(_read_stamps(index).times)
    if not index.is_monotonic_increasing:
        if not dated:
            raise InputError(f"the index of {name} does not rise; call sort_index() if it holds "
                             "times, or reset_index(drop=True) if the rows are oldest first")
        if not index.is_monotonic_decreasing:
            raise InputError(f'the dates of {name} both rise and fall; call '
                             'sort_index(kind="stable")')
        notes.append(SiglqWarning(
            "newest_first", f"the dates of {name} fall, so it is read from the bottom up"))
        frame = frame.iloc[::-1]
    if dated and not index.is_unique:
        notes.append(SiglqWarning(
            "repeated_dates", f"some dates of {name} repeat; each row is still one step"))
    return frame


def _to_seconds(stamps: Any, unit: str = "M8[us]") -> Array:
    seconds: Array = np.asarray(stamps).astype(unit).astype(np.int64) / 1e6
    return seconds


def _read_stamps(index: Any) -> Clock:
    """The clock of datetime objects, each of which may have its own offset."""
    wall = _to_seconds([stamp.replace(tzinfo=None) for stamp in index])
    if index[0].tzinfo is None:
        return Clock(wall)
    offsets = np.array([stamp.utcoffset().total_seconds() for stamp in index])
    return Clock(wall - offsets, offsets)


def read_clock(index: Any) -> Clock | None:
    """The times of an index, or None if it has none."""
    kind = index.inferred_type
    if kind == "datetime":
        return _read_stamps(index)
    if kind in ("timedelta64", "timedelta"):
        return Clock(_to_seconds(index, "m8[us]"))
    if kind == "period":
        return Clock(_to_seconds(index.to_timestamp()))
    if kind == "datetime64" and index.tz is not None:
        times = _to_seconds(index.tz_convert(None))
        return Clock(times, np.rint(_to_seconds(index.tz_localize(None)) - times))
    return Clock(_to_seconds(index)) if kind in ("datetime64", "date") else None


def write_clock(clock: Clock, like: Any) -> Any:
    """An index of these times, in the time zone of the index `like`."""
    pandas = sys.modules["pandas"]
    offsets = np.zeros_like(clock.times) if clock.offsets is None else clock.offsets
    if getattr(like, "tz", None) is not None:
        instants = np.rint(1e6 * clock.times).astype("M8[us]")
        return pandas.DatetimeIndex(instants, name=like.name, tz="UTC").tz_convert(like.tz)
    if getattr(like[0], "tzinfo", None) is not None:
        zones = [datetime.timezone(datetime.timedelta(seconds=offset)) for offset in offsets]
        return pandas.Index(list(map(datetime.datetime.fromtimestamp, clock.times, zones)),
                            dtype=object, name=like.name)
    unit = "m8[us]" if like.inferred_type.startswith("timedelta") else "M8[us]"
    return pandas.Index(np.rint(1e6 * (clock.times + offsets)).astype(unit), name=like.name)
