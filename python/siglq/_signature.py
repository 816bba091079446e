"""Signatures of sampled paths."""
from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ._calls import Job, allocate, call, read_size
from ._convert import Array, refuse, to_array, to_count
from ._errors import InputError, SiglqWarning, warn
from ._frames import is_pandas, put_in_order
from ._tables import read_table

# Less work than this, in samples times words, is over before a thread would pay for itself.
_SHORT_WORK = 10**6


def signature(path: ArrayLike, level: int, *, times: ArrayLike | None = None,
              prefixes: bool = False, threads: int | None = None) -> Array:
    """The signature of a path that is linear between its samples, up to words of length `level`.

    `path` is points x channels, or paths x points x channels for a signature of each. With `times`,
    time is letter 0 and the channels follow. The result has an entry for each word, by length and
    then in lexicographic order, from the leading 1. With `prefixes`, it has a row for the
    signature of one path up to each of its samples."""
    if is_pandas(path):
        notes: list[SiglqWarning] = []
        path = read_table(put_in_order(path, "the path", notes), "the path").values
        warn(*notes)
    values = to_array(path, "path")
    values = values[:, np.newaxis] if values.ndim == 1 else values
    if values.ndim not in (2, 3):
        refuse(path, "path", "an array of points x channels, or of paths x points x channels")
    *batch, points, channels = values.shape
    if batch and prefixes:
        raise InputError("prefixes are of one path at a time")
    clock = None if times is None else to_array(times, "times")
    if clock is not None:
        if clock.shape not in ((points,), (*batch, points)):
            refuse(clock, "times", f"an array with a time for each of the {points} points")
        clock = np.ascontiguousarray(np.broadcast_to(clock, (*batch, points)))
    level = to_count(level, "level")
    words = read_size("word_count", channels + (clock is not None), level)
    result = allocate(*([points] if prefixes else batch), words)
    run = call if threads is None and values.size * words < _SHORT_WORK else Job(threads).run
    if batch:
        run("signature_compute_batch", channels, level, batch[0],
            np.full(batch, points, dtype=np.uintp), clock, values, result, result.size)
    else:
        run("signature_compute_prefixes" if prefixes else "signature_compute", channels, level,
            points, clock, values, result, result.size)
    return result
