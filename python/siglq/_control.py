"""A control: its parts, and its saved form."""
from __future__ import annotations

import ctypes
from typing import Any, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ._calls import Handle, call, create, get, getter, read_size
from ._convert import Array, FileName, copy_out, refuse, to_array, to_choice, to_count
from ._convert import to_file_name, to_number, to_texts
from ._library import TRANSFORMS


class Control:
    """The law u = limit(gain (X, 1) + coefficients S), where S is the signature of the noise so
    far, and any inputs and season. With `widths`, a no-trade zone comes before the limit. A control
    comes from solve() or from Control.load(), and never changes."""

    controls = getter("control_get_controls", int, "K.")
    noises = getter("control_get_noises", int, "D.")
    inputs = getter("control_get_inputs", int,
                    "The columns of an observation that follow the noises.")
    states = getter("control_get_states", int,
                    "The states that it observes: N with feedback, and otherwise 0.")
    horizon = getter("control_get_horizon", float, "T.")
    steps = getter("control_get_steps", int,
                   "The steps of the even grid that it is tied to, or 0 if it runs on any grid.")
    level = getter("control_get_level", int, "The length of its longest words.")
    noise_degree = getter("control_get_noise_degree", int,
                          "The most letters other than time in any word.")
    lookback = getter("control_get_lookback", int,
                      "The steps before time 0 at which its signature starts.")
    history = getter("control_get_history", int,
                     "The steps before time 0 that the look-back and the season need.")
    carries = getter("control_has_carry", bool, "Whether it was fitted to one endless run.")

    def __init__(self, coefficients: ArrayLike, *, level: int, horizon: float, noises: int = 1,
                 transform: str = "difference") -> None:
        """Makes a control without feedback by hand. `coefficients` has a row for each control, and
        a column for each word up to `level`."""
        theta = np.atleast_2d(to_array(coefficients, "coefficients"))
        if theta.ndim != 2:
            refuse(theta, "coefficients", "an array with a row for each control")
        self._handle = create(
            "control_create", len(theta), to_count(noises, "noises"), to_number(horizon, "horizon"),
            to_count(level, "level"), to_choice(transform, "transform", TRANSFORMS), theta,
            theta.size)

    @classmethod
    def _adopt(cls, handle: Handle) -> Control:
        control = cls.__new__(cls)
        control._handle = handle
        return control

    @classmethod
    def load(cls, path: FileName) -> Control:
        """Reads a saved control."""
        return cls._adopt(create("control_load_file", to_file_name(path)))

    def save(self, path: FileName) -> None:
        """Writes the file that the command and C programs load. It is replaced atomically."""
        call("control_save_file", self._handle, to_file_name(path))

    @classmethod
    def from_bytes(cls, data: bytes) -> Control:
        """Reads a control from the bytes of its saved form."""
        saved = memoryview(data).tobytes()
        return cls._adopt(create("control_load_buffer", saved, len(saved)))

    def to_bytes(self) -> bytes:
        """The bytes that save() writes."""
        saved = ctypes.create_string_buffer(self._count("saved_size"))
        call("control_save_buffer", self._handle, saved, len(saved))
        return saved.raw

    def _with_labels(self, labels: Sequence[str | None]) -> Control:
        """A copy that remembers the label of each column, unless it is of format 1."""
        texts = to_texts([label or None for label in labels])
        return self._adopt(create("control_copy_with_labels", self._handle, texts, len(texts)))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).from_bytes, (self.to_bytes(),)

    def __repr__(self) -> str:
        return (f"<siglq.Control of level {self.level}, {'with' if self.states else 'without'} "
                f"feedback, coefficients of shape {self.coefficients.shape}>")

    def _count(self, name: str) -> int:
        return int(get("control_get_" + name, self._handle))

    def _array(self, name: str, *shape: int) -> Array:
        array = copy_out(get("control_get_" + name, self._handle), *shape)
        array.flags.writeable = False
        return array

    def _texts(self, name: str) -> tuple[str | None, ...]:
        return tuple(get("control_get_" + name, self._handle, column)
                     for column in range(self.noises + self.inputs))

    @property
    def columns(self) -> tuple[str | None, ...]:
        """The problem's name for each noise and input, or None."""
        return self._texts("column_name")

    @property
    def labels(self) -> tuple[str | None, ...]:
        """The label of each column in the data that it was fitted to, or None."""
        return self._texts("label")

    @property
    def memory(self) -> tuple[float, ...]:
        """The spans of its memories, in steps."""
        return tuple(get("control_get_spans", self._handle)[:self._count("memories")])

    @property
    def season(self) -> tuple[int, int] | None:
        """The period of its season in steps and the periods that are averaged, or None."""
        period = self._count("season_period")
        return (period, self._count("season_cycles")) if period else None

    @property
    def squash(self) -> Array | None:
        """The centre and the scale of each column, a row each, or None if it sees them raw."""
        if not get("control_get_squash", self._handle):
            return None
        return self._array("squash", self.noises + self.inputs, 2)

    @property
    def transforms(self) -> tuple[str, ...]:
        """How each observation becomes noise."""
        codes = get("control_get_transforms", self._handle)[:self.noises + self.inputs]
        return tuple(TRANSFORMS[code] for code in codes)

    @property
    def coefficients(self) -> Array:
        """K x features."""
        return self._array("coefficients", self.controls, self._count("length") // self.controls)

    @property
    def widths(self) -> Array | None:
        """The coefficients of the no-trade zone's half-width, K x features, or None."""
        if not get("control_get_widths", self._handle):
            return None
        return self._array("widths", *self.coefficients.shape)

    @property
    def words(self) -> list[tuple[int, ...]]:
        """The letters of each column of the coefficients: 0 is time, 1 to D are the noises, and
        each span's D memories follow. After those, each input, and then each step of each noise's
        season, is a letter that stands alone."""
        word = (ctypes.c_size_t * (self.level + 1))()
        lengths = (read_size("control_read_word", self._handle, column, word, len(word))
                   for column in range(self._count("length") // self.controls))
        return [tuple(word[:length]) for length in lengths]

    @property
    def gains(self) -> Array | None:
        """steps x K x (N + len(gain_noises) + 1), or None without feedback."""
        columns = self._count("gain_columns")
        return self._array("gains", self.steps, self.controls, columns) if columns else None

    @property
    def gain_noises(self) -> tuple[int, ...]:
        """The noises whose values have columns in the gains, between the states and the offset."""
        noises = get("control_get_gain_noises", self._handle)
        return tuple(noises[:self._count("gain_columns") - self.states - 1]) if noises else ()
