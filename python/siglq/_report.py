"""The command's report: a label, a value and a remark on each line."""
from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ._calls import get
from ._convert import Array, copy_out
from ._library import VARIABLES
from ._problem import Problem
from ._result import Result

_WIDTH = 15
_LIST_SHOWN = 10
_CHOSEN = "chosen by cross-validation"
_Lines = Iterator[str]


def count_of(count: int | None, noun: str) -> str:
    """Such as "1 path" or "2 paths"."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def _line(label: str, text: str, remark: str = "") -> str:
    return f"{label:{_WIDTH}} {text:{_WIDTH}} {remark}".rstrip()


def _row(label: str, value: float | None, digits: int, remark: str = "") -> _Lines:
    if value is not None:
        yield _line(label, f"{value:.{digits}g}", remark)


def _listed(entries: Sequence[Sequence[str]]) -> _Lines:
    for lines in entries[:_LIST_SHOWN]:
        yield from lines
    if len(entries) > _LIST_SHOWN:
        yield _line("", f"and {len(entries) - _LIST_SHOWN} more")


def _mean(result: Result, label: str, kind: str) -> _Lines:
    error = result.standard_error
    yield from _row(label, result.cost, 10, f"mean over {count_of(result.paths, kind)}"
                    + ("" if error is None else f", standard error {error:.3g}"))


def _comparison(result: Result, about_baseline: str) -> _Lines:
    if result.baseline_cost is not None and result.cost is not None:
        error = result.paired_error
        yield from _row("Baseline cost", result.baseline_cost, 10, about_baseline)
        yield from _row("Gain", result.baseline_cost - result.cost, 4,
                        "" if error is None else f"baseline less control, paired error {error:.3g}")


def _holdout(result: Result) -> _Lines:
    yield from _mean(result, "Holdout cost", "unseen path")
    yield from _comparison(result, "on the same paths, ignoring the noise")


def _bounds(limits: Array) -> str:
    """Gives the widest bounds of all the samples, and says if some samples have others."""
    lower, upper = limits[:, 0].min(), limits[:, 1].max()
    constant = (limits == limits[0]).all()
    if math.isinf(lower) and math.isinf(upper):
        return "no bounds" if constant else "only at some times"
    widest = (f"at most {upper:g}" if math.isinf(lower) else
              f"at least {lower:g}" if math.isinf(upper) else f"from {lower:g} to {upper:g}")
    return widest + ("" if constant else ", but tighter at some times")


def _warns(result: Result, kind: str) -> bool:
    return any(warning.kind == kind for warning in result.warnings)


class Report:
    """Puts results into words. `noise` describes the driver, and `options` are those that a solve
    was given."""

    def __init__(self, problem: Problem, noise: str, options: Mapping[str, Any] = {}) -> None:
        self._problem = problem
        self._noise = noise
        self._options = options
        self._regulator = bool(options.get("steps"))

    def of_solve(self, result: Result) -> str:
        holdout = result.holdout
        constraints = [[*_row(f"constraints[{i}]", value, 8, f"multiplier {multiplier:.6g}")]
                       for i, (value, multiplier) in enumerate(result.constraints)]
        text = self._frame(result, *self._solution(result), *self._optimum(result),
                           *_listed(constraints), *(_holdout(holdout) if holdout else ()),
                           *self._risks(holdout or result))
        if holdout and _warns(result, "no_gain"):
            text += ("\n\nOn the holdout, this control does no better than the baseline, which "
                     "ignores the noise.")
            if (holdout.cost or 0) < (holdout.baseline_cost or 0):
                text += "\nIts gain is too small to tell from chance."
        return text

    def of_holdout(self, result: Result) -> str:
        return "\n".join([*_holdout(result), *self._risks(result)])

    def of_test(self, result: Result) -> str:
        """Of a backtest or a certificate."""
        cost = _mean(result, "Cost", "path") if result.paths else self._solution(result)
        return self._frame(result, *cost, *_comparison(result, "on the same paths"),
                           *self._optimum(result), *self._risks(result))

    def _frame(self, result: Result, *figures: str) -> str:
        return "\n".join([_line("Noise", self._noise),
                          *(() if self._regulator else self._features(result)),
                          *self._feedback(result), *figures, *_row("Seconds", result.seconds, 3)])

    def _name(self, result: Result, noun: str, index: int) -> str:
        variable = VARIABLES.index(noun)
        name = (get("problem_get_name", self._problem._handle, variable, index)
                or get("control_get_name", result.control._handle, variable, index)
                or f"{'xu'[variable]}{index + 1}")
        return "".join(letter if letter.isprintable() else "?" for letter in name)

    def _features(self, result: Result) -> _Lines:
        automatic = self._options.get("control_level") == "auto"

        def chosen(option: str) -> str:
            return _CHOSEN if automatic and option not in self._options else ""

        yield from _row("Control level", result.control_level, 10,
                        (_CHOSEN + "; " if automatic else "")
                        + count_of(result.coefficients.size, "coefficient")
                        + ("" if result.rank is None else f", rank {result.rank}"))
        if automatic or result.noise_degree < result.control_level:
            yield from _row("Noise degree", result.noise_degree, 10, chosen("noise_degree"))
        if chosen("memory") or result.memory:
            yield _line("Memory", ",".join(f"{span:g}" for span in result.memory) or "none",
                        chosen("memory") or "spans, in steps")
        yield from _row("State level", result.state_level, 10)
        if automatic or "ridge" in self._options:
            yield from _row("Ridge", result.ridge, 6,
                            _CHOSEN if self._options.get("ridge", "auto") == "auto" else "")

    def _feedback(self, result: Result) -> _Lines:
        control = result.control
        if control.states:
            yield _line("Feedback", f"on {count_of(control.states, 'state')}, held over each of "
                        + count_of(control.steps, "step")
                        + (": the plain regulator" if self._regulator else ""))
        entries: list[list[str]] = []
        for variable, count in enumerate((control.states, control.controls)):
            for index in range(count):
                if owned := get("control_get_limits", control._handle, variable, index):
                    name = self._name(result, VARIABLES[variable], index)
                    bounds = _bounds(copy_out(owned, control.steps + 1, 2))
                    entries.append([_line("" if entries else "Limits", f"{name}: {bounds}")])
        yield from _listed(entries)

    def _solution(self, result: Result) -> _Lines:
        if result.state_level is not None:
            yield from _row("Objective", result.objective, 10,
                            "truncated: not the cost of the control")
        elif result.ridge:
            yield from _row("Objective", result.objective, 10, "the cost plus the ridge penalty")
        remark = "exact"
        if result.paths:
            remark = f"in sample: mean over the {count_of(result.paths, 'fitted path')}"
        elif _warns(result, "rounding"):
            remark = "in closed form, but see the warning on rounding"
        yield from _row("Cost", result.cost, 10, remark)
        if result.cost is None:
            yield _line("Cost", "not known; backtest the control")

    def _optimum(self, result: Result) -> _Lines:
        about = "in continuous time (Riccati)" if self._regulator else "over all controls (Riccati)"
        remark = "relative to the optimum"
        if result.paths:
            about = "exact: over all controls that are held between samples"
        if result.gap_error is not None:
            remark = (f"relative, on {result.paths} fresh paths, "
                      f"standard error {result.gap_error:.2g}")
        elif (result.gap or 0) > self._options.get("tolerance", math.inf):
            remark = "the tolerance was not met"
        yield from _row("Optimal cost", result.optimal_cost, 10, about)
        yield from _row("Gap", result.gap, 3, remark)
        yield from _row("Distance", result.distance, 6, "from the optimal control, in L2")

    def _risks(self, result: Result) -> _Lines:
        """What the paths show beyond their mean cost. If some states have a payoff, only their
        hedges are shown."""
        yield from _row("Tail cost", result.tail, 4, "mean over the worst 5% of the paths")
        yield from _row("Saturated", result.saturated, 3,
                        "share of the steps on which a limit binds")
        terminal, payoff = result.terminal, result.payoff
        if terminal is None:
            return
        names = [self._name(result, "state", i) for i in range(len(terminal.mean))]
        hedges = [[*_row("Premium", 0 - terminal.mean[i], 6, f"mean of the payoff less {name}"),
                   *_row("Hedged risk", terminal.deviation[i], 4,
                         "standard deviation of the error, with the hedge"),
                   *_row("Unhedged risk", payoff.deviation[i], 4, "the same without it")]
                  for i, name in enumerate(names)
                  if payoff and (payoff.mean[i] or payoff.deviation[i])]
        yield from _listed(hedges or [
            [*_row("" if i else "Final state", terminal.mean[i], 4,
                   f"mean of {name}, standard deviation {terminal.deviation[i]:.3g}")]
            for i, name in enumerate(names)])
