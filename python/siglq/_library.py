"""Loads libsiglq, and declares the part of its headers that the package uses."""
from __future__ import annotations

import ctypes
from ctypes import CFUNCTYPE, POINTER, c_uint, c_uint64
from ctypes import c_char_p as TEXT
from ctypes import c_double as DOUBLE
from ctypes import c_int as INT
from ctypes import c_size_t as SIZE
from ctypes import c_void_p as ADDRESS
from pathlib import Path
from typing import Any

# Each enumeration, as the names of its values from 0 on.
STATUSES = (
    "ok", "invalid_argument", "out_of_memory", "over_limit", "cancelled", "non_convex", "unbounded",
    "infeasible", "numerical_error", "tolerance_not_met", "unavailable", "io_error", "damaged_file",
    "newer_format",
)
FIGURES = (
    "objective", "cost", "standard_error", "optimal_cost", "gap", "distance", "control_level",
    "state_level", "rank", "residual", "ridge", "paths", "baseline_cost", "paired_error",
    "rounding", "saturated", "tail", "gap_error",
)
ARRAYS = (
    "constraint_values", "multipliers", "terminal_mean", "terminal_deviation", "payoff_mean",
    "payoff_deviation",
)
TRANSFORMS = ("difference", "relative", "log", "level", "sum")
VARIABLES = ("state", "control")
CALCULI = ("stratonovich", "ito")
LEGS = ("call", "put", "digital", "forward")
FIXINGS = ("last", "mean", "max", "min")
# These are bits, from the lowest on.
TICKS = ("saturated", "limit_unmet", "missed")


def _opaque(name: str) -> Any:
    return POINTER(type(name, (ctypes.Structure,), {}))


CONTEXT, PROBLEM, DRIVER, SOLVER, RESULT, CONTROL, LIVE = map(
    _opaque, ("context", "problem", "driver", "solver", "result", "control", "live"))
DOUBLES, SIZES, INTS = POINTER(DOUBLE), POINTER(SIZE), POINTER(INT)
PROGRESS_FN = CFUNCTYPE(INT, ADDRESS, TEXT, DOUBLE)
PAYOFF_FN = CFUNCTYPE(INT, ADDRESS, SIZE, DOUBLES, DOUBLES, DOUBLES)

# The functions that take a context and return a status, with their other parameters.
_FALLIBLE: dict[str, tuple[Any, ...]] = {
    "context_set_memory_limit": (SIZE,),
    "context_set_progress": (PROGRESS_FN, ADDRESS),
    "context_set_threads": (SIZE,),
    "control_backtest": (CONTROL, PROBLEM, DRIVER, DOUBLES, SIZE, POINTER(RESULT)),
    "control_certify": (CONTROL, PROBLEM, POINTER(RESULT)),
    "control_certify_fractional": (CONTROL, PROBLEM, DRIVER, POINTER(RESULT)),
    "control_compare_paths":
        (CONTROL, CONTROL, PROBLEM, DRIVER, DOUBLES, DOUBLES, SIZE, POINTER(RESULT)),
    "control_copy": (CONTROL, POINTER(CONTROL)),
    "control_create": (SIZE, SIZE, DOUBLE, SIZE, INT, DOUBLES, SIZE, POINTER(CONTROL)),
    "control_load_buffer": (ADDRESS, SIZE, POINTER(CONTROL)),
    "control_load_file": (TEXT, POINTER(CONTROL)),
    "control_read_word": (CONTROL, SIZE, SIZES, SIZE, SIZES),
    "control_save_buffer": (CONTROL, ADDRESS, SIZE),
    "control_save_file": (CONTROL, TEXT),
    "control_simulate": (CONTROL, PROBLEM, DRIVER, SIZE, DOUBLES, DOUBLES, SIZE, SIZES),
    "driver_create_brownian": (SIZE, DOUBLE, POINTER(DRIVER)),
    "driver_create_fractional": (SIZE, DOUBLE, DOUBLE, SIZE, SIZE, c_uint64, POINTER(DRIVER)),
    "driver_create_observed":
        (SIZE, DOUBLE, SIZE, SIZES, DOUBLES, DOUBLES, INTS, SIZE, POINTER(DRIVER)),
    "driver_create_windows":
        (SIZE, DOUBLE, SIZE, DOUBLES, INTS, SIZE, SIZE, SIZE, SIZES, POINTER(DRIVER)),
    "driver_read_path": (DRIVER, SIZE, DOUBLES, DOUBLES, SIZE, SIZES),
    "live_copy": (LIVE, POINTER(LIVE)),
    "live_create": (CONTROL, POINTER(LIVE)),
    "live_push_history": (LIVE, DOUBLE, DOUBLES, SIZE),
    "live_push_state":
        (LIVE, DOUBLE, DOUBLES, SIZE, DOUBLES, SIZE, DOUBLES, SIZE, POINTER(c_uint)),
    "problem_add_constraint": (PROBLEM, DOUBLE, DOUBLES, SIZE, DOUBLES, SIZE, DOUBLE, DOUBLE),
    "problem_add_leg": (PROBLEM, SIZE, SIZE, INT, INT, DOUBLE, DOUBLE),
    "problem_add_limit_at": (PROBLEM, INT, SIZE, DOUBLE, DOUBLE, DOUBLE),
    "problem_add_limit_table": (PROBLEM, INT, SIZE, SIZE, DOUBLES, DOUBLES, DOUBLES),
    "problem_check": (PROBLEM,),
    "problem_create": (SIZE, SIZE, SIZE, DOUBLE, POINTER(PROBLEM)),
    "problem_set_calculus": (PROBLEM, INT),
    "problem_set_coefficient": (PROBLEM, INT, SIZE, DOUBLES, SIZE),
    "problem_set_name": (PROBLEM, INT, SIZE, TEXT),
    "problem_set_payoff": (PROBLEM, PAYOFF_FN, ADDRESS),
    "problem_set_table": (PROBLEM, INT, SIZE, DOUBLES, DOUBLES, SIZE),
    "result_read_array": (RESULT, INT, DOUBLES, SIZE),
    "result_read_figure": (RESULT, INT, DOUBLES),
    "signature_compute": (SIZE, SIZE, SIZE, DOUBLES, DOUBLES, DOUBLES, SIZE),
    "signature_compute_batch": (SIZE, SIZE, SIZE, SIZES, DOUBLES, DOUBLES, DOUBLES, SIZE),
    "signature_compute_prefixes": (SIZE, SIZE, SIZE, DOUBLES, DOUBLES, DOUBLES, SIZE),
    "solver_create": (POINTER(SOLVER),),
    "solver_run": (SOLVER, PROBLEM, DRIVER, POINTER(RESULT)),
    "solver_set_auto_level": (SOLVER,),
    "solver_set_auto_ridge": (SOLVER,),
    "solver_set_control_level": (SOLVER, SIZE),
    "solver_set_covariance": (SOLVER, SIZE, DOUBLES, SIZE),
    "solver_set_feedback": (SOLVER, INT),
    "solver_set_holdout": (SOLVER, DOUBLE),
    "solver_set_memory": (SOLVER, SIZE, DOUBLES),
    "solver_set_noise_degree": (SOLVER, SIZE),
    "solver_set_ridge": (SOLVER, DOUBLE),
    "solver_set_state_level": (SOLVER, SIZE),
    "solver_set_steps": (SOLVER, SIZE),
    "solver_set_tolerance": (SOLVER, DOUBLE),
    "word_count": (SIZE, SIZE, SIZES),
}

