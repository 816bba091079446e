"""What a solve, a backtest or a certificate found."""
from __future__ import annotations

import ctypes
import itertools
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ._calls import call, create, get
from ._control import Control
from ._convert import Array
from ._errors import SiglqWarning
from ._library import ARRAYS, FIGURES

_COUNTS = ("state_level", "rank", "paths")


class Moments(NamedTuple):
    """The mean and the standard deviation over the paths, with an entry for each state."""

    mean: Array
    deviation: Array


class Constraint(NamedTuple):
    """A constraint's expected value, and how fast the objective falls as its bounds rise."""

    value: float
    multiplier: float


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The figures of the command's JSON, under the same names. One that does not apply is None.
    It prints as the command's report."""

    control: Control
    """The control that was found, or tested."""
    baseline: Control | None = None
    """What a holdout or a backtest compared it with."""
    objective: float | None = None
    """What a solve minimised, with any truncation and ridge penalty."""
    cost: float | None = None
    """Exact for Brownian noise in closed form, and otherwise the mean over the paths."""
    standard_error: float | None = None
    baseline_cost: float | None = None
    paired_error: float | None = None
    """The standard error of cost - baseline_cost."""
    optimal_cost: float | None = None
    gap: float | None = None
    """(cost - optimal_cost) / |optimal_cost|."""
    gap_error: float | None = None
    distance: float | None = None
    """The root of E integral |u - u*|^2 dt, for the optimal control u*."""
    tail: float | None = None
    """The mean cost of the worst 5% of the paths."""
    saturated: float | None = None
    """The share of the steps on which a limit binds."""
    terminal: Moments | None = None
    """Of X(horizon) - payoff."""
    payoff: Moments | None = None
    state_level: int | None = None
    rank: int | None = None
    residual: float | None = None
    rounding: float | None = None
    ridge: float | None = None
    paths: int | None = None
    seconds: float | None = None
    holdout: Result | None = None
    constraints: tuple[Constraint, ...] = ()
    warnings: tuple[SiglqWarning, ...] = ()
    path_costs: Array | None = None
    """From a backtest: the cost of each path."""
    baseline_path_costs: Array | None = None
    _report: str = ""

    def __repr__(self) -> str:
        return self._report

    @property
    def control_level(self) -> int:
        return self.control.level

    @property
    def noise_degree(self) -> int:
        return self.control.noise_degree

    @property
    def memory(self) -> tuple[float, ...]:
        return self.control.memory

    @property
    def lookback(self) -> int:
        return self.control.lookback

    @property
    def coefficients(self) -> Array:
        return self.control.coefficients

    @property
    def words(self) -> list[tuple[int, ...]]:
        return self.control.words

    @property
    def gains(self) -> Array | None:
        return self.control.gains


def read_control(source: Any, part: str) -> Control | None:
    """A copy of the "control" or the "baseline" that one of the library's results owns."""
    owned = get("result_get_" + part, source)
    return Control._adopt(create("control_copy", owned)) if owned else None


def read_result(source: Any, control: Control, baseline: Control | None = None) -> Result:
    """Copies one of the library's results, so that nothing depends on it any more."""
    figures: dict[str, Any] = {}
    for code, name in enumerate(FIGURES):
        if name != "control_level" and get("result_has_figure", source, code):
            figure = ctypes.c_double()
            call("result_read_figure", source, code, figure)
            figures[name] = int(figure.value) if name in _COUNTS else figure.value
    arrays = {name: np.empty(get("result_get_array_length", source, code))
              for code, name in enumerate(ARRAYS)}
    for code, array in enumerate(arrays.values()):
        if array.size:
            call("result_read_array", source, code, array, array.size)
    for name in ("terminal", "payoff"):
        if arrays[name + "_mean"].size:
            figures[name] = Moments(arrays[name + "_mean"], arrays[name + "_deviation"])
    kinds = itertools.takewhile(
        bool, (get("result_get_warning", source, index) for index in itertools.count()))
    return Result(
        control, baseline, **figures,
        constraints=tuple(map(Constraint, arrays["constraint_values"].tolist(),
                              arrays["multipliers"].tolist())),
        warnings=tuple(SiglqWarning(get("warning_get_name", kind),
                                    get("result_get_warning_text", source, index))
                       for index, kind in enumerate(kinds)))
