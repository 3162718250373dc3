"""Check the components of a matrix with parameters, at a random point modulo a prime."""

from __future__ import annotations

import os
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from flint import nmod, nmod_poly

from jordan_fast._domains.finite.prime import PrimeField
from jordan_fast._domains.functions.points import Point, points
from jordan_fast._domains.functions.quotients import Divisors, Quotient
from jordan_fast._linalg.arithmetic import put
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._operators.parametric.base import ParametricOperator
from jordan_fast._proof.derived import check_components
from jordan_fast._runtime.errors import Refuted

_POLES = 3  # a random point is one with a probability near 2^-50


class Residues(NamedTuple):
    """This holds the projection on the space of a root t, times 1, A - t, (A - t)^2, ...

    Each maps its nonzero entries' positions, counted row by row, to quotients. For a quadratic
    they are u and v in u + v (t - the mean of the roots). Otherwise there is one, with x for t.
    """

    factor: Poly
    components: list[dict[int, list[Quotient]]]


def check_residues(matrix: ParametricOperator, found: Sequence[Residues]) -> None:
    for _, point in zip(range(_POLES), points(matrix.field.ring, int.from_bytes(os.urandom(16)))):
        try:
            image = point.matrix(matrix.exact._rows, matrix.n)
            parts = [_at(point, matrix.n, residues) for residues in found]
        except ZeroDivisionError:
            continue
        return check_components(PrimeField(point.prime), image, parts)
    raise Refuted("a closed form divides by zero")


def _at(point: Point, n: int, residues: Residues) -> tuple[Poly, Scalar, list[Matrix]]:
    """Return the residues at a point. The factor may split there, which the check does not mind."""
    base, factor = PrimeField(point.prime), point.poly(residues.factor)
    offset = nmod_poly([factor[1] / 2, 1], point.prime)

    @cache
    def inverse(divisors: Divisors, number: int) -> nmod_poly:
        divisor = point.in_x(divisors.ring, divisors.terms[number])
        common, found, _ = divisor.xgcd(factor)
        if common.degree():
            raise ZeroDivisionError
        return found

    def entry(quotients: list[Quotient]) -> list[nmod]:
        total = factor * 0
        for k, value in enumerate(quotients):
            term = point.in_x(value.divisors.ring, value.top) * offset**k
            term = term * value.scale.p * (1 / nmod(value.scale.q, point.prime))
            for number in value.powers.elements():
                term = term * inverse(value.divisors, number) % factor
            total += term % factor
        return [total[k] for k in range(factor.degree())]

    field = base.adjoin(factor) if factor.degree() > 1 else base
    components = [field.matrix(n, n) for _ in residues.components]
    for component, part in zip(components, residues.components, strict=True):
        for position, quotients in part.items():
            put(component, *divmod(position, n), field.element(entry(quotients)))
    root = field.element([0, 1]) if factor.degree() > 1 else -factor[0]
    return factor, root, components or [field.matrix(n, n)]
