"""Drivers: where the noise comes from.

A driver takes its horizon from the problem that it is used with, and some defaults from the control
that it tests. So it only holds its data, and each task makes the library's driver from that."""
from __future__ import annotations

import datetime
from abc import ABC, abstractmethod
from typing import Any, NamedTuple, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _frames
from ._calls import Handle, create
from ._control import Control
from ._convert import Array, refuse, to_array, to_choice, to_count, to_number, to_rows, to_vector
from ._errors import InputError, SiglqWarning, warn
from ._library import TRANSFORMS
from ._problem import Problem
from ._report import count_of

_LISTED_TRANSFORMS = 6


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

    _warnings: Sequence[SiglqWarning] = ()

    @abstractmethod
    def _open(self, problem: Problem, tested: Sequence[Control]) -> Noise:
        """The noise for a fit, or for a test of some controls."""


class Brownian(Driver):
    """Standard Brownian motion, in closed form. For its paths, use Fractional with hurst=0.5."""

    def __repr__(self) -> str:
        return "Brownian()"

    def _open(self, problem: Problem, tested: Sequence[Control]) -> Noise:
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
        return Noise(
            create("driver_create_fractional", problem.noises, problem.horizon, self._hurst,
                   self._steps, self._paths, seed),
            f"{count_of(self._paths, 'fractional path')} of {count_of(self._steps, 'step')}, "
            f"Hurst index {self._hurst:g}, seed {seed}")


class _Observed(Driver):
    """Rows of observations, with a column for each noise, that a transform turns into noise."""

    def __init__(self, values: Array, transform: str | Sequence[str] | None, lookback: int | None,
                 warnings: Sequence[SiglqWarning]) -> None:
        self._values = np.ascontiguousarray(values)
        self._lookback = None if lookback is None else to_count(lookback, "lookback")
        self._transforms = None
        if transform is not None:
            columns = values.shape[1]
            words = transform if isinstance(transform, (list, tuple)) else [transform] * columns
            if len(words) != columns:
                refuse(transform, "transform", f"one word, or a list of {columns}")
            self._transforms = [TRANSFORMS[to_choice(word, "transform", TRANSFORMS)]
                                for word in words]
        self._warnings = warnings
        for warning in warnings:
            warn(warning)

    def _settle(self, problem: Problem,
                tested: Sequence[Control]) -> tuple[NDArray[np.intc], int, str]:
        """The transforms and the look-back, as given or as the controls need, and their words."""
        noises = problem.noises
        if self._values.shape[1] != noises:
            raise InputError(f"the data have {count_of(self._values.shape[1], 'column')}, but the "
                             f"problem has {count_of(noises, 'noise')}")
        fitted = tested[0].transforms if tested and tested[0].noises == noises else None
        transforms = self._transforms or fitted or ["difference"] * noises
        lookback = self._lookback
        if lookback is None:
            lookback = max((control.lookback for control in tested), default=0)
        listed = list(transforms if len(set(transforms)) > 1 else transforms[:1])
        listed[_LISTED_TRANSFORMS:] = ["..."] * (len(listed) > _LISTED_TRANSFORMS)
        return (np.array([TRANSFORMS.index(each) for each in transforms], dtype=np.intc), lookback,
                ",".join(listed) + (f", look-back {lookback}" if lookback else ""))


