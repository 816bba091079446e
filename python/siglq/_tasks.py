"""Solves for a control, and judges it."""
from __future__ import annotations

import operator
from dataclasses import replace
from typing import Any, Callable, Literal, NamedTuple, Sequence, overload

import numpy as np
from numpy.typing import ArrayLike

from ._calls import Handle, Job, allocate, call, create, get, read_size
from ._control import Control
from ._convert import Array, refuse, to_array, to_count, to_instance, to_number, to_vector
from ._drivers import Brownian, Driver, Fractional, Noise
from ._errors import InputError, ToleranceError, warn
from ._library import RESULT
from ._problem import Problem
from ._report import Report
from ._result import Result, read_control, read_result

_AUTOMATIC = {"control_level": "solver_set_auto_level", "ridge": "solver_set_auto_ridge"}


def solve(problem: Problem, driver: Driver = Brownian(), *,
          control_level: int | Literal["auto"] | None = None, tolerance: float | None = None,
          feedback: bool = False, steps: int | None = None, covariance: ArrayLike | None = None,
          noise_degree: int | None = None, memory: ArrayLike | None = None,
          state_level: int | None = None, ridge: float | Literal["auto"] | None = None,
          holdout: float | None = None, threads: int | None = None,
          memory_limit: int | None = None) -> Result:
    """Finds the best control for `problem` under the noise of `driver`.

    control_level: the length of the longest words, or "auto" to choose by cross-validation.
    tolerance: instead, raises the level until the gap to the Brownian optimum is at most this.
    feedback: adds Riccati feedback on the state. Limits need it.
    steps: with feedback and Brownian noise, gives the plain regulator on this many steps.
    covariance: D x D, per unit of time, of the noise that the feedback assumes.
    noise_degree: uses only the words with at most this many letters other than time.
    memory: spans, in steps. Each adds a moving sum of each noise as a letter.
    state_level: truncates the state at this level, as the paper does.
    ridge: shrinks the control toward one that ignores the noise; "auto" chooses by how much.
    holdout: keeps this last fraction of the paths from the fit, and tests the control there.
    threads: the default is all the cores. The count changes no bit of the result.
    memory_limit: the bytes that the solve may take; by default, half of what the process may."""
    if control_level is not None and tolerance is not None:
        raise InputError("give a control_level or a tolerance, not both")
    if not isinstance(feedback, (bool, np.bool_)):
        refuse(feedback, "feedback", "True or False")
    options = {name: value for name, value in dict(
        control_level=control_level, tolerance=tolerance, steps=steps, covariance=covariance,
        noise_degree=noise_degree, memory=memory, state_level=state_level, ridge=ridge,
        holdout=holdout).items() if value is not None}
    solver = _make_solver(bool(feedback), options)
    noise = _open(problem, driver)
    report = Report(problem, noise.description, options)
    job = Job(threads, memory_limit)
    found = Handle(RESULT)
    try:
        job.run("solver_run", solver, problem._open(job), noise.handle, found.slot)
    except ToleranceError as error:
        error.result = _finish(_read_solution(found, report), job, driver, report.of_solve)
        raise
    result = _read_solution(found, report)
    if problem._has_payoff() and result.holdout is None:
        # Only a backtest finds a hedge's premium and risk.
        fitted = _run_paths(problem, [result.control], noise, Job(threads, memory_limit))
        result = replace(result, tail=fitted.tail, saturated=fitted.saturated,
                         terminal=fitted.terminal, payoff=fitted.payoff)
    return _finish(result, job, driver, report.of_solve)


def backtest(problem: Problem, control: Control, driver: Driver, *,
             baseline: Control | None = None, threads: int | None = None) -> Result:
    """Runs `control` on every path of `driver`, and any `baseline` on the same paths."""
    tested = [to_instance(control, "control", Control)]
    if baseline is not None:
        tested.append(to_instance(baseline, "baseline", Control))
    noise = _open(problem, driver, *tested)
    job = Job(threads)
    return _finish(_run_paths(problem, tested, noise, job), job, driver,
                   Report(problem, noise.description).of_test)


def certify(problem: Problem, control: Control, driver: Brownian | Fractional = Brownian(), *,
            threads: int | None = None) -> Result:
    """Finds how far `control` is from the best of all controls: `optimal_cost`, `gap`, `distance`.

    Under Brownian noise the figures are exact, for a control without feedback. Under Fractional
    noise any control is measured on paths that a fit to that driver has not seen, and 2000 of them
    give the gap to 1 or 2% of itself."""
    to_instance(problem, "problem", Problem)
    to_instance(control, "control", Control)
    if not isinstance(driver, (Brownian, Fractional)):
        raise InputError("the optimum is known only under Brownian or Fractional noise")
    job = Job(threads)
    found = Handle(RESULT)
    if isinstance(driver, Fractional):
        noise = driver._open_fresh(problem)
        job.run("control_certify_fractional", control._handle, problem._open(job), noise.handle,
                found.slot)
    else:
        noise = _open(problem, driver, control)
        job.run("control_certify", control._handle, problem._open(job), found.slot)
    return _finish(read_result(found, control), job, driver,
                   Report(problem, noise.description).of_test)


