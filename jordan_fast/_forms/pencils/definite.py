"""A pencil is definite if A is Hermitian and B is positive definite, as stiffness and mass are.

Then B^-1 A is self-adjoint in the inner product x^H B y, and has eigenvectors that are orthogonal
in it. Parameters are taken to be real, and to make B positive definite if any values can.
"""

from __future__ import annotations

from functools import partial

from jordan_fast import InputError
from jordan_fast._domains.numbers.algebraic import ball
from jordan_fast._engine import driver
from jordan_fast._expressions import tree
from jordan_fast._expressions.balls import sharpened
from jordan_fast._forms.gram_schmidt import is_hermitian
from jordan_fast._forms.pencils.finite_part import FinitePart
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._operators.choice import operator_of


def require_definite(finite: FinitePart) -> None:
    """Raise InputError unless the pencil is definite."""
    field, (A, B) = finite.reduction.field, finite.reduction.dense
    field.require_complex('basis="orthogonal" needs complex numbers; leave out the modulus')
    for name, matrix in (("A", A), ("B", B)):
        if matrix.nrows() != matrix.ncols() or not is_hermitian(field, matrix):
            raise InputError(
                f'basis="orthogonal" needs symmetric or Hermitian matrices, and {name} is not '
                "one; leave it out"
            )
    factors = [chain.factor for chain in driver.structure(operator_of(field, B))]
    is_definite = all(map(_may_have_only_positive_roots, factors))
    if not is_definite or (field.parameters and not _has_an_orthogonal_basis(finite)):
        raise InputError(
            'basis="orthogonal" needs a positive definite B, and this one has an eigenvalue that '
            "is zero or negative; leave it out, or negate both matrices if B is negative definite"
        )


def _may_have_only_positive_roots(monic: Poly) -> bool:
    """Tell by Descartes's rule, which is exact since all the roots are real."""
    descending = monic.coeffs()[::-1]
    return all(_may_be_positive(-c if k % 2 else c) for k, c in enumerate(descending))


def _may_be_positive(real: Scalar) -> bool:
    if not real:
        return False
    return bool(tree.names_in(tree.node_of(real)) or sharpened(partial(ball, real), 8).real > 0)


def _has_an_orthogonal_basis(finite: FinitePart) -> bool:
    """Tell whether there is one. If not, no values of the parameters make B positive definite."""
    if any(chain.size > 1 for chain in finite.chains):
        return False
    try:
        _ = finite.decomposition
    except ZeroDivisionError:  # an eigenvector is orthogonal to itself
        return False
    return True