class Series(_Observed):
    """One history, cut into windows of `window` steps that each span the horizon.

    `values` has a row for each step, oldest first, and a column for each noise. A pandas object is
    put in order by its dates, and loses its rows with missing values, with a warning for each.

    stride: the rows from one window's start to the next. The default is the window.
    transform: "difference", "relative", "log", "level" or "sum", or a list of one for each column.
    lookback: the steps before time 0 that the control sees.
    max_gap: a duration, such as "1h". No window spans two dates that are further apart.

    A fit defaults to "difference" and no look-back, and a test to those of the control."""

    def __init__(self, values: ArrayLike, *, window: int, stride: int | None = None,
                 transform: str | Sequence[str] | None = None, lookback: int | None = None,
                 max_gap: str | datetime.timedelta | None = None) -> None:
        self._window = to_count(window, "window", 1)
        self._stride = self._window if stride is None else to_count(stride, "stride", 1)
        warnings: list[SiglqWarning] = []
        if _frames.is_pandas(values):
            values = _frames.put_in_order(values, "the series", warnings)
            values = _frames.drop_missing(values, "the series", warnings)
        self._cuts = [] if max_gap is None else _frames.find_cuts(values, max_gap)
        super().__init__(_read_rows(values, "the series"), transform, lookback, warnings)

    def __repr__(self) -> str:
        return f"<siglq.Series of shape {self._values.shape}, in windows of {self._window}>"

    def _open(self, problem: Problem, tested: Sequence[Control]) -> Noise:
        transforms, lookback, observed = self._settle(problem, tested)
        rows, noises = self._values.shape
        pieces = list(zip([0, *self._cuts], [*self._cuts, rows]))
        longest = max(end - first for first, end in pieces)
        if longest <= lookback + self._window:
            raise InputError(
                f"a window needs {lookback + self._window + 1} rows, with its look-back, but the "
                f"{'longest piece of the ' if self._cuts else ''}series has {longest}")
        starts = np.concatenate([
            np.arange(first + lookback, end - self._window, min(self._stride, rows))
            for first, end in pieces]).astype(np.uintp)
        return Noise(
            create("driver_create_windows", noises, problem.horizon, rows, self._values, transforms,
                   lookback, self._window, starts.size, starts),
            f"{count_of(starts.size, 'window')} of {count_of(self._window, 'step')} "
            f"(stride {self._stride}, {observed})", tuple(self._warnings))


class Paths(_Observed):
    """Many paths that each span the horizon, after any look-back.

    `values` is paths x points, or paths x points x noises, or a list of paths of any lengths, or a
    pandas frame with the columns path, t and w1 to wD. `times` is one list for all the paths, or
    one for each; without it, each path is laid evenly over the horizon. `transform` and `lookback`
    are as for Series, and the look-back is the first steps of each path."""

    def __init__(self, values: ArrayLike | Sequence[ArrayLike], *,
                 times: ArrayLike | Sequence[ArrayLike] | None = None,
                 transform: str | Sequence[str] | None = None, lookback: int | None = None) -> None:
        warnings: list[SiglqWarning] = []
        if _frames.is_pandas(values):
            if times is not None:
                raise InputError("a frame of paths has its times in the column t")
            values, times = _frames.split_paths(values)
        paths = []
        for index, path in enumerate(_split(values, "the paths")):
            if _frames.is_pandas(path):
                path = _frames.put_in_order(path, f"path {index}", warnings)
            paths.append(_read_rows(path, f"path {index}"))
            if paths[index].shape[1] != paths[0].shape[1]:
                raise InputError(f"path {index} has {count_of(paths[index].shape[1], 'column')}, "
                                 f"but path 0 has {paths[0].shape[1]}")
        self._points = [len(path) for path in paths]
        self._times = None if times is None else _read_times(times, self._points)
        first_of_each_kind = {warning.kind: warning for warning in reversed(warnings)}
        super().__init__(np.concatenate(paths), transform, lookback, [*first_of_each_kind.values()])

    def __repr__(self) -> str:
        return f"<siglq.Paths: {count_of(len(self._points), 'path')}>"

    def _open(self, problem: Problem, tested: Sequence[Control]) -> Noise:
        transforms, lookback, observed = self._settle(problem, tested)
        if (shortest := min(self._points)) < lookback + 2:
            raise InputError(f"a path needs {lookback + 2} points, with its look-back, but path "
                             f"{self._points.index(shortest)} has {shortest}")
        times = self._times
        if times is None:
            grids = {points: np.arange(-lookback, points - lookback) / (points - lookback - 1)
                     for points in set(self._points)}
            times = problem.horizon * np.concatenate([grids[points] for points in self._points])
        return Noise(
            create("driver_create_observed", problem.noises, problem.horizon, len(self._points),
                   np.array(self._points, dtype=np.uintp), times, self._values, transforms,
                   lookback),
            count_of(len(self._points), "path") + ("" if observed == "difference" else
                                                   f" ({observed})"),
            tuple(self._warnings))


def _read_rows(values: Any, name: str) -> Array:
    rows = (_frames.read_columns if _frames.is_pandas(values) else to_rows)(values, name)
    if not np.isfinite(rows).all():
        row, column = np.argwhere(~np.isfinite(rows))[0]
        raise InputError(f"row {row} of {name} holds {rows[row, column]}, not a finite number")
    return rows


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
