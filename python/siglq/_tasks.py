"""Solves for a control, and judges it."""
from __future__ import annotations

from dataclasses import replace
from typing import Any, Literal, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ._calls import Handle, Job, allocate, call, create, get
from ._control import Control
from ._convert import refuse, to_array, to_count, to_instance, to_number, to_vector
from ._drivers import Brownian, Driver, Fractional, Noise
from ._errors import InputError, ToleranceError, warn
from ._problem import Problem
from ._result import Result, read_control, read_result
from ._trajectories import Simulation, Trajectories

_AUTOMATIC = {"control_level": "solver_set_auto_level", "ridge": "solver_set_auto_ridge"}


def solve(problem: Problem, driver: Driver = Brownian(), *,
          control_level: int | Literal["auto"] | None = None, tolerance: float | None = None,
          feedback: bool = False, steps: int | None = None, covariance: ArrayLike | None = None,
          noise_degree: int | None = None, memory: ArrayLike | None = None,
          state_level: int | None = None, ridge: float | Literal["auto"] | None = None,
          holdout: float | None = None, squash: bool = False, threads: int | None = None,
          memory_limit: int | None = None) -> Result:
    """Finds the best control for `problem` under the noise of `driver`.

    control_level: the length of the longest words, or "auto" to choose by cross-validation.
    tolerance: instead, raises the level until the gap to the Brownian optimum is at most this.
    feedback: lets the control see the state. Limits, spreads, carry and a shortfall need it.
    steps: with feedback and Brownian noise, gives the plain regulator on this many steps.
    covariance: D x D, per unit of time, of the noise that the feedback assumes.
    noise_degree: uses only the words with at most this many letters other than time.
    memory: spans, in steps. Each adds a moving sum of each noise as a letter.
    state_level: truncates the state at this level, as the paper does.
    ridge: shrinks the control toward one that ignores the noise; "auto" chooses by how much.
    holdout: keeps this last fraction of the paths from the fit, and tests the control there.
    squash: shows the control the asinh of each noise and input, so that no spike owns the fit.
    threads: the default is all the cores. The count changes no bit of the result.
    memory_limit: the bytes that the solve may take; by default, half of what the process may."""
    if control_level is not None and tolerance is not None:
        raise InputError("give a control_level or a tolerance, not both")
    solver = _make_solver(
        control_level=control_level, tolerance=tolerance, feedback=feedback, steps=steps,
        covariance=covariance, noise_degree=noise_degree, memory=memory, state_level=state_level,
        ridge=ridge, holdout=holdout, squash=squash)
    noise = _open(problem, driver)
    if noise.season is not None:
        call("solver_set_season", solver, *noise.season)
        call("solver_set_lookback", solver, noise.lookback)
    job = Job(threads, memory_limit)
    found = Handle("result")
    try:
        job.run("solver_run", solver, problem._open(job), noise.handle, found.slot)
    except ToleranceError as error:
        error.result = _finish_solve(problem, solver, found, noise, job)
        raise
    return _finish_solve(problem, solver, found, noise, job)


def backtest(problem: Problem, control: Control, driver: Driver, *,
             baseline: Control | None = None, threads: int | None = None) -> Result:
    """Runs `control` on every path of `driver`, and any `baseline` on the same paths."""
    tested = [to_instance(control, "control", Control)]
    if baseline is not None:
        tested.append(to_instance(baseline, "baseline", Control))
    noise = _open(problem, driver, *tested)
    job = Job(threads)
    paths = get("driver_get_paths", noise.handle)
    costs = [allocate(paths) for _ in tested]
    found = Handle("result")
    job.run("control_backtest" if baseline is None else "control_compare_paths",
            *(each._handle for each in tested), problem._open(job), noise.handle, *costs, paths,
            found.slot)
    return replace(_finish_test(problem, tested, found, noise, job), path_costs=costs[0],
                   baseline_path_costs=None if baseline is None else costs[1],
                   _dates=None if noise.dates is None else noise.dates[noise.starts])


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
    found = Handle("result")
    if isinstance(driver, Fractional):
        noise = driver._open_fresh(problem)
        job.run("control_certify_fractional", control._handle, problem._open(job), noise.handle,
                found.slot)
    else:
        noise = _open(problem, driver, control)
        job.run("control_certify", control._handle, problem._open(job), found.slot)
    return _finish_test(problem, [control], found, noise, job)


def simulate(problem: Problem, control: Control, driver: Driver) -> Trajectories:
    """The Trajectory of a backtest on each path of `driver`, with that backtest's warnings."""
    noise = _open(problem, driver, to_instance(control, "control", Control))
    found = Handle("result")
    # Neither a trajectory nor a warning depends on the payoff, so no payoff function is called.
    Job(None).run("control_backtest", control._handle, problem._handle, noise.handle, None, 0,
                  found.slot)
    warn(*read_result(found, problem, control).warnings)
    simulation = Simulation(problem, control, noise)
    return Trajectories(simulation, range(simulation.paths))


def _open(problem: Problem, driver: Driver, *tested: Control) -> Noise:
    if not isinstance(driver, Driver):
        raise TypeError("driver must be a siglq.Series, Paths, Fractional or Brownian, not a "
                        f"{type(driver).__module__}.{type(driver).__name__}")
    return driver._open(to_instance(problem, "problem", Problem), tested)


def _make_solver(**options: Any) -> Handle:
    solver = create("solver_create")
    for name, value in options.items():
        if name in ("feedback", "squash"):
            if not isinstance(value, (bool, np.bool_)):
                refuse(value, name, "True or False")
            call("solver_set_" + name, solver, int(value))
        elif value is None:
            continue
        elif name in _AUTOMATIC and isinstance(value, str) and value == "auto":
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


def _report(kind: str, problem: Problem, subject: Handle, found: Any, noise: str,
            seconds: float) -> str:
    """The library's report of a "solve" by a solver, or of a "test" of a control."""
    report = create("report_create_" + kind, problem._handle, subject, found, None,
                    noise.encode(errors="replace"), seconds)
    return str(get("report_get_text", report)).rstrip("\n")


def _finish_solve(problem: Problem, solver: Handle, found: Handle, noise: Noise,
                  job: Job) -> Result:
    control = read_control(found, "control", noise.labels)
    assert control is not None
    baseline = read_control(found, "baseline", noise.labels)
    result = read_result(found, problem, control, baseline)
    if owned := get("result_get_holdout", found):
        report = _report("test", problem, control._handle, owned,
                         "the holdout of " + noise.description, 0)
        holdout = replace(read_result(owned, problem, control, baseline), _report=report)
        result = replace(result, holdout=holdout)
    return _finish(result, noise, job,
                   _report("solve", problem, solver, found, noise.description, job.seconds))


def _finish_test(problem: Problem, tested: Sequence[Control], found: Handle, noise: Noise,
                 job: Job) -> Result:
    report = _report("test", problem, tested[0]._handle, found, noise.description, job.seconds)
    return _finish(read_result(found, problem, *tested), noise, job, report)


def _finish(result: Result, noise: Noise, job: Job, report: str) -> Result:
    """Adds the time and the report, and issues the warnings. The driver has issued its own."""
    warn(*result.warnings)
    return replace(result, seconds=job.seconds, warnings=(*noise.warnings, *result.warnings),
                   _report=report)
