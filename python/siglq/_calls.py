"""Calls the library: owns its handles, raises its failures, and lets Ctrl-C stop long work."""
from __future__ import annotations

import ctypes
import math
import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, Callable, NoReturn

import numpy as np

from . import _library
from ._convert import Array, to_count
from ._errors import Error, FileError, InputError, ToleranceError
from ._library import FUNCTIONS, STATUSES

_MAX_THREADS = 1024
_POINTERS: dict[Any, Any] = {
    np.dtype(np.float64): _library.DOUBLES,
    np.dtype(np.uintp): _library.SIZES,
    np.dtype(np.intc): _library.INTS,
}
_ERRORS: dict[str, type[Error]] = {
    "invalid_argument": InputError,
    "io_error": FileError,
    "damaged_file": FileError,
    "newer_format": FileError,
    "tolerance_not_met": ToleranceError,
}
_this_thread = threading.local()


class Handle:
    """Owns an object of the library, and frees it once nothing refers to it. A call refers to its
    arguments, so no thread can free what another is using."""

    def __init__(self, kind: Any) -> None:
        self._as_parameter_ = kind()  # What ctypes passes for the handle.
        self.slot = ctypes.pointer(self._as_parameter_)  # What a constructor fills.
        self._free = FUNCTIONS[kind._type_.__name__ + "_free"]

    def __del__(self) -> None:
        if hasattr(self, "_free"):
            self._free(self._as_parameter_)

    def __reduce__(self) -> NoReturn:
        raise TypeError("a handle of the C library cannot be copied or pickled")


def get(name: str, *arguments: Any) -> Any:
    """Calls a function that cannot fail. Text comes back as a string."""
    value = FUNCTIONS[name](*arguments)
    return value.decode(errors="replace") if isinstance(value, bytes) else value


def _new_context() -> Handle:
    context = Handle(_library.CONTEXT)
    if get("context_create", context.slot) != 0:
        raise MemoryError("no memory for a context")
    return context


def _failure(status: str, message: str) -> Error:
    error = _ERRORS.get(status, Error)(message)
    error.status = status
    return error


def _call_with(context: Handle, name: str, *arguments: Any) -> None:
    status = STATUSES[FUNCTIONS[name](context, *(
        each.ctypes.data_as(_POINTERS[each.dtype]) if isinstance(each, np.ndarray) else each
        for each in arguments))]
    if status != "ok":
        raise _failure(status, get("context_get_message", context))


def _thread_context() -> Handle:
    """The context of this thread's short calls."""
    if not hasattr(_this_thread, "context"):
        _this_thread.context = _new_context()
    context: Handle = _this_thread.context
    return context


def call(name: str, *arguments: Any) -> None:
    """Makes a short call. Arrays must be contiguous, as those of _convert are."""
    _call_with(_thread_context(), name, *arguments)


def create(name: str, *arguments: Any) -> Handle:
    """Calls a constructor, and returns what it made."""
    handle = Handle(FUNCTIONS[name].argtypes[-1]._type_)
    call(name, *arguments, handle.slot)
    return handle


def read_size(name: str, *arguments: Any) -> int:
    """Calls a function whose last parameter receives a size, and returns that."""
    size = ctypes.c_size_t()
    call(name, *arguments, size)
    return size.value


def allocate(*shape: int) -> Array:
    """An array for the library to fill, under the library's own limit on memory."""
    needed = 8 * math.prod(shape)
    if needed > (limit := get("context_get_memory_limit", _thread_context())):
        raise _failure("over_limit",
                       f"the result needs {needed:.3g} bytes of memory, but the limit is {limit}")
    return np.empty(shape)


class Job:
    """One call that may be long, or may call back into Python.

    Python runs signal handlers on the main thread, and ctypes would swallow a KeyboardInterrupt
    that arose on the way into a callback. So the main thread hands the call to another and waits.
    Whatever interrupts the wait makes the next callback stop the library."""

    def __init__(self, threads: int | None, memory_limit: int | None = None) -> None:
        self._context = _new_context()
        self.seconds = 0.0
        self._stopped = False
        self._failures: list[BaseException] = []
        self._callbacks: list[Any] = []
        if threads is None:
            threads = min(len(os.sched_getaffinity(0)), _MAX_THREADS)
        _call_with(self._context, "context_set_threads", to_count(threads, "threads"))
        if memory_limit is not None:
            _call_with(self._context, "context_set_memory_limit",
                       to_count(memory_limit, "memory_limit"))

    def callback(self, kind: Any, function: Callable[..., None]) -> Any:
        """Makes `function` a C callback whose exception stops the job, and is raised by run()."""
        def guarded(user_data: None, *arguments: Any) -> int:
            try:
                if not self._stopped:
                    function(*arguments)
            except BaseException as failure:
                self._failures.append(failure)
                self._stopped = True
            return self._stopped

        self._callbacks.append(kind(guarded))
        return self._callbacks[-1]

    def run(self, name: str, *arguments: Any) -> None:
        """Makes the call."""
        if threading.current_thread() is not threading.main_thread():
            return self._work(name, *arguments)
        progress = self.callback(_library.PROGRESS_FN, lambda stage, fraction: None)
        _call_with(self._context, "context_set_progress", progress, None)
        with ThreadPoolExecutor(1, "siglq") as worker:
            try:
                future = worker.submit(self._work, name, *arguments)
                # A signal that goes to another thread does not end a wait, so each one is short.
                while not wait([future], 0.1).done:
                    pass
            finally:
                self._stopped = True
        future.result()

    def _work(self, name: str, *arguments: Any) -> None:
        start = time.perf_counter()
        try:
            _call_with(self._context, name, *arguments)
        except Error:
            if not self._failures:
                raise
        finally:
            self.seconds = time.perf_counter() - start
            # The callbacks refer to the job, and that cycle would keep the context's workspace.
            self._callbacks.clear()
        if self._failures:
            raise self._failures[0]
