"""Decides which columns of some data a task reads, and how they become noise."""
from __future__ import annotations

from typing import NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray

from ._control import Control
from ._convert import Array, count_of, refuse, to_choice, to_count
from ._errors import InputError, SiglqWarning
from ._library import TRANSFORMS
from ._problem import Problem
from ._tables import Table, find_label, find_labels

_LISTED = 6


class Seen(NamedTuple):
    """The data as one task sees them, with a column for each noise and then each input."""

    values: Array
    labels: tuple[str, ...] | None
    transforms: NDArray[np.intc]
    lookback: int  # That of the signature.
    history: int  # The rows before time 0.
    description: str
    warnings: list[SiglqWarning]


class Observed:
    """Rows of observations, with what the user said of them."""

    def __init__(self, table: Table, transform: str | Sequence[str] | None,
                 lookback: int | None) -> None:
        self.table = table
        self._lookback = None if lookback is None else to_count(lookback, "lookback")
        self._listed = isinstance(transform, (list, tuple))
        words = transform if isinstance(transform, (list, tuple)) else [transform]
        columns = table.values.shape[1]
        if not 1 <= len(words) <= columns:
            refuse(transform, "transform", f"one word, or a list of {columns}")
        self._transforms = None if transform is None else [
            TRANSFORMS[to_choice(word, "transform", TRANSFORMS)] for word in words]

    def settle(self, problem: Problem, tested: Sequence[Control],
               season: tuple[int, int] | None) -> Seen:
        """What was given, and otherwise what the problem states or the controls need."""
        suited = tested and (tested[0].noises, tested[0].inputs) == (problem.noises, problem.inputs)
        control = tested[0] if suited else None
        warnings: list[SiglqWarning] = []
        places = self._find_columns(problem, control, warnings)
        transforms = self._choose_transforms(problem, control)
        lookback = self._lookback
        if lookback is None:
            lookback = max((each.lookback for each in tested), default=0)
        seasons = [season, *(each.season for each in tested)]
        history = max([lookback, *(each[0] * each[1] for each in seasons if each is not None)])
        listed = transforms[:] if len(set(transforms)) > 1 else transforms[:1]
        listed[_LISTED:] = ["..."] * (len(listed) > _LISTED)
        values, labels = self.table
        return Seen(np.ascontiguousarray(values[:, places]),
                    None if labels is None else tuple(labels[place] for place in places),
                    np.array([TRANSFORMS.index(each) for each in transforms], dtype=np.intc),
                    lookback, history,
                    ",".join(listed) + (f", look-back {lookback}" if lookback else ""), warnings)

    def _find_columns(self, problem: Problem, control: Control | None,
                      warnings: list[SiglqWarning]) -> list[int]:
        """By the control's labels, or else the problem's names, or else in their order."""
        labels = self.table.labels
        fitted = None if control is None else _labels_of(control)
        for names in (fitted, problem.columns):
            if (places := find_labels(labels, names)) is not None:
                return places
        count = problem.noises + problem.inputs
        names = fitted or problem.columns
        if (width := self.table.values.shape[1]) != count:
            inputs = f" and {count_of(problem.inputs, 'input')}" if problem.inputs else ""
            advice = f"; label those to use {_quote(names)}" if labels and names else ""
            raise InputError(f"the data have {count_of(width, 'column')}, but the problem has "
                             f"{count_of(problem.noises, 'noise')}{inputs}{advice}")
        if labels and names and count > 1 and (fitted or any(
                find_label(labels, name) not in (None, place) for place, name in enumerate(names))):
            warnings.append(SiglqWarning(
                "other_columns",
                f"the columns {_quote(labels)} are taken in that order for {_quote(names)}; "
                "rename them to have them matched by name"))
        return list(range(count))

    def _choose_transforms(self, problem: Problem, control: Control | None) -> list[str]:
        noises = problem.noises
        inputs = ["input"] * problem.inputs
        given = self._transforms
        if given is not None:
            given = given if self._listed else given * noises
            words = [word for word in given if word != "input"]
            if len(words) != noises or given not in (words, words + inputs):
                refuse(given, "transform", f"one word for all the noises, or a list of {noises}")
        usual = given or (["difference"] * noises if control is None else control.transforms)
        stated = problem.transforms
        for noise, word in enumerate(given or ()):
            if stated[noise] not in (None, word):
                raise InputError(f'the problem gives noise {noise + 1} the transform '
                                 f'"{stated[noise]}", not "{word}"; leave the keyword out')
        return [stated[noise] or usual[noise] for noise in range(noises)] + inputs


def _labels_of(control: Control) -> list[str] | None:
    labels = control.labels
    return [str(label) for label in labels] if all(labels) else None


def _quote(names: Sequence[str]) -> str:
    shown = [repr(name) for name in names[:_LISTED]]
    return ", ".join(shown + ["..."] * (len(names) > len(shown)))
