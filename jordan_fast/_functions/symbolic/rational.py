"""A rational f needs no eigenvalues: the arithmetic is in the field of A and of f's coefficients.

If those are all numbers and f has a low degree, products and solves give its value. Any other f
between two sides gives quotients in lowest terms. These are the transfer function, for
f = 1 / (s - x), and the generating function of the powers, for f = 1 / (1 - s x).
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from jordan_fast import InputError, LimitError
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._engine.settings import Settings
from jordan_fast._expressions.tree import shown_polynomial
from jordan_fast._expressions.writing import to_text
from jordan_fast._forms import quotients
from jordan_fast._forms.realizations import nonzeros_of, trimmed
from jordan_fast._forms.transfer import Transfer, rational_weights
from jordan_fast._functions.sides import (
    in_one_field,
    in_one_field_with,
    reader_beside,
    without_charpoly,
)
from jordan_fast._functions.symbolic import parametric
from jordan_fast._functions.symbolic.reduced_quotients import (
    constants_of,
    degree_bound,
    reduced_quotient,
)
from jordan_fast._input.entries import EntryReader
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import scaled
from jordan_fast._linalg.field import CoordinateField, EntryField, Factors
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.subspaces import of_rows
from jordan_fast._linalg.types import Matrix, Poly
from jordan_fast._notation.sympy_trees import load_sympy, matrix_to_sympy
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.realization import Realization
from jordan_fast._proof import guarded
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.transfer import check_rational_value
from jordan_fast._runtime.errors import excerpt

if TYPE_CHECKING:
    from sympy import Expr
    from sympy import Matrix as SympyMatrix

_HUGE_DEGREE = 64  # past it, f is not expanded over a finite field


def written(field: EntryField, matrix: Matrix) -> SympyMatrix:
    """Return a matrix of the core in SymPy. Over a finite field, it stays in that field."""
    if not field.characteristic:
        return matrix_to_sympy(matrix)
    from jordan_fast._values.finite_matrix import finite_matrix  # it imports SymPy

    return finite_matrix(field, matrix)


class _LowQuotient(NamedTuple):
    """f in lowest terms, with A and its sides, if it has any, over one field of numbers."""

    matrix: Operator
    sides: list[Sparse]
    top: Poly
    bottom: Factors

    @classmethod
    def of(cls, matrix: Operator, sides: Sequence[Sparse], f: Expr, x: Expr) -> _LowQuotient | None:
        """Return None for any other f. The general routes serve it, or say what is wrong."""
        parts = load_sympy().together(f).as_numer_denom()
        if not all(part.is_polynomial(x) for part in parts):
            return None
        if not quotients.is_low(matrix, *(degree_bound(part, x) for part in parts)):
            return None
        has_symbols = not matrix.field.characteristic and f.free_symbols - {x}
        if has_symbols or None in (polynomials := [part.as_poly(x) for part in parts]):
            return None
        reader = reader_beside(matrix.field, {"floats": "decimal"})
        try:
            rows = [_row(reader, each.all_coeffs()[::-1]) for each in polynomials]
            if not all(isinstance(row.field, CoordinateField) for row in rows):
                return None
            matrix, (*moved, above, below) = in_one_field_with(matrix, [*sides, *rows], reader)
        except InputError:
            return None
        top, bottom = _polynomial(above), _polynomial(below)
        if bottom.degree() < 0 or not isinstance(matrix.field, CoordinateField):
            return None
        common = top.gcd(bottom)
        top, bottom = top // common, bottom // common
        factors = matrix.field.irreducible_factors(bottom) if bottom.degree() else []
        return cls(matrix, moved, scaled(top, 1 / bottom.leading_coefficient()), factors)


def low_value(matrix: Operator, f: Expr, x: Expr, settings: Settings) -> SympyMatrix | None:
    """Return f(A) by products and solves, or None if f is left to the general routes.

    Those keep f's floats as floats, and its higher radicals as they were written.
    """
    if matrix.field.characteristic or f.has(load_sympy().Float):
        return None
    low = _LowQuotient.of(matrix, [], f, x)
    if low is None or low.matrix.field.degree > max(2, matrix.field.degree):
        return None
    settings.check()
    value = quotients.quotient_at(low.matrix, low.top, low.bottom, settings)
    if value is None:
        return None
    without_charpoly(matrix, settings)
    return written(low.matrix.field, value)


def low_value_between(
    whole: Realization, f: Expr, x: Expr, settings: Settings
) -> SympyMatrix | None:
    """Return C f(A) B by products and solves, or None if A must first be cut down."""
    if (low := _LowQuotient.of(whole.matrix, [whole.left, whole.right], f, x)) is None:
        return None
    part = trimmed(Realization(low.sides[0], low.matrix, low.sides[1]))
    value = quotients.quotient_between(part, low.top, low.bottom, settings)
    return None if value is None else written(part.field, value)


def rational_value(
    realization: Realization, transfer: Transfer, f: Expr, x: Expr
) -> SympyMatrix | None:
    """Return C f(A) B, for a rational f, or None if its coefficients cannot be read."""
    own, (p, q) = realization.field, realization.shape
    reader, minimal = reader_beside(own, {"floats": "decimal"}), transfer.denominator
    parts = load_sympy().together(f).as_numer_denom()
    is_huge = own.characteristic and all(part.is_polynomial(x) for part in parts)
    is_huge = is_huge and max(degree_bound(part, x) for part in parts) > _HUGE_DEGREE
    if is_huge:
        rows = [[*constants_of(part, x)] for part in parts]
    elif None in (polynomials := [part.as_poly(x) for part in parts]):
        return None
    else:
        rows = [polynomial.all_coeffs()[::-1] for polynomial in polynomials]
    matrices = [realization.left, nonzeros_of(realization.matrix), realization.right]
    known = [transfer.numerators, of_rows(own, [minimal.coeffs()], minimal.degree() + 1)]
    matrices += [guarded.sparse_copy(own, each) for each in known]
    try:
        matrices += [_row(reader, row) for row in rows]
        *sides, numerators, denominator, above, below = in_one_field(matrices, reader)
    except InputError as error:
        if own.characteristic or isinstance(error, LimitError):
            raise
        return None
    field, minimal = numerators.field, _polynomial(denominator)
    if is_huge:
        numbers = [*above.to_dense().entries(), *below.to_dense().entries()]
        constants = dict(zip(rows[0] + rows[1], numbers, strict=True))
        top, bottom = reduced_quotient(field, parts[0], parts[1], x, constants, minimal)
    else:
        top, bottom = _polynomial(above), _polynomial(below)
    if bottom.degree() < 0:
        raise InputError(f"f divides by zero over {field}; use another f")
    common = top.gcd(bottom)
    top, bottom = top // common, bottom // common
    weights = rational_weights(field, top, bottom, minimal)
    if weights is None:
        shown = excerpt(to_text(shown_polynomial(minimal.gcd(bottom))))
        raise InputError(
            f"f is singular at an eigenvalue that the sides see, a root of {shown}; "
            "use another f, or shift the matrix"
        )
    if isinstance(field, FunctionField) and field.opaque_generators:  # a pole may be hidden
        field.confirm_distinct_roots([factor for factor, _ in field.factor(minimal * bottom)])
    entries = exact.product(weights, guarded.dense_copy(numerators)).entries()
    value = field.matrix(p, q, entries)
    with must_hold():
        check_rational_value(sides, top, bottom, guarded.sparse_copy(field, value))
    if isinstance(field, FunctionField):
        return parametric.in_lowest_terms(field, value, {str(s) for s in f.free_symbols - {x}})
    return written(field, value)


def _row(reader: EntryReader, coefficients: Sequence[Expr]) -> Sparse:
    values = reader.row(coefficients, lambda _: "f")
    return reader.sparse((1, len(values)), np.zeros(len(values)), range(len(values)), values)


def _polynomial(row: Sparse) -> Poly:
    return row.field.poly(row.to_dense().entries())
