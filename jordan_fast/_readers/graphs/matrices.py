"""This module turns a graph into its matrix, and a matrix into its graph."""

from __future__ import annotations

from collections.abc import Hashable

from jordan_fast import InputError
from jordan_fast._input.cells import SUSPECT, number_in
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.networks import Arc, adjacency
from jordan_fast._readers.graphs.graph import Graph, node_number
from jordan_fast._runtime.errors import warn_of_reading
from jordan_fast._values.sparse_matrix import SparseMatrix


def graph_of(matrix: SparseMatrix) -> Graph:
    """Return the graph of a matrix. Its nodes count from 1, as in the files that hold matrices."""
    is_symmetric = matrix == matrix.T
    arcs = [
        Arc(i, j, weight, is_symmetric)
        for (i, j), weight in matrix.items()
        if i <= j or not is_symmetric
    ]
    return Graph({k: str(k + 1) for k in range(matrix.nrows())}, arcs)


def matrix_of(graph: Graph, directed: bool | None, reader: EntryReader) -> SparseMatrix:
    arcs = [_with_a_number(arc, reader) for arc in graph.arcs]
    if directed is not None:
        arcs = [arc._replace(both_ways=not directed) for arc in arcs]
    elif graph.sounds_undirected:
        warn_of_reading(
            "a comment calls this graph undirected, but an edge list is read as directed; to "
            "settle it, pass directed=False or directed=True, or use --undirected"
        )
    labels: dict[Hashable, Hashable] = dict(graph.names)
    numbers = {key: node_number(name) for key, name in graph.names.items()}
    if None not in numbers.values():
        labels = dict(sorted(numbers.items(), key=lambda pair: pair[1] or 0))
        spelt: dict[Hashable, str] = {}
        for key, number in labels.items():
            if spelt.setdefault(number, name := graph.names[key]) != name:
                raise InputError(
                    f"the nodes {spelt[number]} and {name} are one number; spell them alike, or "
                    "add a letter to tell them apart"
                )
    return SparseMatrix._labelled(*adjacency(labels, arcs, reader))


def _with_a_number(arc: Arc, reader: EntryReader) -> Arc:
    if not (isinstance(arc.weight, str) and SUSPECT.search(arc.weight)):
        return arc
    try:
        return arc._replace(weight=number_in(arc.weight, reader))
    except InputError as error:
        raise error.at(f"line {arc.line}") from None
