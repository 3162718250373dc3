"""Norms and factors of polynomials over number fields, by Trager's method."""

from __future__ import annotations

from jordan_fast._exact.extension import Extension, power_sums
from jordan_fast._exact.fields import Field, Poly, Scalar


def from_power_sums(field: Field, sums: list[Scalar]) -> Poly:
    """The monic polynomial of degree len(sums) - 1 whose roots have these power sums."""
    found = [field(1)]
    for k in range(1, len(sums)):
        found.append(-sum((found[k - i] * sums[i] for i in range(1, k + 1)), field(0)) / k)
    return field.poly(found[::-1])


def norm(field: Field, monic: Poly) -> Poly:
    """The product of the conjugates of a polynomial: one over Q."""
    while isinstance(field, Extension):
        sums = power_sums(monic, monic.degree() * field.degree + 1)
        base, traces = field.base, field.traces
        zero = base(0)
        traced = [sum((c * t for c, t in zip(s.coeffs(), traces, strict=True)), zero) for s in sums]
        field, monic = base, from_power_sums(base, traced)
    return monic


def squarefree_part(poly: Poly) -> Poly:
    part = poly // poly.gcd(poly.derivative())
    return part / part.leading_coefficient()


def irreducible_factors(field: Extension, squarefree: Poly, shift: int = 0) -> list[Poly]:
    """The factors of a monic squarefree polynomial over a number field.

    A simple factor of the norm is the norm of an irreducible factor. Where conjugates collide,
    moving x by a multiple of the generator separates them.
    """
    if squarefree.degree() < 2:
        return [squarefree] * squarefree.degree()
    step = shift * field.generator
    moved = squarefree(field.poly([-step, 1])) if shift else squarefree
    norm_factors = norm(field, moved).factor()[1]
    found = []
    for place, (rational, multiplicity) in enumerate(norm_factors, 1):
        piece = moved
        if place < len(norm_factors):
            piece = moved.gcd(field.poly(rational.coeffs()))
            moved //= piece
        if shift:
            piece = piece(field.poly([step, 1]))
        found += [piece] if multiplicity == 1 else irreducible_factors(field, piece, shift + 1)
    return found
