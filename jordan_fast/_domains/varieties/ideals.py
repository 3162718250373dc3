"""Groebner bases, which turn a triangular set into equations.

The relations b^2 - a c and b d - c^2 of the twisted cubic also vanish on the plane b = c = 0, where
the initial b does. Saturating by the initials adds a d - b c, which cuts that plane away.

python-flint's own Buchberger cannot be stopped, so only its steps are used.
"""

from __future__ import annotations

import heapq
from collections.abc import Sequence

from flint import fmpz_mpoly_ctx, fmpz_mpoly_vec

from jordan_fast import LimitError
from jordan_fast._domains.functions.ring import Terms
from jordan_fast._domains.varieties.polynomials import normalized
from jordan_fast._runtime.time_limits import checkpoint

MAX_BASIS = 300  # polynomials on the way to one basis
MAX_BASIS_BITS = 2**21  # in the coefficients of one of them

Monomial = tuple[int, ...]


def _head(poly: Terms) -> Monomial:
    return tuple(map(int, poly.monomial(0)))


def _rank(poly: Terms) -> tuple[int, Monomial]:
    """Return a key that puts a head after those that divide it."""
    return sum(_head(poly)), _head(poly)


def _divides(first: Monomial, second: Monomial) -> bool:
    return all(a <= b for a, b in zip(first, second, strict=True))


def _remainder(poly: Terms, basis: Sequence[Terms]) -> Terms:
    checkpoint()
    if not (poly and basis):
        return poly
    divisors = fmpz_mpoly_vec(list(basis), poly.context())
    # python-flint's stubs lack this method, and `spoly`.
    return normalized(poly.reduction_primitive_part(divisors))  # type: ignore[attr-defined]


def groebner_basis(generators: Sequence[Terms]) -> list[Terms]:
    """Return the reduced basis, by its heads' exponents, with Buchberger's method and criteria."""
    basis: list[Terms] = []
    heads: list[Monomial] = []
    pairs: list[tuple[int, Monomial, int, int]] = []  # a heap, by the degree of the heads' lcm
    settled: set[frozenset[int]] = set()

    def add(poly: Terms) -> None:
        if not (poly := _remainder(poly, sorted(basis, key=_rank))):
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
            add(basis[i].spoly(basis[j]))  # type: ignore[attr-defined]
    minimal: list[Terms] = []
    for poly in sorted(basis, key=_rank):
        if not any(_divides(_head(lower), _head(poly)) for lower in minimal):
            minimal.append(poly)
    reduced = [_remainder(poly, minimal[:k] + minimal[k + 1 :]) for k, poly in enumerate(minimal)]
    return sorted(reduced, key=_head)


def saturation(
    generators: Sequence[Terms], constants: Sequence[Terms], divisors: Sequence[Terms]
) -> list[Terms]:
    """Return a few equations for the closure of the set where the generators vanish and no divisor.

    The relations of the `constants` hold too, and are left out.
    """
    context = generators[0].context()
    graded = fmpz_mpoly_ctx.get(context.names(), "degrevlex")
    basis = groebner_basis([graded.from_dict(p.to_dict()) for p in (*constants, *generators)])
    for divisor in divisors:
        basis = groebner_basis(_saturated(basis, graded.from_dict(divisor.to_dict())))
    chosen, spanned = [], [graded.from_dict(poly.to_dict()) for poly in constants]
    for poly in sorted(basis, key=lambda poly: (poly.total_degree(), len(poly))):
        if _remainder(poly, spanned):
            chosen.append(normalized(context.from_dict(poly.to_dict())))
            spanned = groebner_basis([*spanned, poly])
    return sorted(chosen, key=_head)


def _saturated(basis: list[Terms], divisor: Terms) -> list[Terms]:
    """Return generators of all that a power of the divisor multiplies into the ideal.

    Bayer's method needs no order that eliminates. Make all homogeneous with a variable w, and let
    a power of a last variable u stand for the divisor. Then u divides a member of the basis as
    often as it divides its head, and can be cancelled.
    """
    context, order = divisor.context(), int(divisor.total_degree())
    wider = fmpz_mpoly_ctx.get((*context.names(), "w", "u"), "degrevlex")

    def homogeneous(poly: Terms) -> Terms:
        total = poly.total_degree()
        return wider.from_dict({(*powers, total - sum(powers), 0): c for powers, c in poly.terms()})

    u, generators = wider.gens()[-1], []
    for poly in groebner_basis([*map(homogeneous, basis), u**order - homogeneous(divisor)]):
        cancelled = (poly / u ** _head(poly)[-1]).deflate([*[1] * (wider.nvars() - 1), order])
        generators.append(cancelled.compose(*context.gens(), context.constant(1), divisor))
    return generators
