"""Reads pandas objects, without importing pandas: whoever holds one has done that."""
from __future__ import annotations

import datetime
import re
import sys
from typing import Any

import numpy as np

from ._convert import Array, refuse, to_array
from ._errors import InputError, SiglqWarning

_DATES = ("datetime64", "datetime", "date", "period", "timedelta64", "timedelta", "time")
_NUMBERS = ("integer", "floating", "empty")


def is_pandas(value: object) -> bool:
    """Whether `value` is a DataFrame or a Series."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, (pandas.DataFrame, pandas.Series))


def put_in_order(frame: Any, name: str, notes: list[SiglqWarning]) -> Any:
    """The rows, oldest first. Only dates can show that they came newest first: falling row numbers
    are just as well what sorting by date has left behind."""
    index = frame.index
    dated = index.inferred_type in _DATES
    if not dated and index.inferred_type not in _NUMBERS:
        raise InputError(f"the index of {name} holds neither dates nor numbers, so the order of "
                         "its rows is not known; convert it with pandas.to_datetime()")
    if index.hasnans:
        raise InputError(f"the index of {name} has a missing value")
    if not index.is_monotonic_increasing:
        if not dated:
            raise InputError(f"the index of {name} does not rise; call sort_index() if it holds "
                             "times, or reset_index(drop=True) if the rows are oldest first")
        if not index.is_monotonic_decreasing:
            raise InputError(f"the dates of {name} both rise and fall; call sort_index()")
        notes.append(SiglqWarning(
            "newest_first", f"the dates of {name} fall, so it is read from the bottom up"))
        frame = frame.iloc[::-1]
    if dated and not index.is_unique:
        notes.append(SiglqWarning(
            "repeated_dates", f"some dates of {name} repeat; each row is still one step"))
    return frame


def drop_missing(frame: Any, name: str, notes: list[SiglqWarning]) -> Any:
    """The rows that have all their values."""
    whole = frame.dropna()
    if len(whole) < len(frame):
        notes.append(SiglqWarning(
            "missing_values",
            f"dropped {len(frame) - len(whole)} of the {len(frame)} rows of {name}, for a missing "
            "value"))
    return whole


def read_columns(frame: Any, name: str) -> Array:
    """The values, rows x columns."""
    columns = list((frame.to_frame() if frame.ndim == 1 else frame).items())
    values = np.empty((len(frame), len(columns)))
    for place, (label, column) in enumerate(columns):
        values[:, place] = to_array(column, f"column {label!r} of {name}")
    return values


def find_cuts(frame: Any, max_gap: str | datetime.timedelta) -> list[int]:
    """The rows that are more than `max_gap` after the row before."""
    if not is_pandas(frame) or frame.index.inferred_type not in ("datetime64", "timedelta64"):
        raise InputError("max_gap needs a pandas object with a DatetimeIndex")
    pandas = sys.modules["pandas"]
    try:
        # pandas would take a number without a unit as nanoseconds.
        limit = pandas.Timedelta(max_gap) if re.search("[a-zA-Z:]", str(max_gap)) else None
    except ValueError:
        limit = None
    if limit is None or not limit > pandas.Timedelta(0):
        refuse(max_gap, "max_gap", 'a positive duration, such as "90min"')
    return [int(row) + 1 for row in np.flatnonzero(frame.index[1:] - frame.index[:-1] > limit)]


def split_paths(frame: Any) -> tuple[list[Array], list[Array]]:
    """The values and the times of each path of a frame with the columns path, t and w1 to wD."""
    labels = list(frame.columns) if frame.ndim == 2 else []
    found = [label for label in labels if re.fullmatch(r"w\d+", str(label))]
    wanted = ["path", "t", *(f"w{noise + 1}" for noise in range(max(len(found), 1)))]
    if any(labels.count(label) != 1 for label in wanted):
        raise InputError("a frame of paths needs the columns path, t and w1 to wD, once each; "
                         "or give an array with a row for each path")
    for label in wanted:
        if frame[label].hasnans:
            raise InputError(f"column {label!r} of the paths has a missing value")
    ids = sys.modules["pandas"].factorize(frame["path"])[0]
    rows = read_columns(frame[wanted[1:]], "the paths")[np.argsort(ids, kind="stable")]
    paths = np.split(rows, np.cumsum(np.bincount(ids))[:-1])
    return [path[:, 1:] for path in paths], [path[:, 0] for path in paths]
