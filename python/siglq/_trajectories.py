"""The paths of a backtest, sample by sample."""
from __future__ import annotations

import collections
import importlib
import operator
from typing import Any, NamedTuple, Sequence, overload

import numpy as np

from ._calls import Handle, allocate, call, get, read_size
from ._control import Control
from ._convert import Array
from ._drivers import Noise
from ._problem import Problem

# Paths are simulated in batches of about this many numbers. With carry, each batch first runs the
# windows before it, so one path at a time would cost the square.
_BATCH_NUMBERS = 2**20


class _Samples(NamedTuple):
    times: Array
    noise: Array
    states: Array
    controls: Array


class Trajectory(_Samples):
    """One path of a backtest, with a row for each sample. `noise` has the inputs after the noises.
    A row of `controls` is held until the next sample, and the last repeats the one before."""

    _names: Sequence[str] | None = None
    _dates: Any = None

    def to_frame(self) -> Any:
        """A pandas frame with `t` and a column for each noise, input, state and control, by their
        names. Its index is the series' dates, if it had any."""
        pandas = importlib.import_module("pandas")
        return pandas.DataFrame(np.column_stack(self), self._dates, self._names)


class Simulation:
    """Runs a control on a driver's paths, and keeps the last batch."""

    def __init__(self, problem: Problem, control: Control, noise: Noise) -> None:
        self._problem = problem
        self._control = control
        self.noise = noise
        self.paths = get("driver_get_paths", noise.handle)
        self._capacity = get("driver_get_max_points", noise.handle)
        self._columns = problem.noises + problem.inputs
        self._size = 1 + _BATCH_NUMBERS // (self._capacity * (problem.states + problem.controls))
        self._batch: tuple[int, Array, Array] | None = None
        self.names = self._name_columns()

    def _name_columns(self) -> list[str]:
        """A name that another column has too gets its symbol after it."""
        problem = self._problem
        labels = problem.columns or self.noise.labels or [None] * self._columns
        named = [(label, f"w{index + 1}") for index, label in enumerate(labels)]
        for variable, count in enumerate((problem.states, problem.controls)):
            named += [(get("problem_get_name", problem._handle, variable, index)
                       or get("control_get_name", self._control._handle, variable, index),
                       f"{'xu'[variable]}{index + 1}") for index in range(count)]
        uses = collections.Counter(["path", "t", *(name or symbol for name, symbol in named)])
        return ["t", *(f"{name} ({symbol})" if name and uses[name] > 1 else name or symbol
                       for name, symbol in named)]

    def _run_batch(self, first: int) -> tuple[int, Array, Array]:
        problem = self._problem
        paths = min(self._size, self.paths - first)
        states = allocate(paths, self._capacity, problem.states)
        controls = allocate(paths, self._capacity, problem.controls)
        found = Handle("result")
        call("control_simulate_paths", self._control._handle, problem._handle, self.noise.handle,
             first, paths, states, controls, self._capacity, np.empty(paths, np.uintp), found.slot)
        return first, states, controls

    def run(self, path: int) -> Trajectory:
        row = path % self._size
        batch = self._batch  # Another thread may replace it.
        if batch is None or batch[0] != path - row:
            batch = self._batch = self._run_batch(path - row)
        _, states, controls = batch
        times = allocate(self._capacity)
        noise = allocate(self._capacity, self._columns)
        points = read_size("driver_read_path", self.noise.handle, path, times, noise, len(times))
        trajectory = Trajectory(times[:points], noise[:points], states[row, :points].copy(),
                                controls[row, :points].copy())
        trajectory._names = self.names
        if self.noise.dates is not None and self.noise.starts is not None:
            start = self.noise.starts[path]
            trajectory._dates = self.noise.dates[start:start + points]
        return trajectory


class Trajectories(Sequence[Trajectory]):
    """What simulate() returns: a Trajectory for each path, computed when it is read."""

    def __init__(self, simulation: Simulation, paths: range) -> None:
        self._simulation = simulation
        self._paths = paths

    def __len__(self) -> int:
        return len(self._paths)

    def __repr__(self) -> str:
        return f"<siglq trajectories of {len(self)} paths>"

    @overload
    def __getitem__(self, index: int) -> Trajectory: ...

    @overload
    def __getitem__(self, index: slice) -> Trajectories: ...

    def __getitem__(self, index: int | slice) -> Trajectory | Trajectories:
        if isinstance(index, slice):
            return Trajectories(self._simulation, self._paths[index])
        return self._simulation.run(self._paths[operator.index(index)])

    def to_frame(self) -> Any:
        """The frames of all the paths, one below another, after a column `path`. Where a window
        starts as the last one ends, that date has a row for each."""
        pandas = importlib.import_module("pandas")
        names = self._simulation.names
        trajectories = list(self)
        rows = np.vstack([np.empty((0, len(names))), *map(np.column_stack, trajectories)])
        dates = [each._dates for each in trajectories if each._dates is not None]
        frame = pandas.DataFrame(rows, dates[0].append(dates[1:]) if dates else None, names)
        frame.insert(0, "path", np.repeat(self._paths, [len(each.times) for each in trajectories]))
        return frame
