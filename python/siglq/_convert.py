"""Turns Python's values into C's. ctypes and NumPy would wrap, cut or guess; these refuse."""
from __future__ import annotations

import ctypes
import numbers
import os
import reprlib
import sys
from decimal import Decimal
from typing import Any, NoReturn, Sequence, TypeVar, Union

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Array = NDArray[np.float64]
FileName = Union[str, "os.PathLike[str]"]
_Kind = TypeVar("_Kind")

_MAX_DEPTH = 16
_MAX_COUNT = 2 * sys.maxsize + 1


def count_of(count: int, noun: str) -> str:
    """A count with its noun, such as "2 paths"."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def refuse(value: object, name: str, expected: str) -> NoReturn:
    """Raises an error that says what `name` should be, and what it is."""
    shape = getattr(value, "shape", ())
    found = f"an array of shape {shape}" if shape else reprlib.repr(value)
    raise InputError(f"{name} must be {expected}, not {found}")


def to_instance(value: object, name: str, kind: type[_Kind]) -> _Kind:
    """Returns `value`, if it is of this kind."""
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be a siglq.{kind.__name__}, not a {type(value).__name__}")
    return value


def to_number(value: Any, name: str) -> float:
    """A real number. The library judges whether it may be infinite."""
    number = value[()] if isinstance(value, np.ndarray) else value
    if isinstance(number, numbers.Complex) and not isinstance(number, (bool, np.timedelta64)):
        number = number.real if number.imag == 0 else None
    elif not isinstance(number, Decimal):
        number = None
    if number is None:
        refuse(value, name, "a real number")
    try:
        return float(number)
    except (OverflowError, ValueError):
        refuse(value, name, "a finite number")


def to_count(value: Any, name: str, least: int = 0, most: int = _MAX_COUNT) -> int:
    """A whole number, which may be written as 1e4."""
    whole = (isinstance(value, numbers.Integral) and not isinstance(value, (bool, np.timedelta64))
             or isinstance(value, (float, np.floating)) and float(value).is_integer())
    if not whole or not least <= int(value) <= most:
        top = most if most < _MAX_COUNT else f"2^{most.bit_length()} - 1"
        refuse(value, name, f"a whole number from {least} to {top}")
    return int(value)


def to_choice(value: object, name: str, choices: Sequence[str]) -> int:
    """The place of a word among `choices`."""
    if not isinstance(value, str) or value not in choices:
        refuse(value, name, "one of " + ", ".join(f'"{choice}"' for choice in choices))
    return choices.index(value)


def to_file_name(path: FileName) -> bytes:
    """A file's name, which C would cut short at a NUL."""
    name = os.fsencode(path)
    if b"\0" in name:
        refuse(path, "a file name", "free of NUL characters")
    return name


def to_texts(texts: Sequence[str | None]) -> Any:
    """An array of C strings, with NULL for None."""
    return (ctypes.c_char_p * len(texts))(
        *(None if text is None else text.encode(errors="replace") for text in texts))


def _check_masks(value: Any, name: str, depth: int = 0) -> None:
    """NumPy drops a mask without a word, also from an array within a list."""
    if isinstance(value, np.ma.MaskedArray) and np.any(value.recordmask):
        raise InputError(f"{name} has masked entries; fill them or leave them out")
    if isinstance(value, (list, tuple)):
        if depth == _MAX_DEPTH:
            refuse(value, name, "an array of a few axes")
        for entry in value:
            if not isinstance(entry, (float, int)):
                _check_masks(entry, name, depth + 1)


def to_array(value: Any, name: str) -> Array:
    """A contiguous copy in doubles, of an array of any type whose entries are real numbers."""
    _check_masks(value, name)
    try:
        array = np.asarray(value)
    except ValueError:
        refuse(value, name, "an array whose rows are of one length")
    if array.dtype.kind == "O":
        entries = [entry if isinstance(entry, (bool, np.bool_)) else
                   to_number(entry, f"each entry of {name}") for entry in array.flat]
        return np.array(entries, dtype=np.float64).reshape(array.shape)
    if array.dtype.kind == "c" and not array.imag.any():
        array = array.real
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must hold real numbers, not values of type {array.dtype}")
    return np.array(array, dtype=np.float64, order="C")


def to_vector(value: Any, name: str, length: int | None = None) -> Array:
    """An array of one axis. A number stands for an array of one entry."""
    vector = np.atleast_1d(to_array(value, name))
    if vector.ndim != 1 or length not in (None, len(vector)):
        refuse(value, name, "a list of numbers" if length is None else
               "a number" if length == 1 else f"a list of {length} numbers")
    return vector


def to_rows(value: Any, name: str) -> Array:
    """An array with a row for each sample. One of a single axis is a single column."""
    rows = to_array(value, name)
    if rows.ndim not in (1, 2):
        refuse(rows if rows.ndim else value, name, "an array with a row for each sample")
    return rows[:, np.newaxis] if rows.ndim == 1 else rows


def copy_out(pointer: Any, *shape: int) -> Array:
    """A copy of an array that the library owns."""
    return np.array(np.ctypeslib.as_array(pointer, shape), dtype=np.float64)
