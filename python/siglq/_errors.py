"""What the package raises, and how it warns."""
from __future__ import annotations

import inspect
import warnings
from typing import Any


class Error(Exception):
    """A failure. `status` names the C library's status, such as "infeasible" or "over_limit"."""

    status = "invalid_argument"


class InputError(Error, ValueError):
    """Bad input, or options that do not go together."""


class FileError(Error, OSError):
    """A file cannot be read or written, or does not hold a control that this release can trust.
    `errno` is the system's number for the cause, or None if the system did not refuse."""

    status = "io_error"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.args, vars(self) | {"errno": self.errno}


class ToleranceError(Error):
    """A tolerance is out of reach. `result` is the Result of the best control that was found."""

    result: Any


class SiglqWarning(UserWarning):
    """A reason to look twice at a result. `kind` is a short name for it, such as "no_gain"."""

    def __init__(self, kind: str, text: str) -> None:
        super().__init__(kind, text)
        self.kind = kind
        self.text = text

    def __str__(self) -> str:
        return self.text


def warn(*issued: SiglqWarning) -> None:
    """Issues each warning at the line that called into the package."""
    frame = inspect.currentframe()
    level = 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    for warning in issued:
        warnings.warn(warning, stacklevel=level)
