"""A named tuple's fields cannot have docstrings of their own, so they are given some here."""

from __future__ import annotations


def describe_fields(record: type[tuple[object, ...]], **sentences: str) -> None:
    for name, sentence in sentences.items():
        getattr(record, name).__doc__ = sentence
