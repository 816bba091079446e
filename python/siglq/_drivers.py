"""Drivers: where the noise comes from.

A driver takes its horizon from the problem that it is used with, and some defaults from the control
that it tests. So it only holds its data, and each task makes the library's driver from that."""
from __future__ import annotations

import datetime
import re
from abc import ABC, abstractmethod
from typing import Any, NamedTuple, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _frames, _tables
from ._calendar import Calendar, read_duration, read_start, write_start
from ._calls import Handle, create
from ._control import Control
from ._convert import Array, count_of, refuse, to_array, to_count, to_number, to_vector
from ._errors import InputError, SiglqWarning, warn
from ._observed import Observed
from ._problem import Problem

_USUAL_CYCLES = 7
_LONGEST_SEASON = 2**32 - 1


class Noise(NamedTuple):
    """The library's driver, and the words of a report for it."""

    handle: Handle
    description: str
    warnings: tuple[SiglqWarning, ...] = ()  # They have been issued.
    labels: tuple[str, ...] | None = None  # Of the data's columns, in the problem's order.
    season: tuple[int, int] | None = None  # Its rows, and its cycles.
    lookback: int = 0  # That of the signature. A season may need a longer history.
    dates: Any = None  # A pandas Index with an entry for each row of a series, as it was cut.
    starts: NDArray[np.intp] | None = None  # The row of each window's time 0.


class Driver(ABC):
    """What Brownian, Fractional, Series and Paths have in common. A driver never changes."""

    @abstractmethod
    def _open(self, problem: Problem, tested: Sequence[Control]) -> Noise:
        """The noise for a fit, or for a test of some controls."""


class Brownian(Driver):
    """Standard Brownian motion, in closed form. For its paths, use Fractional with hurst=0.5."""

    def __repr__(self) -> str:
        return "Brownian()"

    def _open(self, problem: Problem, tested: Sequence[Control]) -> Noise:
        _refuse_inputs(problem)
        return Noise(create("driver_create_brownian", problem.noises, problem.horizon),
                     "Brownian motion, in closed form")


class Fractional(Driver):
    """Simulated paths of fractional Brownian motion. Without a `seed`, solve() takes 1, while
    backtest() and simulate() take 2, and so meet fresh paths."""

    def __init__(self, hurst: float, *, steps: int, paths: int, seed: int | None = None) -> None:
        self._hurst = to_number(hurst, "hurst")
        self._steps = to_count(steps, "steps", 1)
        self._paths = to_count(paths, "paths", 1)
        self._seed = None if seed is None else to_count(seed, "seed")

    def __repr__(self) -> str:
        return (f"Fractional({self._hurst}, steps={self._steps}, paths={self._paths}, "
                f"seed={self._seed})")

    def _open(self, problem: Problem, tested: Sequence[Control]) -> Noise:
        return self._draw(problem, self._seed_or(2 if tested else 1))

    def _open_fresh(self, problem: Problem) -> Noise:
        """Paths that a fit to this driver has not seen, whatever its seed."""
        return self._draw(problem, ~self._seed_or(1) % 2**64)

    def _seed_or(self, default: int) -> int:
        return default if self._seed is None else self._seed

    def _draw(self, problem: Problem, seed: int) -> Noise:
        _refuse_inputs(problem)
        return Noise(
            create("driver_create_fractional", problem.noises, problem.horizon, self._hurst,
                   self._steps, self._paths, seed),
            f"{count_of(self._paths, 'fractional path')} of {count_of(self._steps, 'step')}, "
            f"Hurst index {self._hurst:g}, seed {seed}")