class Trajectory(NamedTuple):
    """One path of a backtest, with a row for each sample. A row of `controls` is held until the
    next sample, and the last repeats the one before."""

    times: Array
    noise: Array
    states: Array
    controls: Array


def simulate(problem: Problem, control: Control, driver: Driver) -> Sequence[Trajectory]:
    """The Trajectory of a backtest on each path of `driver`. Each is computed when it is read."""
    noise = _open(problem, driver, to_instance(control, "control", Control))
    trajectories = _Trajectories(problem, control, noise.handle,
                                 range(get("driver_get_paths", noise.handle)))
    trajectories.run(0)  # What cannot be simulated is refused here, and not at some later line.
    return trajectories


class _Trajectories(Sequence[Trajectory]):
    def __init__(self, problem: Problem, control: Control, driver: Handle, paths: range) -> None:
        self._problem = problem
        self._control = control
        self._driver = driver
        self._paths = paths

    def __len__(self) -> int:
        return len(self._paths)

    def __repr__(self) -> str:
        return f"<siglq trajectories of {len(self)} paths>"

    @overload
    def __getitem__(self, index: int) -> Trajectory: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[Trajectory]: ...

    def __getitem__(self, index: int | slice) -> Trajectory | Sequence[Trajectory]:
        if isinstance(index, slice):
            return _Trajectories(self._problem, self._control, self._driver, self._paths[index])
        return self.run(self._paths[operator.index(index)])

    def run(self, path: int) -> Trajectory:
        problem = self._problem
        room = get("driver_get_max_points", self._driver)
        times = allocate(room)
        noise, states, controls = (allocate(room, columns) for columns in
                                   (problem.noises, problem.states, problem.controls))
        # A trajectory does not depend on the payoff, so no payoff function is needed.
        points = read_size("control_simulate", self._control._handle, problem._handle, self._driver,
                           path, states, controls, room)
        read_size("driver_read_path", self._driver, path, times, noise, room)
        return Trajectory(times[:points], noise[:points], states[:points], controls[:points])


def _open(problem: Problem, driver: Driver, *tested: Control) -> Noise:
    if not isinstance(driver, Driver):
        raise TypeError("driver must be a siglq.Series, Paths, Fractional or Brownian, not a "
                        f"{type(driver).__module__}.{type(driver).__name__}")
    return driver._open(to_instance(problem, "problem", Problem), tested)


def _make_solver(feedback: bool, options: dict[str, Any]) -> Handle:
    solver = create("solver_create")
    call("solver_set_feedback", solver, int(feedback))
    for name, value in options.items():
        if name in _AUTOMATIC and isinstance(value, str) and value == "auto":
            call(_AUTOMATIC[name], solver)
        elif name == "memory":
            spans = to_vector(value, name)
            call("solver_set_memory", solver, spans.size, spans)
        elif name == "covariance":
            matrix = np.atleast_2d(to_array(value, name))
            if matrix.shape != (len(matrix), len(matrix)):
                refuse(matrix, name, "square, with a row for each noise")
            call("solver_set_covariance", solver, len(matrix), matrix, matrix.size)
        elif name in ("tolerance", "ridge", "holdout"):
            call("solver_set_" + name, solver, to_number(value, name))
        else:
            call("solver_set_" + name, solver, to_count(value, name))
    return solver


def _run_paths(problem: Problem, tested: Sequence[Control], noise: Noise, job: Job) -> Result:
    """Backtests a control, or a control and its baseline."""
    paths = get("driver_get_paths", noise.handle)
    costs = [allocate(paths) for _ in tested]
    found = Handle(RESULT)
    job.run("control_backtest" if len(tested) == 1 else "control_compare_paths",
            *(each._handle for each in tested), problem._open(job), noise.handle, *costs, paths,
            found.slot)
    return replace(read_result(found, *tested),
                   **dict(zip(("path_costs", "baseline_path_costs"), costs)))


def _read_solution(found: Handle, report: Report) -> Result:
    control = read_control(found, "control")
    assert control is not None
    result = read_result(found, control, read_control(found, "baseline"))
    if not (owned := get("result_get_holdout", found)):
        return result
    holdout = read_result(owned, control, result.baseline)
    return replace(result, holdout=replace(holdout, _report=report.of_holdout(holdout)))


def _finish(result: Result, job: Job, driver: Driver, describe: Callable[[Result], str]) -> Result:
    """Adds the time and the report, and issues the warnings. The driver has issued its own."""
    timed = replace(result, seconds=job.seconds, warnings=(*driver._warnings, *result.warnings))
    for warning in result.warnings:
        warn(warning)
    return replace(timed, _report=describe(timed))
