"""Which class of operator holds a dense matrix over each kind of field.

A new storage is registered here. A field gets the operator of its nearest registered base class.
Over Q, a matrix whose common denominator is long may keep one for each row or column instead.
"""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING

from jordan_fast import ProofError
from jordan_fast._domains.finite.galois import GaloisField
from jordan_fast._domains.finite.prime import PrimeField
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.numbers.rationals import QQ, as_fractions
from jordan_fast._linalg.dense import weight_of
from jordan_fast._linalg.exact_fractions import Sharing, cleared_lengths
from jordan_fast._linalg.field import CoordinateField, EntryField
from jordan_fast._linalg.packed.conversion import is_packed
from jordan_fast._linalg.restriction import has_a_long_denominator
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Matrix
from jordan_fast._operators.dense.galois import GaloisOperator
from jordan_fast._operators.dense.packed import PackedOperator
from jordan_fast._operators.dense.residue import ResidueOperator
from jordan_fast._operators.dense.scaled import ScaledOperator
from jordan_fast._operators.operator import DenseOperator
from jordan_fast._operators.parametric.base import ParametricOperator
from jordan_fast._runtime import tuning
from jordan_fast._runtime.deferred import defer
from jordan_fast._runtime.limits import check_weight

if TYPE_CHECKING:
    from jordan_fast._operators.dense import lines
else:
    defer(globals(), "jordan_fast._operators.dense", "lines")

_LEAST_ROWS_FOR_LINES = 7  # with fewer, one denominator is at most a few times as long as theirs

_DENSE_OPERATORS: dict[type, type[DenseOperator]] = {
    CoordinateField: ScaledOperator,
    PrimeField: ResidueOperator,
    GaloisField: GaloisOperator,
    FunctionField: ParametricOperator,
}


def dense_kind(field: EntryField, n: int) -> type[DenseOperator]:
    """Return the class of operator for a dense n x n matrix over a field."""
    return PackedOperator if is_packed(field, n) else _registered(type(field))


@cache
def _registered(field_class: type) -> type[DenseOperator]:
    nearest_base = next(base for base in field_class.__mro__ if base in _DENSE_OPERATORS)
    return _DENSE_OPERATORS[nearest_base]


def operator_of(field: EntryField, matrix: Matrix, *, is_input: bool = False) -> DenseOperator:
    """Return the dense operator of a matrix. Later changes to the matrix do not reach it.

    A proof starts from the input as it was read. Any other matrix is a step inside some proof, so
    if a kernel copies it, the copy is compared with it.
    """
    check_weight(weight_of(matrix))
    operator = _stored(field, matrix)
    if isinstance(field, CoordinateField) and not is_input and operator.bare().exact != matrix:
        raise ProofError.of_a_fault("a matrix changed while it was stored")
    return operator


def _stored(field: EntryField, matrix: Matrix) -> DenseOperator:
    if field is QQ and matrix.nrows() >= _LEAST_ROWS_FOR_LINES:
        fractions = as_fractions(matrix)
        is_long = cleared_lengths(fractions, Sharing.WHOLE, tuning.SHORT_DENOMINATOR_BITS) is None
        if is_long and (by_lines := lines.line_operator(fractions)) is not None:
            return by_lines
    return dense_kind(field, matrix.nrows()).of(field, matrix)


def operator_of_sparse(matrix: Sparse) -> DenseOperator:
    """Return the dense operator that has the entries of a square sparse matrix."""
    if matrix.field is QQ and has_a_long_denominator(matrix, tuning.SHORT_DENOMINATOR_BITS):
        return _stored(QQ, matrix.to_dense())
    return dense_kind(matrix.field, matrix.height).of_sparse(matrix)
