"""This module knows which operator holds a dense matrix over each kind of field."""

from __future__ import annotations

from functools import cache

from jordan_fast._domains.finite.galois import GaloisField
from jordan_fast._domains.finite.prime import PrimeField
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._linalg.field import CoordinateField, EntryField
from jordan_fast._linalg.packed.conversion import is_packed
from jordan_fast._linalg.types import Matrix
from jordan_fast._operators.dense.galois import GaloisOperator
from jordan_fast._operators.dense.packed import PackedOperator
from jordan_fast._operators.dense.residue import ResidueOperator
from jordan_fast._operators.dense.scaled import ScaledOperator
from jordan_fast._operators.operator import DenseOperator
from jordan_fast._operators.parametric.base import ParametricOperator

_DENSE_OPERATORS: dict[type, type[DenseOperator]] = {
    CoordinateField: ScaledOperator,
    PrimeField: ResidueOperator,
    GaloisField: GaloisOperator,
    FunctionField: ParametricOperator,
}


def dense_kind(field: EntryField, n: int) -> type[DenseOperator]:
    """Return the operator for a matrix with n rows."""
    return PackedOperator if is_packed(field, n) else _registered(type(field))


@cache
def _registered(kind_of_field: type) -> type[DenseOperator]:
    """Return the operator that is registered for the nearest base class of a field."""
    return next(_DENSE_OPERATORS[k] for k in kind_of_field.__mro__ if k in _DENSE_OPERATORS)


def operator_of(field: EntryField, matrix: Matrix) -> DenseOperator:
    """Return a dense operator that keeps no part of `matrix` that could be changed."""
    return dense_kind(field, matrix.nrows()).of(field, matrix)
