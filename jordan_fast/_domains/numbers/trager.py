"""Trager's method factors polynomials over any tower of number fields, through their norms."""

from __future__ import annotations

from typing import TypeVar, cast

from flint import fmpq_poly

from jordan_fast._linalg.arithmetic import composed, monic, power_sums
from jordan_fast._linalg.extension import SimpleExtension
from jordan_fast._linalg.field import Extension, Factors, Field
from jordan_fast._linalg.types import Poly, Scalar

P = TypeVar("P", bound=Poly)


def from_power_sums(field: Field, sums: list[Scalar]) -> Poly:
    """Return the monic polynomial of degree len(sums) - 1 whose roots have these power sums."""
    found = [field(1)]
    for k in range(1, len(sums)):
        found.append(-sum((found[k - i] * sums[i] for i in range(1, k + 1)), field(0)) / k)
    return field.poly(found[::-1])


def norm(field: Field, poly: Poly) -> fmpq_poly:
    """Return the product of the conjugates of a polynomial: one over Q."""
    while isinstance(field, SimpleExtension):
        sums = power_sums(poly, poly.degree() * field.degree + 1)
        base, traces = field.base, field.traces
        terms = (zip(field.coordinates(s), traces, strict=True) for s in sums)
        traced = [sum((c * t for c, t in pairs), base(0)) for pairs in terms]
        field, poly = base, from_power_sums(base, traced)
    return cast(fmpq_poly, poly)


def squarefree_part(poly: P) -> P:
    return monic(poly // poly.gcd(poly.derivative()))


def irreducible_factors(field: Extension, squarefree: Poly, shift: int = 0) -> list[Poly]:
    """Return the factors of a monic squarefree polynomial over a number field.

    A simple factor of the norm is the norm of an irreducible factor. Where conjugates collide,
    moving x by a multiple of the generator separates them.
    """
    if squarefree.degree() < 2:
        return [squarefree] * squarefree.degree()
    step = shift * field.generator
    moved = _shifted(field, squarefree, -step) if shift else squarefree
    norm_factors = sorted(norm(field, moved).factor()[1], key=lambda f: f[0].degree() * f[1])
    found = []
    for place, (rational, multiplicity) in enumerate(norm_factors, 1):
        piece = moved
        if place < len(norm_factors):
            piece = moved.gcd(field.poly(rational.coeffs()))
            moved //= piece
        if shift:
            piece = _shifted(field, piece, step)
        found += [piece] if multiplicity == 1 else irreducible_factors(field, piece, shift + 1)
    return found


def _shifted(field: Field, poly: Poly, step: Scalar) -> Poly:
    return composed(poly, field.poly([step, 1]))


def factor(field: Extension, poly: Poly) -> Factors:
    """Return the monic irreducible factors of any polynomial, with their multiplicities."""
    poly = monic(poly)
    found = []
    for piece in irreducible_factors(field, squarefree_part(poly)):
        multiplicity = 0
        while not (division := divmod(poly, piece))[1]:
            poly, multiplicity = division[0], multiplicity + 1
        found.append((piece, multiplicity))
    return found
