"""The spectral projector of one root leaves out the other roots of its factor."""

from __future__ import annotations

from typing import cast

import numpy as np

from jordan_fast._linalg.chains import starts_of
from jordan_fast._linalg.extension import Element
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.restriction import dense_of
from jordan_fast._linalg.sparse import Sparse, values_of
from jordan_fast._linalg.sparse_product import product
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._proof.decomposition import SomeChains
from jordan_fast._proof.derived import check_idempotent_of_a_root, must_hold
from jordan_fast._runtime.limits import check_dense


def of_a_factor(found: SomeChains, left: Sparse, factor: Poly) -> tuple[Sparse, Sparse, Sparse]:
    """Return the parts of P, J and P_left that belong to one factor."""
    starts = starts_of(found.chains)
    own = [c for c, chain in enumerate(found.chains) if chain.factor == factor]
    columns = np.arange(starts[own[0]], starts[own[-1] + 1])
    return (
        found.P.take(columns),
        found.J.principal(columns),
        left.transpose().take(columns).transpose(),
    )


def of_a_root(found: SomeChains, left: Sparse, factor: Poly, root: Scalar) -> FieldMatrix:
    """Return P q(J) P_left, where q is 1 near the root and 0 near its conjugates."""
    base, field = found.matrix.field, cast(Element, root)._field
    check_dense(found.matrix.n, base.degree * field.degree)
    size = max(chain.size for chain in found.chains if chain.factor == factor)
    own = field.poly([-root, 1]) ** size
    others = field.poly(factor.coeffs()) ** size // own
    idempotent = others.xgcd(own)[1] * others
    with must_hold():
        check_idempotent_of_a_root(
            idempotent, field.poly(factor.coeffs()), field.poly([-root, 1]), size
        )
    basis, form, rows = of_a_factor(found, left, factor)
    one = Sparse.diagonal(base, values_of([base.plain(base(1))] * form.height))
    coefficients = []
    for part in zip(*map(field.coordinates, idempotent.coeffs()), strict=True):
        value = one.only(np.zeros(form.height, bool))
        for c in reversed(part):
            value = product(value, form).plus(one, base.plain(c))
        coefficients.append(dense_of(product(product(basis, value), rows)))
    return FieldMatrix(field, coefficients)
