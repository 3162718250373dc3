"""The matrices of a pencil or of a matrix polynomial are read into one field and one storage.

The storage goes by the share of nonzeros, not by the container: a circuit may come as an array.
"""

from __future__ import annotations

import random
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from jordan_fast._domains.functions.matrices import FunctionMatrix
from jordan_fast._domains.functions.spelling import unspelled
from jordan_fast._expressions.tree import Node
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.reading import Reading
from jordan_fast._input.several import check_same_shapes, each_in_its_field
from jordan_fast._linalg import dense_or_sparse as stored
from jordan_fast._linalg.dense import copy_of
from jordan_fast._linalg.dense_or_sparse import DenseOrSparse
from jordan_fast._linalg.field import CoordinateField, EntryField
from jordan_fast._linalg.sparse import Sparse, values_of
from jordan_fast._linalg.types import Scalar
from jordan_fast._proof import guarded

_LEAST_SPARSE_ENTRIES = 1600  # below, the dense routes cost less than starting the sparse ones
_SPARSE_RATIO = 10  # a sparse matrix has at most one nonzero among so many entries
_SAMPLE = 200  # entries, which tell a dense matrix's share of nonzeros


class Terms(NamedTuple):
    """Private copies of some matrices of one shape, which are all dense or all sparse."""

    field: EntryField
    matrices: list[DenseOrSparse]
    came_sparse: bool  # each was in a sparse container
    written: list[Node]  # with parameters, the entries of each in turn as they were given


def read_terms(sources: Mapping[str, object], reading: Reading) -> Terms:
    """Read named matrices of one shape, which need not be square."""
    reader = reading._replace(any_shape=True).reader()
    found = each_in_its_field(sources, reader, on_one_space=True)
    check_same_shapes({name: stored.shape(each) for name, (_, each) in zip(sources, found)})
    field, matrices = found[0][0], [each for _, each in found]
    has_parameters = any(own.parameters for own, _ in found)
    written = [node for each in matrices for node in _as_written(each)] if has_parameters else []
    if any(own != field for own, _ in found):
        field, matrices = _in_one_field(matrices, reader)
    came_sparse = all(isinstance(each, Sparse) for each in matrices)
    if isinstance(field, CoordinateField) and all(map(_is_mostly_zero, matrices)):
        return Terms(field, [_sparse(field, each) for each in matrices], came_sparse, written)
    copies = [
        stored.dense(each) if isinstance(each, Sparse) else copy_of(each) for each in matrices
    ]
    return Terms(field, [*copies], came_sparse, written)


def _as_written(matrix: DenseOrSparse) -> Sequence[Node]:
    if isinstance(matrix, FunctionMatrix) and matrix._written:
        return matrix._written
    return [*map(unspelled, stored.dense(matrix).entries())]


def _in_one_field(
    matrices: Sequence[DenseOrSparse], reader: EntryReader
) -> tuple[EntryField, list[DenseOrSparse]]:
    """Return the field that all the entries generate, and the matrices over it."""
    given: list[Sequence[Scalar]] = [
        [*map(each.field, each.values)] if isinstance(each, Sparse) else each.entries()
        for each in matrices
    ]
    field, values = reader.in_one_field([reader.read(x) for entries in given for x in entries])
    remaining, moved = iter(values), list[DenseOrSparse]()
    for matrix, entries in zip(matrices, given, strict=True):
        own = list(islice(remaining, len(entries)))
        if isinstance(matrix, Sparse):
            plain = values_of(map(field.plain, own))
            moved.append(Sparse.of(field, matrix.shape, matrix.rows, matrix.columns, plain))
        else:
            moved.append(field.matrix(matrix.nrows(), matrix.ncols(), own or None))
    return field, moved


def _is_mostly_zero(matrix: DenseOrSparse) -> bool:
    m, n = stored.shape(matrix)
    if m * n < _LEAST_SPARSE_ENTRIES:
        return False
    if isinstance(matrix, Sparse):
        return _SPARSE_RATIO * len(matrix.values) <= m * n
    places = random.Random(0).sample(range(m * n), _SAMPLE)  # seeded, since S and T depend on it
    return _SPARSE_RATIO * sum(matrix[divmod(k, n)] != 0 for k in places) <= _SAMPLE


def _sparse(field: EntryField, matrix: DenseOrSparse) -> Sparse:
    if isinstance(matrix, Sparse):
        return matrix
    return guarded.sparse_copy(field, matrix)
