"""Counts in words."""
from __future__ import annotations


def count_of(count: int | None, noun: str) -> str:
    """Such as "1 path" or "2 paths"."""
    return f"{count} {noun}{'' if count == 1 else 's'}"