class Series(Driver):
    """One history, cut into windows of `window` steps that each span the horizon.

    `values` has a row for each step, oldest first, and a column for each noise and then each input.
    Named columns are found by the labels of the control under test, or by the problem's names. A
    pandas object is put in order by its dates, and loses its rows with missing values, with a
    warning for each.

    stride: the rows from one window's start to the next. The default is the window.
    start: instead, a time of day, such as "06:00". A window starts at each day's row at that time.
    transform: "difference", "relative", "log", "level" or "sum", or a list of one for each noise.
    lookback: the steps before time 0 that the control sees.
    season: P or (P, C). The control sees the next P steps as they were in the last C = 7 periods.
    max_gap: a duration, such as "1h". No window spans two dates that are further apart.
    every: a duration. The series is resampled to the last values at each multiple of it.

    A fit defaults to the problem's transforms or "difference", and to no look-back or season.
    A test defaults to those of the control."""

    def __init__(self, values: ArrayLike, *, window: int, stride: int | None = None,
                 transform: str | Sequence[str] | None = None, lookback: int | None = None,
                 max_gap: str | datetime.timedelta | None = None,
                 start: str | datetime.time | None = None,
                 every: str | datetime.timedelta | None = None,
                 season: int | tuple[int, int] | str | None = None) -> None:
        if start is not None and stride is not None:
            raise InputError("give a start or a stride, not both: a window starts each day")
        window = to_count(window, "window", 1)
        warnings: list[SiglqWarning] = []
        self._index: Any = None
        self._clock = None
        if _frames.is_pandas(values):
            frame = _frames.put_in_order(values, "the series", warnings)
            table = _tables.read_frame(frame, "the series")
            self._index = frame.index
            self._clock = _frames.read_clock(frame.index)
        else:
            table = _tables.read_table(values, "the series")
        for name, value in dict(max_gap=max_gap, start=start, every=every).items():
            if value is not None and self._clock is None:
                raise InputError(f"{name} needs a pandas object with a DatetimeIndex")
        self._calendar = Calendar(
            window, window if stride is None else to_count(stride, "stride", 1),
            None if start is None else read_start(start), read_duration(max_gap, "max_gap"),
            read_duration(every, "every"))
        self._season = None if season is None else _read_season(season)
        self._observed = Observed(table, transform, lookback)
        if start is not None or every is not None:
            self._check_shared_dates({warning.kind for warning in warnings})
        if incomplete := int(np.isnan(table.values).any(axis=1).sum()):
            warnings.append(SiglqWarning(
                "missing_values",
                f"{incomplete} of the {len(table.values)} rows of the series have a missing value, "
                "and are dropped if its column is used"))
        self._warnings = _issue(warnings)

    def __repr__(self) -> str:
        return (f"<siglq.Series of shape {self._observed.table.values.shape}, in windows of "
                f"{self._calendar.window}>")

    def _check_shared_dates(self, kinds: set[str]) -> None:
        """Rows with only dates are laid over the day in their order, which must then be known."""
        if self._clock is not None and kinds >= {"newest_first", "repeated_dates"}:
            times, offsets = self._clock
            if not ((times if offsets is None else times + offsets) % 86400).any():
                raise InputError("the dates of the series fall and repeat, so the order within "
                                 "each day is not known; put the rows oldest first")

    def _open(self, problem: Problem, tested: Sequence[Control]) -> Noise:
        calendar = self._calendar
        seen = self._observed.settle(problem, tested, self._season)
        windows = calendar.cut(seen.values, seen.labels, self._clock, seen.transforms, seen.history,
                               problem.horizon)
        dates = self._index
        if windows.clock is not None:
            dates = _frames.write_clock(windows.clock, dates)
        elif dates is not None:
            dates = dates[~np.isnan(seen.values).any(axis=1)]
        # Unless a keyword relies on how shared dates were taken, one warning of them is enough.
        timed = calendar.start is not None or calendar.every > 0
        found = [each for each in windows.warnings if timed or each.kind != "repeated_dates"]
        spacing = (f"stride {calendar.stride}" if calendar.start is None else
                   f"daily from {write_start(calendar.start)}")
        return Noise(
            windows.driver,
            f"{count_of(len(windows.starts), 'window')} of {count_of(calendar.window, 'step')} "
            f"({spacing}, {seen.description})",
            (*self._warnings, *_issue([*seen.warnings, *found])), seen.labels, self._season,
            seen.lookback, dates, windows.starts)


