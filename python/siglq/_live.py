"""Runs a control tick by tick."""
from __future__ import annotations

import ctypes
import threading
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._calls import call, create, get
from ._control import Control
from ._convert import Array, to_instance, to_number, to_vector
from ._errors import InputError
from ._library import TICKS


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
    """A sample of the control's grid has passed without a tick."""


class Live:
    """A control and the ticks so far. The first tick of a run is its time 0."""

    def __init__(self, control: Control) -> None:
        self._handle = create("live_create", to_instance(control, "control", Control)._handle)
        self._lock = threading.Lock()
        self._sizes = control.controls, control.noises, control.states

    def push(self, time: float, observation: ArrayLike, state: ArrayLike | None = None) -> Tick:
        """Takes what is observed at `time`, before its transform. A control with feedback needs the
        state too, and any other ignores it. A tick that is refused changes nothing."""
        controls, noises, states = self._sizes
        if states and state is None:
            raise InputError("a control with feedback needs the state at each tick")
        tick = (to_number(time, "time"), to_vector(observation, "observation", noises), noises,
                to_vector(state, "state", states) if states else None, states)
        control = np.empty(controls)
        flags = ctypes.c_uint()
        with self._lock:
            call("live_push_state", self._handle, *tick, control, controls, flags)
        return Tick(control, **{name: bool(flags.value >> bit & 1)
                                for bit, name in enumerate(TICKS)})

    def push_history(self, time: float, observation: ArrayLike) -> None:
        """Takes a tick from before a run, for a control with a look-back: the oldest first."""
        noises = self._sizes[1]
        tick = (to_number(time, "time"), to_vector(observation, "observation", noises), noises)
        with self._lock:
            call("live_push_history", self._handle, *tick)

    def reset(self) -> None:
        """Ends the run. The ticks that a look-back needs are kept."""
        with self._lock:
            get("live_reset", self._handle)

    def __copy__(self) -> Live:
        twin = Live.__new__(Live)
        twin._lock = threading.Lock()
        twin._sizes = self._sizes
        with self._lock:
            twin._handle = create("live_copy", self._handle)
        return twin

    def __deepcopy__(self, memo: Any) -> Live:
        return self.__copy__()
