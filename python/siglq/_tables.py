"""Reads tables with named columns, of pandas or any other library, and finds columns by name."""
from __future__ import annotations

import re
import sys
from collections.abc import Mapping
from typing import Any, NamedTuple, Sequence

import numpy as np

from . import _frames
from ._convert import Array, to_array, to_rows, to_vector
from ._errors import InputError


class Table(NamedTuple):
    """Rows of numbers, and the labels of their columns if they have any."""

    values: Array
    labels: tuple[str, ...] | None = None


def name_columns(table: Any, name: str) -> list[tuple[Any, Any]] | None:
    """Each column of a table with its label, or None for what has no named columns."""
    if _frames.is_pandas(table):
        return [(table.name, table)] if table.ndim == 1 else list(table.items())
    if isinstance(table, Mapping):
        return list(table.items())
    # The names of pyarrow, astropy, NumPy's records, and polars and most others.
    for labels in (getattr(table, "column_names", None), getattr(table, "colnames", None),
                   getattr(getattr(table, "dtype", None), "names", None),
                   getattr(table, "columns", None)):
        if isinstance(labels, (list, tuple)) and all(isinstance(each, str) for each in labels):
            try:
                return [(label, table[label]) for label in labels]
            except (TypeError, LookupError):
                break
    if any(hasattr(table, mark) for mark in ("columns", "column_names", "schema", "__dataframe__")):
        raise InputError(f"the columns of {name}, a {type(table).__name__}, cannot be read by "
                         "name; convert it to a pandas frame or a dict of columns")
    return None


def _write_labels(labels: Sequence[Any]) -> tuple[str, ...] | None:
    """Labels as text, with the levels of one joined by "/". Places from 0 on are no labels."""
    if list(labels) in ([None], list(range(len(labels)))):
        return None
    return tuple("/".join(map(str, label)) if isinstance(label, tuple) else str(label)
                 for label in labels)


def _stack(columns: Sequence[tuple[Any, Any]], name: str) -> Table:
    vectors = [to_vector(column, f"column {label!r} of {name}") for label, column in columns]
    if len({len(vector) for vector in vectors}) != 1:
        raise InputError(f"{name} must have columns of numbers, all of one length")
    return Table(np.stack(vectors, axis=1), _write_labels([label for label, _ in columns]))


def check_finite(values: Array, name: str, gaps: bool = False) -> None:
    """Refuses infinity, and NaN too unless the rows may have `gaps`."""
    wrong = np.isinf(values) if gaps else ~np.isfinite(values)
    if wrong.any():
        row, column = np.argwhere(wrong)[0]
        raise InputError(f"row {row} of {name} holds {values[row, column]}, not a finite number")


def read_table(values: Any, name: str) -> Table:
    """The finite numbers of a table or an array."""
    columns = name_columns(values, name)
    table = Table(to_rows(values, name)) if columns is None else _stack(columns, name)
    check_finite(table.values, name)
    return table


def _is_text(column: Any) -> bool:
    values = column.astype(object) if column.dtype == "category" else column
    return bool(sys.modules["pandas"].api.types.infer_dtype(values) == "string")


def read_frame(frame: Any, name: str) -> Table:
    """The numbers of a pandas object, with NaN where one is missing. Beside dates that date one
    row each, columns of text are left out."""
    columns = name_columns(frame, name) or []
    numbers = []
    for label, column in columns:
        if len(columns) > 1 and _frames.is_dated(frame.index) and _is_text(column):
            if frame.index.has_duplicates and column.nunique() > 1:
                raise InputError(
                    f"the dates of {name} repeat, and column {label!r} holds text; choose one "
                    f"series, as with frame[frame[{label!r}] == {column.iloc[0]!r}], or leave the "
                    "column out if it only numbers the rows of a day")
            continue
        present = column.notna().to_numpy()
        filled = np.full(len(column), np.nan)
        filled[present] = to_array(column[present], f"column {label!r} of {name}")
        numbers.append((label, filled))
    table = _stack(numbers, name)
    check_finite(table.values, name, gaps=True)
    return table


def split_paths(columns: Sequence[tuple[Any, Any]]) -> tuple[list[Table], list[Array]]:
    """The values and the times of each path of a table with the columns path and t, and either w1
    to wD or others."""
    labels = [label for label, _ in columns]
    numbered = sum(re.fullmatch(r"w\d+", str(label)) is not None for label in labels)
    noises = ([f"w{noise + 1}" for noise in range(numbered)] or
              [label for label in labels if label not in ("path", "t")])
    if not noises or any(labels.count(label) != 1 for label in ("path", "t", *noises)):
        raise InputError("a table of paths needs the columns path, t and w1 to wD, once each, or "
                         "the problem's names in place of w1 to wD; or give an array with a row "
                         "for each path")
    named = dict(columns)
    for label in ("path", "t", *noises):
        if _has_missing(named[label]):
            raise InputError(f"column {label!r} of the paths has a missing value")
    ranks: dict[Any, int] = {}
    ids = np.array([ranks.setdefault(each, len(ranks))
                    for each in np.asarray(named["path"]).tolist()], dtype=np.intp)
    rows = _stack([(label, named[label]) for label in ("t", *noises)], "the paths").values
    if len(ids) != len(rows) or len(ids) == 0:
        raise InputError("the paths must have columns of one length, and at least one row")
    check_finite(rows, "the paths")
    paths = np.split(rows[np.argsort(ids, kind="stable")], np.cumsum(np.bincount(ids))[:-1])
    kept = None if numbered else _write_labels(noises)
    return [Table(path[:, 1:], kept) for path in paths], [path[:, 0] for path in paths]


def _has_missing(column: Any) -> bool:
    if _frames.is_pandas(column):
        return bool(column.hasnans)
    values = np.asarray(column)
    return bool(np.any(values != values) or values.dtype == object and None in values.tolist())


def find_label(labels: Sequence[str], name: str) -> int | None:
    """The place of the one label that is `name`, in the same letter case if there is one."""
    places = ([place for place, label in enumerate(labels) if label == name] or
              [place for place, label in enumerate(labels)
               if label.strip().casefold() == name.strip().casefold()])
    return places[0] if len(places) == 1 else None


def find_labels(labels: Sequence[str] | None, names: Sequence[str] | None) -> list[int] | None:
    """The place of each name, if each has a label of its own."""
    if labels is None or names is None:
        return None
    if list(labels) == list(names):
        return list(range(len(labels)))
    places = [place for name in names if (place := find_label(labels, name)) is not None]
    return places if len(set(places)) == len(names) else None
