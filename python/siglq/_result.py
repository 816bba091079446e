"""What a solve, a backtest or a certificate found."""
from __future__ import annotations

import ctypes
import importlib
import itertools
from dataclasses import dataclass
from typing import Any, NamedTuple, Sequence

import numpy as np

from ._calls import call, create, get
from ._control import Control
from ._convert import Array
from ._errors import InputError, SiglqWarning
from ._library import ARRAYS, FIGURES
from ._problem import Problem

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
    """What a solve minimised, with an exact solve's truncation and ridge penalty. In a backtest
    or a holdout of a problem with `minimise`, that objective."""
    cost: float | None = None
    """Exact for Brownian noise in closed form, and otherwise the mean over the paths."""
    standard_error: float | None = None
    baseline_cost: float | None = None
    paired_error: float | None = None
    """The standard error of cost - baseline_cost, or of the objectives' difference."""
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
    baseline_objective: float | None = None
    terms: dict[str, float] | None = None
    """The mean of each named cost. They add up to the cost."""
    _report: str = ""
    _dates: Any = None  # Of each window's time 0.

    def __repr__(self) -> str:
        return self._report

    def to_frame(self) -> Any:
        """A backtest as a pandas frame: each path's `cost` and any `baseline_cost`, by the date of
        its time 0 if the series had dates, and otherwise by its number."""
        if self.path_costs is None:
            raise InputError("only a backtest has the cost of each path; call siglq.backtest()")
        pandas = importlib.import_module("pandas")
        columns = {"cost": self.path_costs}
        if self.baseline_path_costs is not None:
            columns["baseline_cost"] = self.baseline_path_costs
        numbers = pandas.RangeIndex(len(self.path_costs), name="path")
        return pandas.DataFrame(columns, numbers if self._dates is None else self._dates)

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
    def season(self) -> tuple[int, int] | None:
        return self.control.season

    @property
    def squash(self) -> bool:
        return self.control.squash is not None

    @property
    def widths(self) -> Array | None:
        return self.control.widths

    @property
    def coefficients(self) -> Array:
        return self.control.coefficients

    @property
    def words(self) -> list[tuple[int, ...]]:
        return self.control.words

    @property
    def gains(self) -> Array | None:
        return self.control.gains


def read_control(source: Any, part: str, labels: Sequence[str] | None) -> Control | None:
    """A copy of the "control" or the "baseline" that one of the library's results owns, with the
    labels of the columns that it was fitted to."""
    owned = get("result_get_" + part, source)
    if not owned:
        return None
    control = Control._adopt(create("control_copy", owned))
    return control if labels is None else control._with_labels(labels)


def read_result(source: Any, problem: Problem, control: Control,
                baseline: Control | None = None) -> Result:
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
    if arrays["terms"].size:
        figures["terms"] = dict(zip(problem.cost_names, arrays["terms"].tolist()))
    kinds = itertools.takewhile(
        bool, (get("result_get_warning", source, index) for index in itertools.count()))
    return Result(
        control, baseline, **figures,
        constraints=tuple(map(Constraint, arrays["constraint_values"].tolist(),
                              arrays["multipliers"].tolist())),
        warnings=tuple(SiglqWarning(get("warning_get_name", kind),
                                    get("result_get_warning_text", source, index))
                       for index, kind in enumerate(kinds)))
