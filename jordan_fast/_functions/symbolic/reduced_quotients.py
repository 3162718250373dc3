"""Over a finite field, a rational f of a huge degree is cut down before it is ever expanded.

f(A) depends only on f modulo the minimal polynomial m, once the common factor g of its top and
bottom is cancelled. Both are taken modulo a power of m that m g divides, so that g is still there
to be cancelled. That is how (x^N - 1) / (x - 1) keeps its value at the eigenvalue 1.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import reduce
from typing import TYPE_CHECKING

from jordan_fast._linalg.arithmetic import power_modulo
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._runtime.time_limits import stoppable

if TYPE_CHECKING:
    from sympy import Expr


def constants_of(polynomial: Expr, x: Expr) -> Iterator[Expr]:
    """Yield the largest parts of a polynomial that are free of x, apart from its exponents."""
    if not polynomial.has(x):
        yield polynomial
        return
    for part in polynomial.args[:1] if polynomial.is_Pow else polynomial.args:
        yield from constants_of(part, x)


def degree_bound(polynomial: Expr, x: Expr) -> int:
    """Return the degree that a polynomial has if nothing in it cancels."""
    if not polynomial.has(x):
        return 0
    if polynomial.is_Pow:
        return degree_bound(polynomial.base, x) * int(polynomial.exp)
    degrees = [degree_bound(part, x) for part in polynomial.args]
    return sum(degrees) if polynomial.is_Mul else max(degrees, default=1)


def reduced_quotient(
    field: Field, top: Expr, bottom: Expr, x: Expr, values: Mapping[Expr, Scalar], minimal: Poly
) -> tuple[Poly, Poly]:
    """Return a short top and bottom with the same value at A, given those of the constants."""

    def residue(part: Expr, modulus: Poly) -> Poly:
        if part in values:
            return field.poly([values[part]])
        if part == x:
            return field.poly([0, 1])
        if part.is_Pow:
            return power_modulo(residue(part.base, modulus), int(part.exp), modulus)
        terms = (residue(each, modulus) for each in stoppable(part.args))
        return reduce(lambda a, b: (a * b if part.is_Mul else a + b) % modulus, terms)

    base = minimal if minimal.degree() else field.poly([0, 1])
    room, degree = base, degree_bound(bottom, x)  # g is to divide `room`
    while True:
        modulus = room * base
        above, below = residue(top, modulus), residue(bottom, modulus)
        if modulus.degree() > degree and below.degree() < 0:  # it is the zero polynomial
            return above, below
        if (room % modulus.gcd(above).gcd(below)).degree() < 0:
            return above, below if below.degree() >= 0 else modulus
        room = room * room
