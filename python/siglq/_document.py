"""Reads the values of a problem, from JSON or from keywords, with errors that name their place."""
from __future__ import annotations

import json
import math
import re
from collections.abc import Mapping
from typing import Any, Iterable, NoReturn, Sequence

import numpy as np

from ._calls import call
from ._convert import Array, FileName, refuse, to_array, to_choice, to_count, to_file_name
from ._convert import to_number
from ._errors import FileError, InputError, SiglqWarning, warn

_MAX_FILE_SIZE = 32 * 2**20
_MAX_VALUES = 2_000_000
_MAX_DEPTH = 16
_STRING = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"?', re.DOTALL)
_REQUIRED = object()

# The length of each axis of an array, and what one place along it stands for.
Shape = Sequence[tuple[int, str]]


class _Members(dict[str, Any]):
    """A JSON object that remembers a repeated key, until its place in the file is known."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        self.repeated = None
        for key, value in pairs:
            if key in self:
                self.repeated = key
            self[key] = value


def read_text(path: FileName) -> str:
    """Reads a file in UTF-8, UTF-16 or UTF-32, or else in Windows' code page 1252."""
    try:
        with open(to_file_name(path), "rb") as file:
            data = file.read(_MAX_FILE_SIZE + 1)
    except OSError as error:
        failure = FileError(f"cannot read {path}: {error.strerror}")
        failure.errno = error.errno
        raise failure from error
    if len(data) > _MAX_FILE_SIZE:
        raise InputError("larger than the limit of 32 MiB")
    encoding = json.detect_encoding(data)
    if not encoding.startswith("utf-8"):
        return data.decode(encoding, errors="replace")
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        warn(SiglqWarning(
            "code_page", f"{path} is not UTF-8, so its names may be misread; save it as UTF-8"))
    return data.decode("utf-8-sig" if encoding == "utf-8-sig" else "cp1252", errors="replace")


def is_json(text: str) -> bool:
    """Whether the text of a problem file is JSON, and not words."""
    return text.lstrip(" \t\r\n").startswith("{")


def _check_size(text: str) -> None:
    """Refuses, before any value is built, what the command does."""
    outline = np.frombuffer(_STRING.sub("", text).encode(errors="replace"), np.uint8)
    opens = (outline == ord("[")) | (outline == ord("{"))
    closes = (outline == ord("]")) | (outline == ord("}"))
    if np.cumsum(np.where(opens[opens | closes], 1, -1)).max(initial=0) > _MAX_DEPTH:
        raise InputError(f"nested deeper than the limit of {_MAX_DEPTH}")
    if 1 + np.count_nonzero(opens | (outline == ord(","))) > _MAX_VALUES:
        raise InputError(f"more values than the limit of {_MAX_VALUES}")


def parse_json(text: str) -> Any:
    _check_size(text)
    try:
        return json.loads(text, object_pairs_hook=_Members)
    except ValueError as error:
        raise InputError(f"not valid JSON: {error}") from None


class Node:
    """A value and its place, such as "dynamics.b2[1]"."""

    def __init__(self, value: Any, place: str = "") -> None:
        self.value = value
        self.place = place

    def __contains__(self, key: str) -> bool:
        return isinstance(self.value, Mapping) and key in self.value

    def refuse(self, expected: str) -> NoReturn:
        refuse(self.value, self.place or "a problem", expected)

    def check_keys(self, allowed: Iterable[str]) -> None:
        """Requires an object with no keys but those allowed, and none of them twice."""
        if not isinstance(self.value, Mapping):
            self.refuse("an object with keys")
        keys = list(allowed)
        for key in self.value:
            if key not in keys:
                raise InputError(f'unknown key "{self._place_of(key)}"; '
                                 f'the keys allowed there are {", ".join(keys)}')
        if isinstance(self.value, _Members) and self.value.repeated is not None:
            raise InputError(f'the key "{self._place_of(self.value.repeated)}" is given twice')

    def _place_of(self, key: str) -> str:
        return f"{self.place}.{key}" if self.place else key

    def member(self, key: str, default: Any = _REQUIRED) -> Node:
        if key not in self and default is _REQUIRED:
            raise InputError(f"{self._place_of(key)} is missing")
        return Node(self.value.get(key, default), self._place_of(key))

    def is_list(self) -> bool:
        return isinstance(self.value, (list, tuple, range)) or getattr(self.value, "ndim", 0) > 0

    def entries(self) -> list[Node]:
        if not self.is_list():
            self.refuse("a list")
        values = self.value
        if not isinstance(values, (list, tuple, range)):
            # Iterating would give a frame's labels, and never reach the numbers of a matrix.
            values = to_array(values, self.place) if values.ndim > 1 else values
        return [Node(value, f"{self.place}[{i}]") for i, value in enumerate(values)]

    def number(self) -> float:
        number = to_number(self.value, self.place)
        if not math.isfinite(number):
            self.refuse("a finite number")
        return number

    def count(self, least: int, most: int) -> int:
        return to_count(self.value, self.place, least, most)

    def choice(self, choices: Sequence[str]) -> int:
        return to_choice(self.value, self.place, choices)

    def array(self, shape: Shape) -> Array:
        """The entries in order. A bare number stands for any array of one entry."""
        return np.array(self._flatten(shape), dtype=np.float64)

    def _flatten(self, shape: Shape) -> list[float]:
        if not shape or not self.is_list() and all(length == 1 for length, _ in shape):
            return [self.number()]
        length, noun = shape[0]
        if not self.is_list() or len(self.value) != length:
            part = "row" if len(shape) > 1 else "number"
            self.refuse(f"an array of {length} (one {part} for each {noun})")
        return [number for entry in self.entries() for number in entry._flatten(shape[1:])]

    def call(self, name: str, *arguments: Any) -> None:
        """Calls the library, and puts this place before the message of a refusal."""
        try:
            call(name, *arguments)
        except InputError as error:
            raise InputError(f"{self.place}: {error}") from None
