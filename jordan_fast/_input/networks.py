"""This module reads SciPy's sparse matrices, and graphs in memory or from a file."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from itertools import islice
from numbers import Number
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from jordan_fast import InputError
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.wrappers import LabelledSparse
from jordan_fast._linalg.sparse import values_of
from jordan_fast._runtime.errors import cell_name, excerpt, warn_of_reading
from jordan_fast._runtime.limits import check_sparse_size


class Graph(Protocol):
    """This is a graph of NetworkX."""

    nodes: Iterable[Hashable]

    def is_directed(self) -> bool: ...
    def edges(self, data: bool) -> Iterable[tuple[Hashable, Hashable, Mapping[str, object]]]: ...


class SciPyMatrix(Protocol):
    """This is a sparse matrix of SciPy. It has the three arrays once it is in coordinates."""

    shape: tuple[int, int]
    dtype: np.dtype[np.generic]
    row: NDArray[np.integer]
    col: NDArray[np.integer]
    data: NDArray[np.generic]

    def tocoo(self, copy: bool) -> SciPyMatrix: ...
    def sum_duplicates(self) -> None: ...


class Arc(NamedTuple):
    source: Hashable
    target: Hashable
    weight: object = 1  # as it was given
    both_ways: bool = False
    line: int = 0  # of its file


def adjacency(
    nodes: Mapping[Hashable, Hashable], arcs: Iterable[Arc], reader: EntryReader
) -> LabelledSparse:
    """Return the matrix whose entry [i, j] is the weight from i to j.

    An undirected loop counts once.

    `nodes` has the label of each, in the order of the rows.
    """
    check_sparse_size(len(nodes))
    index = {node: i for i, node in enumerate(nodes)}
    given = list(arcs)

    def name(k: int) -> str:
        source, target, _, _, line = given[k]
        arc = f"the arc from {excerpt(str(nodes[source]))} to {excerpt(str(nodes[target]))}"
        return f"line {line}: {arc}" if line else arc

    weights = reader.row((arc.weight for arc in given), name)
    rows = np.array([index[arc.source] for arc in given], np.int64)
    columns = np.array([index[arc.target] for arc in given], np.int64)
    mirrored = np.flatnonzero(np.array([arc.both_ways for arc in given], bool) & (rows != columns))
    origin = np.concatenate([np.arange(len(given)), mirrored])
    rows, columns = (
        np.concatenate([rows, columns[mirrored]]),
        np.concatenate([columns, rows[mirrored]]),
    )

    keys = rows * len(nodes) + columns
    order = np.lexsort((origin, keys))
    repeats = np.unique(origin[order[1:][np.diff(keys[order]) == 0]])
    if len(repeats):
        count = f", as are {len(repeats) - 1} more" if len(repeats) > 1 else ""
        advice = " An undirected graph needs each edge only once." if len(mirrored) else ""
        warn_of_reading(
            f"{name(int(repeats[0]))} is repeated{count}, and the weights add up; if each should "
            f"count once, remove the repeats.{advice}"
        )
    values = list(values_of(weights)[origin])
    entries = reader.sparse((len(nodes), len(nodes)), rows, columns, values)
    return LabelledSparse(entries, tuple(nodes.values()))


def read_networkx(graph: Graph, reader: EntryReader) -> LabelledSparse:
    both_ways = not graph.is_directed()
    arcs = (Arc(u, v, data.get("weight", 1), both_ways) for u, v, data in graph.edges(data=True))
    _doubt_other_weights(graph)
    return adjacency({node: node for node in graph.nodes}, arcs, reader)


def _doubt_other_weights(graph: Graph) -> None:
    """Warn if the first edge has no weight, but a number under another name."""
    for *_, attributes in islice(graph.edges(data=True), 1):
        rivals = [
            str(name)
            for name, value in attributes.items()
            if isinstance(value, Number) and name not in ("id", "key")
        ]
        if rivals and "weight" not in attributes:
            warn_of_reading(
                "nothing is named weight, so the weights are all 1; to settle it, rename "
                f"{excerpt(rivals[0])}, or pass networkx.to_scipy_sparse_array(G, weight=...)"
            )


def read_scipy(source: SciPyMatrix, reader: EntryReader) -> LabelledSparse:
    """Read a sparse matrix of SciPy. Repeated entries add up, as they do there, but exactly."""
    if len(source.shape) != 2:
        raise InputError(f"this sparse array of shape {source.shape} is not a matrix")
    check_sparse_size(max(source.shape))
    triples = source.tocoo(copy=source.dtype == bool)
    if triples.dtype == bool:
        triples.sum_duplicates()
    rows, columns, data = triples.row, triples.col, triples.data
    if data.dtype.kind in "biu":
        values = [int(x) for x in data.tolist()]
    else:  # each distinct float is read once
        distinct, firsts, codes = np.unique(data, return_index=True, return_inverse=True)
        read = reader.row(distinct, lambda k: cell_name(rows[firsts[k]], columns[firsts[k]]))
        values = list(values_of(read)[codes])
    return LabelledSparse(reader.sparse(source.shape, rows, columns, values))
