"""Runs a control tick by tick."""
from __future__ import annotations

import ctypes
import threading
from dataclasses import dataclass
from typing import Any, Mapping, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike

from ._calls import call, create, get, read_size
from ._control import Control
from ._convert import Array, to_instance, to_number, to_vector
from ._errors import InputError
from ._library import TICKS, VARIABLES

Row = Union[ArrayLike, Mapping[Any, float]]
Names = Sequence[Union[str, None]]


@dataclass(frozen=True, eq=False)
class Tick:
    """The answer to one tick."""

    control: Array
    """The K values to hold until the next tick."""
    saturated: bool
    """A limit has changed the control."""
    limit_unmet: bool
    """A state cannot meet its limits. The control heads back as fast as its own allow."""
    missed: bool
    """A sample of the control's grid has passed without a tick: just now, or unfilled in the run's
    look-back."""


def _to_row(row: Any, name: str, namings: Sequence[Names]) -> Array:
    """The entries of a row in the control's order. A mapping or a pandas row is read by the first
    naming that it has in full. Any other row is read by position, as is a pandas row that has none
    of the names."""
    length = len(namings[0])
    if not hasattr(row, "keys"):
        return to_vector(row, name, length)
    keys = list(row.keys())
    texts = [str(key) for key in keys]
    usable = [[each for each in naming if each is not None]
              for naming in namings if None not in naming and len(set(naming)) == length]
    for naming in usable:
        if all(texts.count(each) == 1 for each in naming):
            return to_vector([row[keys[texts.index(each)]] for each in naming], name, length)
    has_some = any(each in texts for naming in usable for each in naming)
    if not has_some and not isinstance(row, Mapping):
        return to_vector(row, name, length)
    if not usable:
        raise InputError(f"the control has no names to read the {name} by: give a list")
    raise InputError(f"{name} must have each of {usable[0]} once, but has {texts}")


class Live:
    """A control and the ticks so far. The first tick of a run is its time 0."""

    def __init__(self, control: Control, snapshot: bytes | None = None) -> None:
        """With a snapshot, it goes on as if it had seen every tick of the handle that gave it. That
        one may have had another control, with the same step and columns."""
        handle = to_instance(control, "control", Control)._handle
        if snapshot is None:
            self._handle = create("live_create", handle)
        else:
            saved = memoryview(snapshot).tobytes()
            self._handle = create("live_load_snapshot", handle, saved, len(saved))
        self._lock = threading.Lock()
        self._control = control
        self._controls = control.controls
        self._columns = control.labels, control.columns
        self._states = [get("control_get_name", handle, VARIABLES.index("state"), index)
                        for index in range(control.states)]

    def push(self, time: float, observation: Row, state: Row | None = None) -> Tick:
        """Takes what is observed at `time`: each noise before its transform, and then each input.
        A control with feedback needs the state too, and any other ignores it. A mapping or a pandas
        row is read by its labels. A tick that is refused changes nothing."""
        if self._states and state is None:
            raise InputError("a control with feedback needs the state at each tick")
        when = to_number(time, "time")
        values = _to_row(observation, "observation", self._columns)
        states = self._to_state(state) if self._states else None
        control = np.empty(self._controls)
        flags = ctypes.c_uint()
        with self._lock:
            call("live_push_state", self._handle, when, values, len(values), states,
                 len(self._states), control, len(control), flags)
        return Tick(control, **{name: bool(flags.value >> bit & 1)
                                for bit, name in enumerate(TICKS)})

    def _to_state(self, state: Any) -> Array:
        """A pandas row need not call the states what the problem does."""
        if isinstance(state, Mapping) or set(self._states) <= set(getattr(state, "keys", list)()):
            return _to_row(state, "state", [self._states])
        return to_vector(state, "state", len(self._states))

    def push_history(self, time: float, observation: Row) -> None:
        """Takes a tick from before a run, for a look-back or a season: the oldest first."""
        when = to_number(time, "time")
        values = _to_row(observation, "observation", self._columns)
        with self._lock:
            call("live_push_history", self._handle, when, values, len(values))

    def reset(self) -> None:
        """Ends the run, and keeps the history. A control with carry needs no reset."""
        with self._lock:
            get("live_reset", self._handle)

    @property
    def running(self) -> bool:
        """Whether a run is under way."""
        with self._lock:
            return bool(get("live_is_running", self._handle))

    def snapshot(self) -> bytes:
        """The ticks of its history and its run, for Live(control, snapshot) here or in C."""
        with self._lock:
            capacity = read_size("live_save_snapshot", self._handle, None, 0)
            saved = ctypes.create_string_buffer(capacity)
            size = read_size("live_save_snapshot", self._handle, saved, capacity)
        return saved.raw[:size]

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._control, self.snapshot())

    def __copy__(self) -> Live:
        twin = Live.__new__(Live)
        vars(twin).update(vars(self), _lock=threading.Lock())
        with self._lock:
            twin._handle = create("live_copy", self._handle)
        return twin

    def __deepcopy__(self, memo: Any) -> Live:
        return self.__copy__()
