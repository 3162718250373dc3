"""Prove how the roots of f(x, t) leave a root r of f(x, 0), for small t > 0.

Write f(r + y, t) as the sum of a_ij y^i t^j, and put in y = z t^e. The terms on which i e + j is
least form a polynomial in z. By Hurwitz's theorem, each of its nonzero roots z belongs to one root
r + z t^e + ... of f. If those of all the exponents, and the roots that stay at r, are as many as
meet there, then none is missing.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from jordan_fast._linalg.field import Factors, Field
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.time_limits import checkpoint


class Departure(NamedTuple):
    """At one root, so many stay, and the others have these exponents and values of z."""

    constant: int
    edges: Sequence[tuple[Fraction, Factors]]


def check_departure(
    field: Field, columns: Sequence[Poly], root: Scalar, multiplicity: int, claim: Departure
) -> None:
    """Raise Refuted unless the claim is true. `columns[j]` is the coefficient of t^j in f."""
    table = [_taylor(field, column, root, multiplicity + 1) for column in columns]
    if any(table[0][:multiplicity]) or not table[0][multiplicity]:
        raise Refuted("the root has another multiplicity")
    if any(any(row[: claim.constant]) for row in table):
        raise Refuted("an eigenvalue that is said to be constant moves")
    exponents = [exponent for exponent, _ in claim.edges]
    if len(set(exponents)) < len(exponents) or min(exponents, default=1) <= 0:
        raise Refuted("the exponents are not distinct and positive")
    total = claim.constant
    for exponent, factors in claim.edges:
        # Higher powers of y weigh more than y^multiplicity does.
        terms = {(i, j): a for j, row in enumerate(table) for i, a in enumerate(row) if a}
        least = min(i * exponent + j for i, j in terms)
        lowest = {i: a for (i, j), a in terms.items() if i * exponent + j == least}
        found = field.poly([lowest.get(i, 0) for i in range(min(lowest), max(lowest) + 1)])
        scale = field.poly([found.leading_coefficient()])
        if math.prod((factor**power for factor, power in factors), start=scale) != found:
            raise Refuted("the coefficients are not the roots of the lowest terms")
        total += found.degree()
    if total != multiplicity:
        raise Refuted("a branch is missing")


def _taylor(field: Field, poly: Poly, root: Scalar, count: int) -> list[Scalar]:
    """Return the first coefficients of poly(root + y), by Horner's rule."""
    checkpoint()
    sums = [field(0)] * count
    for coefficient in reversed(poly.coeffs()):
        sums = [a * root + b for a, b in zip(sums, [field(coefficient), *sums], strict=False)]
    return sums
