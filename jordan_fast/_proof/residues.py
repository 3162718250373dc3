"""With parameters, the spectral components of a closed form are checked at a random point.

They are the residues of (x - A)^-1, kept as quotients whose denominators stay in factors. To
multiply those out would cost far more than it did to find them. At a point modulo a prime of 62
bits they become plain matrices, which `derived.check_components` can check.
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from functools import cache
from itertools import islice
from typing import NamedTuple

from flint import nmod, nmod_poly

from jordan_fast._domains.finite.prime import PrimeField
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.functions.points import Point, points
from jordan_fast._domains.functions.quotients import Divisors, Quotient
from jordan_fast._linalg.arithmetic import put
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._operators.choice import operator_of
from jordan_fast._operators.parametric.base import ParametricOperator
from jordan_fast._operators.realization import Realization
from jordan_fast._proof.derived import check_components
from jordan_fast._proof.specialization import AtPoint, holds_at_a_point
from jordan_fast._proof.transfer import check_partial_fractions
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.time_limits import checkpoint

_POLES = 3  # points that may be poles; a random one is, with a probability near 2^-50


class Residues(NamedTuple):
    """The projection on the space of a root t, times 1, A - t, (A - t)^2, ...

    Each maps its nonzero entries' positions, counted row by row, to quotients. For a quadratic
    they are u and v in u + v (t - the mean of the roots). Otherwise there is one, with x for t.
    """

    factor: Poly
    components: list[dict[int, list[Quotient]]]


def check_residues(matrix: ParametricOperator, claims: Sequence[Residues]) -> None:
    """Raise Refuted unless the residues, one for each factor, give the functions of A."""
    seed = int.from_bytes(os.urandom(16))
    for point in islice(points(matrix.field.ring, seed), _POLES):
        try:
            image = AtPoint(matrix.field, point).dense(matrix.exact)
            parts = [_at(point, (matrix.n, matrix.n), residues) for residues in claims]
        except ZeroDivisionError:
            continue
        return check_components(PrimeField(point.prime), image, parts)
    raise Refuted("a closed form divides by zero")


def check_residues_between(
    field: FunctionField, realization: Realization, claims: Sequence[Residues], sizes: Sequence[int]
) -> None:
    """Raise Refuted unless the residues give C f(A) B. `sizes` has each factor's longest block."""

    def test(at: AtPoint) -> bool:
        matrix = operator_of(at.field, at.dense(realization.matrix.exact))
        image = Realization(at.sparse(realization.left), matrix, at.sparse(realization.right))
        parts = []
        for residues, size in zip(claims, sizes, strict=True):
            factor, _, components = _at(at.point, realization.shape, residues)
            parts.append((factor, components + [components[0] * 0] * (size - len(components))))
        check_partial_fractions(image, parts)
        return True

    if not holds_at_a_point(field, test):
        raise Refuted("a closed form between two sides divides by zero")


def _at(
    point: Point, shape: tuple[int, int], residues: Residues
) -> tuple[Poly, Scalar, list[Matrix]]:
    """Return the factor at a point, its root t, and the components over GF(p)[t] / factor.

    The factor may split there, which the check does not mind.
    """
    base, factor = PrimeField(point.prime), point.poly(residues.factor)
    offset = nmod_poly([factor[1] / 2, 1], point.prime)  # a quadratic's t - the mean of its roots

    @cache
    def inverse(divisors: Divisors, number: int) -> nmod_poly:
        """Return the inverse of one of the divisors, modulo the factor."""
        divisor = point.in_x(divisors.ring, divisors.terms[number])
        common, reciprocal, _ = divisor.xgcd(factor)
        if common.degree():
            raise ZeroDivisionError
        return reciprocal

    def entry(quotients: list[Quotient]) -> list[nmod]:
        """Return the coordinates of the sum of quotients[k] offset^k."""
        checkpoint()
        total = factor * 0
        for k, value in enumerate(quotients):
            term = point.in_x(value.divisors.ring, value.top) * offset**k
            term = term * value.scale.p * (1 / nmod(value.scale.q, point.prime))
            for number in value.powers.elements():
                term = term * inverse(value.divisors, number) % factor
            total += term % factor
        return [total[k] for k in range(factor.degree())]

    field = base.adjoin(factor) if factor.degree() > 1 else base
    components = [field.matrix(*shape) for _ in residues.components]
    for component, part in zip(components, residues.components, strict=True):
        for position, quotients in part.items():
            put(component, *divmod(position, shape[1]), field.element(entry(quotients)))
    root = field.element([0, 1]) if factor.degree() > 1 else -factor[0]
    return factor, root, components or [field.matrix(*shape)]
