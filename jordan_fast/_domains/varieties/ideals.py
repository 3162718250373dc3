"""Groebner bases in the lexicographic order, which turn a triangular set into equations.

The relations b^2 - a c and b d - c^2 of the twisted cubic also vanish on the plane b = c = 0, where
the initial b does. Saturating by the initials adds a d - b c, which cuts that plane away.

python-flint's own Buchberger cannot be stopped, so only its steps are used.
"""

from __future__ import annotations

import heapq
from collections.abc import Sequence

from flint import fmpz_mpoly_vec

from jordan_fast import LimitError
from jordan_fast._domains.functions.ring import Terms
from jordan_fast._domains.varieties.polynomials import degree, normalized
from jordan_fast._runtime.time_limits import checkpoint

MAX_BASIS = 300  # polynomials on the way to one basis
MAX_BASIS_BITS = 2**21  # in the coefficients of one of them

Monomial = tuple[int, ...]


def _head(poly: Terms) -> Monomial:
    return tuple(map(int, poly.monomial(0)))


def _divides(first: Monomial, second: Monomial) -> bool:
    return all(a <= b for a, b in zip(first, second, strict=True))


def _remainder(poly: Terms, basis: Sequence[Terms]) -> Terms:
    checkpoint()
    if not (poly and basis):
        return poly
    return normalized(poly.reduction_primitive_part(fmpz_mpoly_vec(list(basis), poly.context())))


def groebner_basis(generators: Sequence[Terms]) -> list[Terms]:
    """Return the reduced basis, from the lowest head up, by Buchberger's method and criteria."""
    basis: list[Terms] = []
    heads: list[Monomial] = []
    pairs: list[tuple[int, Monomial, int, int]] = []  # a heap, by the degree of the heads' lcm
    settled: set[frozenset[int]] = set()

    def add(poly: Terms) -> None:
        if not (poly := _remainder(poly, sorted(basis, key=_head))):
            return
        bits = sum(c.bit_length() for c in poly.coeffs())
        if len(basis) >= MAX_BASIS or bits > MAX_BASIS_BITS:
            raise LimitError(
                f"the equations of a case need more than {MAX_BASIS} polynomials, or one of more "
                f"than {MAX_BASIS_BITS:,} bits, the limits; give some parameters values with at()"
            )
        for i, head in enumerate(heads):
            multiple = tuple(map(max, head, _head(poly)))
            heapq.heappush(pairs, (sum(multiple), multiple, i, len(basis)))
        basis.append(poly)
        heads.append(_head(poly))

    for generator in generators:
        add(generator)
    while pairs:
        total, multiple, i, j = heapq.heappop(pairs)
        are_coprime = total == sum(heads[i]) + sum(heads[j])
        is_implied = any(
            {frozenset((i, k)), frozenset((j, k))} <= settled and _divides(head, multiple)
            for k, head in enumerate(heads)
        )
        settled.add(frozenset((i, j)))
        if not (are_coprime or is_implied):
            add(basis[i].spoly(basis[j]))
    reduced: list[Terms] = []
    for poly in sorted(basis, key=_head):
        if not any(_divides(_head(lower), _head(poly)) for lower in reduced):
            reduced.append(_remainder(poly, reduced))
    return reduced


def saturation(
    relations: Sequence[Terms], known: Sequence[Terms], divisors: Sequence[Terms]
) -> list[Terms]:
    """Return a few generators of what vanishes where the relations do and no divisor does.

    The `known` polynomials vanish too, and are left out. None holds x, which serves as the
    reciprocal of each divisor in turn.
    """
    basis, x = groebner_basis([*known, *relations]), relations[0].context().gen(0)
    for divisor in divisors:
        basis = [poly for poly in groebner_basis([*basis, x * divisor - 1]) if not degree(poly, 0)]
    chosen, spanned = [], list(known)
    for poly in sorted(basis, key=lambda poly: (poly.total_degree(), len(poly))):
        if _remainder(poly, spanned):
            chosen.append(poly)
            spanned = groebner_basis([*spanned, poly])
    return sorted(chosen, key=_head)
