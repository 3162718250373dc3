"""A matrix of a few short rows gets its P from python-flint alone, and whole products prove it.

This is a twin of `basis`, kept since a 2 x 2 call would spend most of its time in setting up the
kernels that follow chains.
"""

from __future__ import annotations

from collections.abc import Sequence

from jordan_fast._linalg.arithmetic import scaled
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._operators.operator import CoordinateOperator
from jordan_fast._runtime.errors import Refuted


def tiny_basis(matrix: CoordinateOperator, chains: Sequence[Chain], form: Matrix) -> Matrix:
    """Return P for the form J, over Q or GF(p), or raise Refuted."""
    field, exact = matrix.field, matrix.exact
    columns: list[Scalar] = []
    for chain in chains:
        entries = _columns(exact, chain, field.from_coefficients([chain.vector.transpose()]))
        if matrix.denominator > 1:  # P has each chain as whole numbers
            entries = list(field.integer_coordinates(entries)[0].entries())
        columns += entries
    basis = field.matrix(form.nrows(), matrix.n, columns).transpose()
    if exact * basis != basis * form:
        raise Refuted("the tiny A P differs from P J")
    if basis.rank() != form.nrows():
        raise Refuted("the tiny P is singular")
    return basis


def _columns(exact: Matrix, chain: Chain, vector: Matrix) -> list[Scalar]:
    """Return the entries of a chain's columns, one after another and from the lowest level up."""
    lower, entries = chain.factor.coeffs()[:-1], list[Scalar]()
    for level in range(chain.size, 0, -1):
        powers = [vector]  # v, A v, ..., A^(d-1) v
        while len(powers) < len(lower):
            powers.append(exact * powers[-1])
        entries = [x for power in powers for x in power.entries()] + entries
        if level > 1:  # the last f(A) v is not needed, since A P = P J will show that it is zero
            vector = sum(map(scaled, powers, lower), exact * powers[-1])
    return entries
