"""Spectral projectors follow from the right and the left chains of some eigenvalues.

That of a whole irreducible factor f is P P_left, for the factor's parts of those two. That of one
root t must leave out the conjugates. It is P q(J) P_left, for the polynomial q over the field of t
that is 1 at t and 0 at the other roots, each to the order of the longest chain.

For f = x^2 + 1 and chains of size 1, the root i has q = (1 - i x) / 2.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from jordan_fast._linalg.chains import starts_of
from jordan_fast._linalg.extension import Element
from jordan_fast._linalg.field import EntryField, Extension
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.sparse import Sparse, values_of
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._proof import guarded
from jordan_fast._proof.decomposition import SomeChains
from jordan_fast._proof.derived import check_idempotent_of_a_root, must_hold
from jordan_fast._runtime.limits import check_dense
from jordan_fast._runtime.time_limits import checkpoint


def parts_of_factor(right: SomeChains, left: Sparse, factor: Poly) -> tuple[Sparse, Sparse, Sparse]:
    """Return the parts of P, J and P_left that belong to one factor: n x k, k x k and k x n."""
    starts = starts_of(right.chains)
    numbers = [c for c, chain in enumerate(right.chains) if chain.factor == factor]
    columns = np.arange(starts[numbers[0]], starts[numbers[-1] + 1])
    rows = left.transpose().take(columns).transpose()
    return right.P.take(columns), right.J.principal(columns), rows


def projector_of_root(right: SomeChains, left: Sparse, factor: Poly, root: Scalar) -> FieldMatrix:
    """Return the dense n x n projector of one root of a factor whose degree is above 1."""
    assert isinstance(root, Element)
    base, field = right.matrix.field, root._field
    check_dense(right.matrix.n, base.degree * field.degree)
    size = max(chain.size for chain in right.chains if chain.factor == factor)
    idempotent = _idempotent(field, factor, root, size)
    basis, form, rows = parts_of_factor(right, left, factor)
    # q is the sum of t^k q_k, with each q_k over the base. So the products stay over the base.
    layers = []
    for coefficients in zip(*map(field.coordinates, idempotent.coeffs()), strict=True):
        value = _value_at(base, coefficients, form)
        layers.append(guarded.dense_copy(guarded.product(guarded.product(basis, value), rows)))
    return FieldMatrix(field, layers)


def _idempotent(field: Extension, factor: Poly, root: Scalar, size: int) -> Poly:
    """Return the checked q that is 1 modulo (x - t)^size, and 0 modulo the rest of f^size."""
    linear, whole = field.poly([-root, 1]), field.poly(factor.coeffs())
    near = linear**size
    far = whole**size // near
    _, inverse, _ = far.xgcd(near)
    idempotent = inverse * far
    with must_hold():
        check_idempotent_of_a_root(idempotent, whole, linear, size)
    return idempotent


def _value_at(field: EntryField, coefficients: Sequence[Scalar], matrix: Sparse) -> Sparse:
    """Return a polynomial at a square matrix, by Horner's rule. The constant term comes first.

    Unlike the operators' `polynomial_at`, this takes any polynomial, and its products suit the long
    fractions that an idempotent has.
    """
    identity = Sparse.diagonal(field, values_of([field.plain(field(1))] * matrix.height))
    value = identity.only(np.zeros(matrix.height, bool))  # the zero matrix
    for coefficient in reversed(coefficients):
        checkpoint()
        value = guarded.product(value, matrix).plus(identity, field.plain(coefficient))
    return value
