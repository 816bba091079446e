"""Loads libsiglq, and holds what the package declares of its headers.

The tests compare every declaration with the headers."""
from __future__ import annotations

import ctypes
import os
import resource
from ctypes import CFUNCTYPE, POINTER, c_char_p, c_double, c_int, c_size_t, c_uint, c_uint64
from importlib import resources
from typing import Any

ADDRESS, DOUBLE, INT, SIZE, TEXT = ctypes.c_void_p, c_double, c_int, c_size_t, c_char_p
DOUBLES, SIZES, INTS, TEXTS = POINTER(DOUBLE), POINTER(SIZE), POINTER(INT), POINTER(TEXT)

ENUMERATIONS: dict[str, tuple[str, ...]] = {}


def _load() -> ctypes.CDLL:
    """OpenBLAS starts a thread for each core as it loads, and under a limit on the address space
    these may never get their buffers. So under such a limit it is shown one core."""
    cores = os.sched_getaffinity(0)
    limited = any(resource.getrlimit(kind)[0] != resource.RLIM_INFINITY
                  for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    try:
        if limited:
            os.sched_setaffinity(0, {min(cores)})
        # An editable installation keeps the library apart from the modules.
        with resources.as_file(resources.files("siglq") / "libsiglq.so") as path:
            return ctypes.CDLL(str(path))
    except OSError as error:
        raise ImportError(f"siglq cannot load the library that pip builds: {error}") from None
    finally:
        if limited:
            os.sched_setaffinity(0, cores)


LIBRARY = _load()


def declare_enumeration(name: str, *values: str) -> tuple[str, ...]:
    """The enumeration siglq_NAME, as the names of its values in their order."""
    return ENUMERATIONS.setdefault(name, values)


_HANDLES = ("context", "problem", "driver", "calendar", "windows", "solver", "result", "report",
            "control", "live")
TYPES: dict[str, Any] = {name + "*": POINTER(type(name, (ctypes.Structure,), {}))
                         for name in _HANDLES}
CONTEXT, PROBLEM, DRIVER, CALENDAR, WINDOWS, SOLVER, RESULT, REPORT, CONTROL, LIVE = TYPES.values()
PROGRESS_FN = TYPES["progress_fn"] = CFUNCTYPE(INT, ADDRESS, TEXT, DOUBLE)
PAYOFF_FN = TYPES["payoff_fn"] = CFUNCTYPE(INT, ADDRESS, SIZE, DOUBLES, DOUBLES, DOUBLES)

STATUSES = declare_enumeration(
    "status",
    "ok", "invalid_argument", "out_of_memory", "over_limit", "cancelled", "non_convex", "unbounded",
    "infeasible", "numerical_error", "tolerance_not_met", "unavailable", "io_error", "damaged_file",
    "newer_format",
)
FIGURES = declare_enumeration(
    "figure",
    "objective", "cost", "standard_error", "optimal_cost", "gap", "distance", "control_level",
    "state_level", "rank", "residual", "ridge", "paths", "baseline_cost", "paired_error",
    "rounding", "saturated", "tail", "gap_error", "baseline_objective",
)
ARRAYS = declare_enumeration(
    "array",
    "constraint_values", "multipliers", "terminal_mean", "terminal_deviation", "payoff_mean",
    "payoff_deviation", "terms",
)
TRANSFORMS = declare_enumeration(
    "transform", "difference", "relative", "log", "level", "sum", "input")
VARIABLES = declare_enumeration("variable", "state", "control")
CALCULI = declare_enumeration("calculus", "stratonovich", "ito")
LEGS = declare_enumeration("leg", "call", "put", "digital", "forward")
FIXINGS = declare_enumeration("fixing", "last", "mean", "max", "min")
# These are bits, from the lowest on.
TICKS = declare_enumeration("tick", "saturated", "limit_unmet", "missed")

# Each takes a context and returns a status, and is given by its other parameters.
_FALLIBLE: dict[str, tuple[Any, ...]] = {
    "calendar_create": (SIZE, POINTER(CALENDAR)),
    "calendar_cut":
        (CALENDAR, SIZE, DOUBLE, SIZE, DOUBLES, DOUBLES, DOUBLES, INTS, TEXTS, POINTER(WINDOWS)),
    "calendar_set_every": (CALENDAR, DOUBLE),
    "calendar_set_lookback": (CALENDAR, SIZE),
    "calendar_set_max_gap": (CALENDAR, DOUBLE),
    "calendar_set_start": (CALENDAR, DOUBLE),
    "calendar_set_stride": (CALENDAR, SIZE),
    "context_set_memory_limit": (SIZE,),
    "context_set_progress": (PROGRESS_FN, ADDRESS),
    "context_set_threads": (SIZE,),
    "control_backtest": (CONTROL, PROBLEM, DRIVER, DOUBLES, SIZE, POINTER(RESULT)),
    "control_certify": (CONTROL, PROBLEM, POINTER(RESULT)),
    "control_certify_fractional": (CONTROL, PROBLEM, DRIVER, POINTER(RESULT)),
    "control_compare_paths":
        (CONTROL, CONTROL, PROBLEM, DRIVER, DOUBLES, DOUBLES, SIZE, POINTER(RESULT)),
    "control_copy": (CONTROL, POINTER(CONTROL)),
    "control_copy_with_labels": (CONTROL, TEXTS, SIZE, POINTER(CONTROL)),
    "control_create": (SIZE, SIZE, DOUBLE, SIZE, INT, DOUBLES, SIZE, POINTER(CONTROL)),
    "control_load_buffer": (ADDRESS, SIZE, POINTER(CONTROL)),
    "control_load_file": (TEXT, POINTER(CONTROL)),
    "control_read_word": (CONTROL, SIZE, SIZES, SIZE, SIZES),
    "control_save_buffer": (CONTROL, ADDRESS, SIZE),
    "control_save_file": (CONTROL, TEXT),
    "control_simulate_paths":
        (CONTROL, PROBLEM, DRIVER, SIZE, SIZE, DOUBLES, DOUBLES, SIZE, SIZES, POINTER(RESULT)),
    "driver_create_brownian": (SIZE, DOUBLE, POINTER(DRIVER)),
    "driver_create_fractional": (SIZE, DOUBLE, DOUBLE, SIZE, SIZE, c_uint64, POINTER(DRIVER)),
    "driver_create_observed":
        (SIZE, DOUBLE, SIZE, SIZES, DOUBLES, DOUBLES, INTS, SIZE, POINTER(DRIVER)),
    "driver_read_path": (DRIVER, SIZE, DOUBLES, DOUBLES, SIZE, SIZES),
    "driver_slice": (DRIVER, SIZE, SIZE, POINTER(DRIVER)),
    "live_copy": (LIVE, POINTER(LIVE)),
    "live_create": (CONTROL, POINTER(LIVE)),
    "live_load_snapshot": (CONTROL, ADDRESS, SIZE, POINTER(LIVE)),
    "live_push_history": (LIVE, DOUBLE, DOUBLES, SIZE),
    "live_push_state": (LIVE, DOUBLE, DOUBLES, SIZE, DOUBLES, SIZE, DOUBLES, SIZE, POINTER(c_uint)),
    "live_save_snapshot": (LIVE, ADDRESS, SIZE, SIZES),
    "problem_add_constraint": (PROBLEM, DOUBLE, DOUBLES, SIZE, DOUBLES, SIZE, DOUBLE, DOUBLE),
    "problem_add_leg": (PROBLEM, SIZE, SIZE, INT, INT, DOUBLE, DOUBLE),
    "problem_add_limit_at": (PROBLEM, INT, SIZE, DOUBLE, DOUBLE, DOUBLE),
    "problem_add_limit_table": (PROBLEM, INT, SIZE, SIZE, DOUBLES, DOUBLES, DOUBLES),
    "problem_check": (PROBLEM,),
    "problem_create": (SIZE, SIZE, SIZE, DOUBLE, POINTER(PROBLEM)),
    "problem_parse": (ADDRESS, SIZE, SIZE, TEXTS, DOUBLES, POINTER(PROBLEM)),
    "problem_print": (PROBLEM, TEXT, SIZE, SIZES),
    "problem_set_calculus": (PROBLEM, INT),
    "problem_set_coefficient": (PROBLEM, INT, SIZE, DOUBLES, SIZE),
    "problem_set_name": (PROBLEM, INT, SIZE, TEXT),
    "problem_set_payoff": (PROBLEM, PAYOFF_FN, ADDRESS),
    "problem_set_table": (PROBLEM, INT, SIZE, DOUBLES, DOUBLES, SIZE),
    "report_create_solve": (PROBLEM, SOLVER, RESULT, RESULT, TEXT, DOUBLE, POINTER(REPORT)),
    "report_create_test": (PROBLEM, CONTROL, RESULT, RESULT, TEXT, DOUBLE, POINTER(REPORT)),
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
    "solver_set_lookback": (SOLVER, SIZE),
    "solver_set_memory": (SOLVER, SIZE, DOUBLES),
    "solver_set_noise_degree": (SOLVER, SIZE),
    "solver_set_ridge": (SOLVER, DOUBLE),
    "solver_set_season": (SOLVER, SIZE, SIZE),
    "solver_set_squash": (SOLVER, INT),
    "solver_set_state_level": (SOLVER, SIZE),
    "solver_set_steps": (SOLVER, SIZE),
    "solver_set_tolerance": (SOLVER, DOUBLE),
    "word_count": (SIZE, SIZE, SIZES),
}

# Each is given by what it returns, and then its parameters.
_PLAIN = {
    "calendar_free": (None, CALENDAR),
    "coefficient_get_key": (TEXT, INT),
    "coefficient_get_shape": (TEXT, INT),
    "context_create": (INT, POINTER(CONTEXT)),
    "context_free": (None, CONTEXT),
    "context_get_errno": (INT, CONTEXT),
    "context_get_memory_limit": (SIZE, CONTEXT),
    "context_get_message": (TEXT, CONTEXT),
    "control_free": (None, CONTROL),
    "control_get_coefficients": (DOUBLES, CONTROL),
    "control_get_column_name": (TEXT, CONTROL, SIZE),
    "control_get_controls": (SIZE, CONTROL),
    "control_get_gain_columns": (SIZE, CONTROL),
    "control_get_gain_noises": (SIZES, CONTROL),
    "control_get_gains": (DOUBLES, CONTROL),
    "control_get_history": (SIZE, CONTROL),
    "control_get_horizon": (DOUBLE, CONTROL),
    "control_get_inputs": (SIZE, CONTROL),
    "control_get_label": (TEXT, CONTROL, SIZE),
    "control_get_length": (SIZE, CONTROL),
    "control_get_level": (SIZE, CONTROL),
    "control_get_lookback": (SIZE, CONTROL),
    "control_get_memories": (SIZE, CONTROL),
    "control_get_name": (TEXT, CONTROL, INT, SIZE),
    "control_get_noise_degree": (SIZE, CONTROL),
    "control_get_noises": (SIZE, CONTROL),
    "control_get_saved_size": (SIZE, CONTROL),
    "control_get_season_cycles": (SIZE, CONTROL),
    "control_get_season_period": (SIZE, CONTROL),
    "control_get_spans": (DOUBLES, CONTROL),
    "control_get_squash": (DOUBLES, CONTROL),
    "control_get_states": (SIZE, CONTROL),
    "control_get_steps": (SIZE, CONTROL),
    "control_get_transforms": (INTS, CONTROL),
    "control_get_widths": (DOUBLES, CONTROL),
    "control_has_carry": (INT, CONTROL),
    "driver_free": (None, DRIVER),
    "driver_get_max_points": (SIZE, DRIVER),
    "driver_get_paths": (SIZE, DRIVER),
    "live_free": (None, LIVE),
    "live_is_running": (INT, LIVE),
    "live_reset": (None, LIVE),
    "problem_free": (None, PROBLEM),
    "problem_get_column_name": (TEXT, PROBLEM, SIZE),
    "problem_get_controls": (SIZE, PROBLEM),
    "problem_get_cost_name": (TEXT, PROBLEM, SIZE),
    "problem_get_costs": (SIZE, PROBLEM),
    "problem_get_horizon": (DOUBLE, PROBLEM),
    "problem_get_inputs": (SIZE, PROBLEM),
    "problem_get_mean_weight": (DOUBLE, PROBLEM),
    "problem_get_name": (TEXT, PROBLEM, INT, SIZE),
    "problem_get_noises": (SIZE, PROBLEM),
    "problem_get_shortfall_share": (DOUBLE, PROBLEM),
    "problem_get_shortfall_weight": (DOUBLE, PROBLEM),
    "problem_get_states": (SIZE, PROBLEM),
    "problem_get_transform": (INT, PROBLEM, SIZE),
    "problem_has_carry": (INT, PROBLEM),
    "problem_has_objective": (INT, PROBLEM),
    "problem_has_transform": (INT, PROBLEM, SIZE),
    "process_get_cores": (SIZE,),
    "report_free": (None, REPORT),
    "report_get_text": (TEXT, REPORT),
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
    "windows_free": (None, WINDOWS),
    "windows_get_driver": (DRIVER, WINDOWS),
    "windows_get_offsets": (DOUBLES, WINDOWS),
    "windows_get_rows": (SIZE, WINDOWS),
    "windows_get_starts": (SIZES, WINDOWS),
    "windows_get_times": (DOUBLES, WINDOWS),
    "windows_get_warning": (INT, WINDOWS, SIZE),
    "windows_get_warning_text": (TEXT, WINDOWS, SIZE),
    "windows_get_warning_value": (DOUBLE, WINDOWS, SIZE),
}


def _bind(name: str, prototype: Any) -> Any:
    function = LIBRARY["siglq_" + name]
    function.restype, *function.argtypes = prototype
    return function


# By their names without "siglq_". Python's lock is released while a function runs.
FUNCTIONS = {name: _bind(name, (INT, CONTEXT, *rest)) for name, rest in _FALLIBLE.items()}
FUNCTIONS |= {name: _bind(name, prototype) for name, prototype in _PLAIN.items()}
