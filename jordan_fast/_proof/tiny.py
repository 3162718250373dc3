"""A matrix of a few rows gets its P from python-flint alone, and whole products prove it."""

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
        if matrix.denominator > 1:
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
        powers = [vector]
        for _ in lower[level == 1 :]:
            powers.append(exact * powers[-1])
        entries = [x for power in powers[: len(lower)] for x in power.entries()] + entries
        if level > 1:
            vector = sum(map(scaled, powers, lower), powers[-1])
    return entries