# The other functions: what each returns, and then its parameters.
_PLAIN: dict[str, tuple[Any, ...]] = {
    "coefficient_get_key": (TEXT, INT),
    "coefficient_get_shape": (TEXT, INT),
    "coefficient_may_vary": (INT, INT),
    "context_create": (INT, POINTER(CONTEXT)),
    "context_free": (None, CONTEXT),
    "context_get_memory_limit": (SIZE, CONTEXT),
    "context_get_message": (TEXT, CONTEXT),
    "control_free": (None, CONTROL),
    "control_get_coefficients": (DOUBLES, CONTROL),
    "control_get_controls": (SIZE, CONTROL),
    "control_get_gains": (DOUBLES, CONTROL),
    "control_get_horizon": (DOUBLE, CONTROL),
    "control_get_length": (SIZE, CONTROL),
    "control_get_level": (SIZE, CONTROL),
    "control_get_limits": (DOUBLES, CONTROL, INT, SIZE),
    "control_get_lookback": (SIZE, CONTROL),
    "control_get_memories": (SIZE, CONTROL),
    "control_get_name": (TEXT, CONTROL, INT, SIZE),
    "control_get_noise_degree": (SIZE, CONTROL),
    "control_get_noises": (SIZE, CONTROL),
    "control_get_saved_size": (SIZE, CONTROL),
    "control_get_spans": (DOUBLES, CONTROL),
    "control_get_states": (SIZE, CONTROL),
    "control_get_steps": (SIZE, CONTROL),
    "control_get_transforms": (INTS, CONTROL),
    "driver_free": (None, DRIVER),
    "driver_get_max_points": (SIZE, DRIVER),
    "driver_get_paths": (SIZE, DRIVER),
    "live_free": (None, LIVE),
    "live_reset": (None, LIVE),
    "problem_free": (None, PROBLEM),
    "problem_get_controls": (SIZE, PROBLEM),
    "problem_get_horizon": (DOUBLE, PROBLEM),
    "problem_get_name": (TEXT, PROBLEM, INT, SIZE),
    "problem_get_noises": (SIZE, PROBLEM),
    "problem_get_states": (SIZE, PROBLEM),
    "result_free": (None, RESULT),
    "result_get_array_length": (SIZE, RESULT, INT),
    "result_get_baseline": (CONTROL, RESULT),
    "result_get_control": (CONTROL, RESULT),
    "result_get_holdout": (RESULT, RESULT),
    "result_get_warning": (INT, RESULT, SIZE),
    "result_get_warning_text": (TEXT, RESULT, SIZE),
    "result_has_figure": (INT, RESULT, INT),
    "solver_free": (None, SOLVER),
    "version_get_string": (TEXT,),
    "warning_get_name": (TEXT, INT),
}


def _load() -> dict[str, Any]:
    try:
        library = ctypes.CDLL(str(Path(__file__).resolve().with_name("libsiglq.so")))
    except OSError as error:
        raise ImportError(f"siglq cannot load the library that pip builds: {error}") from None
    prototypes = {name: (INT, CONTEXT, *rest) for name, rest in _FALLIBLE.items()} | _PLAIN
    functions = {name: library["siglq_" + name] for name in prototypes}
    for name, function in functions.items():
        function.restype, *function.argtypes = prototypes[name]
    return functions


# By their names without "siglq_". Python's lock is released while one runs.
FUNCTIONS = _load()
