"""Roots over a finite field K, which lie in K.

The multiplicative group of a field with N + 1 elements is cyclic. So y^k = t has gcd(k, N)
solutions there if t^(N / gcd(k, N)) = 1, and otherwise none. That counts them without factoring.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from jordan_fast import LimitError
from jordan_fast._domains.finite.extension import FiniteFieldElement
from jordan_fast._engine.settings import Settings
from jordan_fast._forms.roots.classes import RootBlock
from jordan_fast._forms.roots.rational_roots import root_with_blocks
from jordan_fast._linalg.arithmetic import power
from jordan_fast._linalg.chains import Chain, by_factor
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._runtime.limits import MAX_DEGREE
from jordan_fast._runtime.time_limits import stoppable


def count_solutions(field: Field, factor: Poly, k: int, highest: int) -> dict[int, int]:
    """Return the number of irreducible factors of y^k - t over K(t), for each degree to `highest`.

    Here t is a root of `factor`, and is not zero.
    """
    t, order = _root(field, factor), _field_size(field, factor)
    counts: dict[int, int] = {}
    for degree in stoppable(range(1, highest + 1)):
        common = math.gcd(k, pow(order, degree, k) - 1)
        # This is N / common modulo order - 1, which is all that matters for a power of t.
        exponent = (pow(order, degree, common * (order - 1)) - 1) // common % (order - 1)
        if common == 1 or power(t, exponent, t**0) == 1:
            lower = sum(d * count for d, count in counts.items() if degree % d == 0)
            if common > lower:
                counts[degree] = (common - lower) // degree
    return counts


def _root(field: Field, factor: Poly) -> Scalar:
    return -factor[0] if factor.degree() == 1 else field.adjoin(factor).generator


def _field_size(field: Field, factor: Poly) -> int:
    """Return the number of elements of K(t)."""
    return int(field.characteristic ** (field.degree * factor.degree()))


def _solutions(field: Field, factor: Poly, k: int, degree: int) -> list[Poly]:
    """Return the minimal polynomials over K of the y with y^k = t that have this degree over K(t).

    With g = gcd(k, N) = u k modulo N, those y are also the solutions of y^g = t^u.
    """
    if factor[0] == 0:
        return [factor]
    order = _field_size(field, factor)
    common = math.gcd(k, order**degree - 1)
    if (common - 1) * factor.degree() > MAX_DEGREE:
        raise LimitError(
            f"to list the {common:,} roots of an eigenvalue would take a polynomial of degree "
            f"above {MAX_DEGREE:,}, the limit; take the root in steps, one for each factor of k"
        )
    t = _root(field, factor)
    image = power(t, pow(k // common, -1, (order**degree - 1) // common) % (order - 1), t**0)
    minpoly = field.poly([-image, 1]) if factor.degree() == 1 else _minpoly(image)
    wanted = degree * factor.degree()
    return [g for g, _ in field.factor(inflated(field, minpoly, common)) if g.degree() == wanted]


def _minpoly(value: Scalar) -> Poly:
    assert isinstance(value, FiniteFieldElement)
    return value.minpoly


def inflated(field: Field, polynomial: Poly, k: int) -> Poly:
    """Return f(x^k), for the polynomial f."""
    coefficients: list[Scalar | int] = [0] * (k * polynomial.degree() + 1)
    coefficients[::k] = polynomial.coeffs()
    return field.poly(coefficients)


class Builder:
    """This builds the roots of one matrix. It keeps the solutions that it has listed."""

    def __init__(self, decomposition: Decomposition, settings: Settings, k: int) -> None:
        self._decomposition, self._k = decomposition, k
        self._settings = settings
        self._factors = [factor for factor, _ in by_factor(decomposition.chains)]
        self._listed: dict[tuple[int, int], list[Poly]] = {}

    def root(self, blocks: Sequence[Sequence[RootBlock]]) -> Matrix:
        """Return a proved X with X^k = A, which has these blocks for each of A's factors."""
        chains = [self._chain(i, block) for i, own in enumerate(blocks) for block in stoppable(own)]
        return root_with_blocks(self._decomposition, self._k, chains, self._settings)

    def _chain(self, number: int, block: RootBlock) -> Chain:
        """Return a block's chain, for the factor of A with this number."""
        key, field = (number, block.degree), self._decomposition.matrix.field
        if key not in self._listed:
            self._listed[key] = _solutions(field, self._factors[number], self._k, block.degree)
        return Chain(self._listed[key][block.solution], block.size)
