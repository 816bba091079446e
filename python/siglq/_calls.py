"""Calls the library: owns its handles, raises its failures, and lets Ctrl-C stop long work."""
from __future__ import annotations

import ctypes
import math
import os
import threading
import time
from typing import Any, Callable, NoReturn, TypeVar, cast

import numpy as np

from ._convert import Array, to_count
from ._errors import Error, FileError, InputError, ToleranceError
from ._library import DOUBLES, FUNCTIONS, INTS, LIBRARY, SIZES, STATUSES, TYPES

_Value = TypeVar("_Value")
_POINTERS: dict[Any, Any] = {
    np.dtype(np.float64): DOUBLES,
    np.dtype(np.uintp): SIZES,
    np.dtype(np.intc): INTS,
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

    def __init__(self, kind: str) -> None:
        self._as_parameter_ = TYPES[kind + "*"]()  # What ctypes passes for the handle.
        self.slot = ctypes.pointer(self._as_parameter_)  # What a constructor fills.
        self._free = FUNCTIONS[kind + "_free"]

    def __del__(self) -> None:
        if hasattr(self, "_free"):
            self._free(self._as_parameter_)

    def __reduce__(self) -> NoReturn:
        raise TypeError("a handle of the C library cannot be copied or pickled")


class _SerialBlas:
    """Keeps OpenBLAS to one thread while any call is under way, so that no result depends on the
    machine's cores. NumPy may share this OpenBLAS, so its count is put back afterwards."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._calls = 0
        self._before = 1
        os.register_at_fork(after_in_child=self._start_child)

    @staticmethod
    def _set(threads: int) -> None:
        # The function would start the pool again in a forked child, which can hang under a limit
        # on the address space. So it serves only the builds that hide or ignore the variable.
        if LIBRARY.openblas_get_parallel() == 1 and hasattr(LIBRARY, "blas_cpu_number"):
            ctypes.c_int.in_dll(LIBRARY, "blas_cpu_number").value = threads
        else:
            LIBRARY.openblas_set_num_threads(threads)

    def __enter__(self) -> None:
        with self._lock:
            self._calls += 1
            if self._calls == 1:
                self._before = LIBRARY.openblas_get_num_threads()
                self._set(1)

    def __exit__(self, *failure: object) -> None:
        with self._lock:
            if self._calls == 1:
                self._set(self._before)
            self._calls = max(0, self._calls - 1)

    def _start_child(self) -> None:
        """The threads whose calls were under way do not exist in the child."""
        self._lock = threading.Lock()
        self._calls = min(self._calls, 1)
        self.__exit__()


_serial_blas = _SerialBlas()


def get(name: str, *arguments: Any) -> Any:
    """Calls a function that cannot fail. Text comes back as a string."""
    value = FUNCTIONS[name](*arguments)
    return value.decode(errors="replace") if isinstance(value, bytes) else value


def getter(name: str, kind: Callable[[Any], _Value], doc: str) -> _Value:
    """A property that the function `name` reads from its object's `_handle`."""
    return cast(_Value, property(lambda self: kind(get(name, self._handle)), doc=doc))


def _new_context() -> Handle:
    context = Handle("context")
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
        error = _failure(status, get("context_get_message", context))
        if isinstance(error, FileError) and (number := get("context_get_errno", context)):
            error.errno = number
        raise error


def _thread_context() -> Handle:
    """The context of this thread's short calls."""
    if not hasattr(_this_thread, "context"):
        _this_thread.context = _new_context()
    context: Handle = _this_thread.context
    return context


def call(name: str, *arguments: Any) -> None:
    """Makes a short call. Arrays must be contiguous, as those of _convert are."""
    if name.startswith("live_"):  # These use no BLAS, and a tick should be quick.
        return _call_with(_thread_context(), name, *arguments)
    with _serial_blas:
        _call_with(_thread_context(), name, *arguments)


def create(name: str, *arguments: Any) -> Handle:
    """Calls a constructor, and returns what it made."""
    pointer = FUNCTIONS[name].argtypes[-1]._type_
    handle = Handle(pointer._type_.__name__)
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
            threads = get("process_get_cores")
        _call_with(self._context, "context_set_threads", to_count(threads, "threads"))
        if memory_limit is not None:
            _call_with(self._context, "context_set_memory_limit",
                       to_count(memory_limit, "memory_limit"))

    def callback(self, kind: str, function: Callable[..., None]) -> Any:
        """Makes `function` a C callback whose exception stops the job, and is raised by run()."""
        def guarded(user_data: None, *arguments: Any) -> int:
            try:
                if not self._stopped:
                    function(*arguments)
            except BaseException as failure:
                self._failures.append(failure)
                self._stopped = True
            return self._stopped

        self._callbacks.append(TYPES[kind](guarded))
        return self._callbacks[-1]

    def run(self, name: str, *arguments: Any) -> None:
        """Makes the call."""
        on_main_thread = threading.current_thread() is threading.main_thread()
        if not (on_main_thread and self._hand_over(name, *arguments)):
            self._work(name, *arguments)
        if self._failures:
            del self._failures[1:]
            raise self._failures.pop()

    def _hand_over(self, name: str, *arguments: Any) -> bool:
        """Waits for another thread to make the call. False if none may start, as at exit."""
        done = threading.Event()

        def work() -> None:
            try:
                progress = self.callback("progress_fn", lambda stage, fraction: None)
                _call_with(self._context, "context_set_progress", progress, None)
                self._work(name, *arguments)
            finally:
                done.set()

        worker = threading.Thread(target=work, name="siglq")
        try:
            try:
                worker.start()
            except RuntimeError:
                return False
            # A signal that goes to another thread does not end a wait, so each one is short.
            while not done.wait(0.1):
                pass
        except BaseException:
            self._stopped = True
            raise
        finally:
            if worker.is_alive():
                worker.join()
        return True

    def _work(self, name: str, *arguments: Any) -> None:
        start = time.perf_counter()
        try:
            with _serial_blas:
                _call_with(self._context, name, *arguments)
        except BaseException as failure:
            self._failures.append(failure)  # after a callback's, which is then the cause
        self.seconds = time.perf_counter() - start
        # The callbacks refer to the job, and that cycle would keep the context's workspace.
        self._callbacks.clear()