class Paths(Driver):
    """Many paths that each span the horizon, after any look-back.

    `values` is paths x points, or paths x points x columns, or a list of paths of any lengths, or a
    table with the columns path, t and w1 to wD. In place of w1 to wD, and in each of a list of
    tables, columns may be named as for Series. `times` is one list for all the paths, or one for
    each; without it, each path is laid evenly over the horizon. `transform` and `lookback` are as
    for Series, and the look-back is the first steps of each path."""

    def __init__(self, values: ArrayLike | Sequence[ArrayLike], *,
                 times: ArrayLike | Sequence[ArrayLike] | None = None,
                 transform: str | Sequence[str] | None = None, lookback: int | None = None) -> None:
        warnings: list[SiglqWarning] = []
        if (columns := _tables.name_columns(values, "the paths")) is None:
            paths = [_read_path(path, f"path {index}", warnings)
                     for index, path in enumerate(_split(values, "the paths"))]
        elif times is None:
            paths, times = _tables.split_paths(columns)
        else:
            raise InputError("a table of paths has its times in the column t")
        self._points = [len(path.values) for path in paths]
        self._times = None if times is None else _read_times(times, self._points)
        self._observed = Observed(_join(paths), transform, lookback)
        self._warnings = _issue([*{each.kind: each for each in reversed(warnings)}.values()])

    def __repr__(self) -> str:
        return f"<siglq.Paths: {count_of(len(self._points), 'path')}>"

    def _open(self, problem: Problem, tested: Sequence[Control]) -> Noise:
        seen = self._observed.settle(problem, tested, None)
        history = seen.history
        if (shortest := min(self._points)) < history + 2:
            raise InputError(f"a path needs {history + 2} points, with its look-back, but path "
                             f"{self._points.index(shortest)} has {shortest}")
        times = self._times
        if times is None:
            grids = {points: np.arange(-history, points - history) / (points - history - 1)
                     for points in set(self._points)}
            times = problem.horizon * np.concatenate([grids[points] for points in self._points])
        return Noise(
            create("driver_create_observed", len(seen.transforms), problem.horizon,
                   len(self._points), np.array(self._points, dtype=np.uintp), times, seen.values,
                   seen.transforms, history),
            count_of(len(self._points), "path") + ("" if seen.description == "difference" else
                                                   f" ({seen.description})"),
            (*self._warnings, *_issue(seen.warnings)), seen.labels, lookback=seen.lookback)


def _refuse_inputs(problem: Problem) -> None:
    if problem.inputs:
        raise InputError("the problem has inputs, which only a Series or Paths can supply")


def _issue(warnings: Sequence[SiglqWarning]) -> Sequence[SiglqWarning]:
    warn(*warnings)
    return warnings


def _read_season(season: Any) -> tuple[int, int]:
    """The period and the cycles of P, (P, C) or "PxC"."""
    parts = list(season) if isinstance(season, (tuple, list)) else [season]
    if isinstance(season, str) and re.fullmatch(r"\d{1,10}(x\d{1,10})?", season):
        parts = [int(part) for part in season.split("x")]
    if len(parts) not in (1, 2):
        refuse(season, "season", "a period in steps, or a period and a number of cycles")
    period = to_count(parts[0], "the period of a season", 1, _LONGEST_SEASON)
    cycles = parts[1] if len(parts) == 2 else _USUAL_CYCLES
    return period, to_count(cycles, "the cycles of a season", 1, _LONGEST_SEASON // period)


def _read_path(path: Any, name: str, warnings: list[SiglqWarning]) -> _tables.Table:
    if _frames.is_pandas(path):
        path = _frames.put_in_order(path, name, warnings)
    return _tables.read_table(path, name)


def _join(paths: Sequence[_tables.Table]) -> _tables.Table:
    """All the rows. Paths with the labels of the first have their columns put in its order."""
    width = paths[0].values.shape[1]
    labels = paths[0].labels
    parts = []
    for index, path in enumerate(paths):
        if path.values.shape[1] != width:
            raise InputError(f"path {index} has {count_of(path.values.shape[1], 'column')}, but "
                             f"path 0 has {width}")
        places = _tables.find_labels(path.labels, paths[0].labels)
        parts.append(path.values if places is None else path.values[:, places])
        labels = None if places is None else labels
    return _tables.Table(np.concatenate(parts), labels)


def _split(value: Any, name: str) -> Sequence[Any]:
    """The entries along the first axis, which may be arrays of unlike lengths."""
    ragged = isinstance(value, np.ndarray) and value.dtype == object and value.ndim > 0
    entries: Any = value if ragged or isinstance(value, (list, tuple)) else to_array(value, name)
    if getattr(entries, "ndim", 1) == 0 or len(entries) == 0:
        refuse(value, name, "a list or an array with at least one entry")
    return list(entries)


def _read_times(times: Any, points: Sequence[int]) -> Array:
    """The times of all the paths, one path after another."""
    lists = _split(times, "times")
    if np.ndim(lists[0]) == 0:
        lists = [to_vector(times, "times")] * len(points)
    if len(lists) != len(points):
        raise InputError(f"there are {count_of(len(points), 'path')}, but times for {len(lists)}")
    return np.concatenate([to_vector(each, f"the times of path {index}", length)
                           for index, (each, length) in enumerate(zip(lists, points))])
