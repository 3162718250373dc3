"""pandas' labels say which column belongs to which row, so they are applied before they go."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import Protocol, Self, TypeGuard

import numpy as np
from numpy.typing import NDArray

from jordan_fast._input.entries import EntryReader
from jordan_fast._input.labels import (
    column_order,
    doubt_an_index,
    doubt_margins,
    doubt_years,
    may_be_triples,
)
from jordan_fast._operators.operator import Labels


class Index(Protocol):
    name: Hashable
    nlevels: int

    def __iter__(self) -> Iterator[Hashable]: ...
    def get_level_values(self, level: int) -> Index: ...


class Series(Protocol):
    name: Hashable
    index: Index

    def __iter__(self) -> Iterator[object]: ...
    def to_numpy(self) -> NDArray[np.generic]: ...


class Frame(Protocol):
    shape: tuple[int, int]
    index: Index
    columns: Index

    def items(self) -> Iterator[tuple[Hashable, Series]]: ...
    def take(self, indices: list[int], axis: int) -> Self: ...
    def to_numpy(self) -> Sequence[Sequence[object]]: ...


def is_series(value: object) -> TypeGuard[Series]:
    return hasattr(value, "to_frame") and hasattr(value, "index")


def aligned_frame(frame: Frame, reader: EntryReader) -> tuple[Frame, Labels]:
    """Return a data frame with its columns in the order of its rows, and its labels."""
    if frame.shape[0] != frame.shape[1]:
        return frame, None
    down, across = _texts(frame.index), _texts(frame.columns)
    has_labels = [axis for axis in (frame.index, frame.columns) if not _only_counts(axis)]
    if len(has_labels) == 2 or sorted(down) == sorted(across):
        if (order := column_order(down, across)) is not None:
            frame = frame.take(order, axis=1)
    if not has_labels:
        return frame, None
    labels = tuple(frame.columns if _only_counts(frame.index) else frame.index)
    rows = frame.to_numpy()
    doubt_margins(rows, labels, reader)
    if _only_counts(frame.index):
        doubt_an_index(across, (row[0] for row in rows), reader)
        doubt_years("".join(across[:1]), (row[0] for row in rows), reader)
        ends = {label.lower() for label in across[:2]}
        if ends in ({"source", "target"}, {"from", "to"}) or may_be_triples(across, rows):
            reader.doubt(
                "arcs",
                "this data frame is read as a matrix, but is headed as a list of arcs; to settle "
                "it, pass networkx.from_pandas_edgelist(...), or its .to_numpy()",
            )
    return frame, labels


def aligned_series(source: Sequence[object] | Series) -> object:
    """Return rows that are all Series as lists, with the entries in the order of the rows.

    The rows are labelled by the index of an outer Series, or by their names. Without either, the
    first row gives the order. Anything but a square of Series comes back as it is.
    """
    given = list(source)
    rows = [row for row in given if is_series(row)]
    indices = [_texts(row.index) for row in rows]
    if len(rows) < len(given) or len(set(map(len, indices))) != 1:
        return source
    down = _texts(source.index) if is_series(source) else [str(row.name) for row in rows]
    if len(down) != len(indices[0]) or set(down).isdisjoint(indices[0]) or len(set(down)) < 2:
        down = indices[0]
    aligned = []
    for row, across in zip(rows, indices, strict=True):
        entries, order = row.to_numpy(), column_order(down, across)
        aligned.append(list(entries if order is None else entries[order]))
    return aligned


def _texts(axis: Index) -> list[str]:
    """Return the labels of an axis, without the constant levels that `unstack` and `pivot` add."""
    levels = [list(map(str, axis.get_level_values(k))) for k in range(axis.nlevels)]
    varying = [level for level in levels if len(set(level)) > 1] or levels[-1:]
    return [", ".join(parts) for parts in zip(*varying, strict=True)]


def _only_counts(axis: Index) -> bool:
    """Tell whether an axis has the labels 0, 1, 2, ... that pandas gives where there are none."""
    is_range = type(axis).__name__ == "RangeIndex" and axis.name is None
    return is_range and all(label == k for k, label in zip(range(2), axis))
