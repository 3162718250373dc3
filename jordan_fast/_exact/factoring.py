"""Norms and factors of polynomials over number fields, by Trager's method."""

from __future__ import annotations

from typing import Any

from flint import fmpq_mat, fmpq_poly, fmpz, nmod_poly

from jordan_fast._exact.extension import Extension, power_sums
from jordan_fast._exact.fields import QQ, Field, Poly, Scalar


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


def is_plainly_squarefree(field: Extension, monic: Poly) -> bool:
    """True if it is squarefree modulo a prime. Euclid's algorithm over the field itself swells."""
    if field.base is not QQ:
        return False
    planes = [fmpq_poly(list(row)) for row in zip(*map(field.coordinates, monic), strict=True)]
    for p in range(2**20 + 1, 2**20 + 400 * field.degree, 2):
        if fmpz(p).is_prime() and all(f.denom() % p for f in (field.modulus, *planes)):
            for root, _ in nmod_poly(field.modulus.numer(), p).roots():
                terms = (
                    nmod_poly(f.numer(), p) * (root**s / f.denom()) for s, f in enumerate(planes)
                )
                image = sum(terms, nmod_poly([], p))
                return image.gcd(image.derivative()).degree() == 0
    return False


def _factor_with_norm(field: Any, poly: Poly, irreducible: Poly) -> Poly:
    """gcd(poly, irreducible), where the latter is a simple factor of the norm.

    Q[x] / irreducible holds the generator t, as a common root of two short polynomials. The gcd is
    the first linear relation among the x^j t^s there.
    """
    r, size = field.degree, irreducible.degree()
    modulus = irreducible / irreducible.leading_coefficient()
    residues = field.over_rationals(modulus)
    planes = [
        fmpq_poly(list(row)) % modulus for row in zip(*map(field.coordinates, poly), strict=True)
    ]
    in_t = residues.poly([residues.element(plane.coeffs()) for plane in planes])
    t = -residues.poly(field.modulus.coeffs()).gcd(in_t)[0]
    x, powers = residues.generator, [t**s for s in range(r)]
    basis = fmpq_mat([(x**j * power).coeffs() for j in range(size // r) for power in powers])
    found = basis.transpose().solve(fmpq_mat(size, 1, (-(x ** (size // r))).coeffs())).entries()
    return field.poly([*(field.element(found[k : k + r]) for k in range(0, size, r)), 1])


def irreducible_factors(field: Extension, squarefree: Poly, shift: int = 0) -> list[Poly]:
    """The factors of a monic squarefree polynomial over a number field.

    A simple factor of the norm is the norm of an irreducible factor. Where conjugates collide,
    moving x by a multiple of the generator separates them.
    """
    if squarefree.degree() < 2:
        return [squarefree] * squarefree.degree()
    step = shift * field.generator
    moved = squarefree(field.poly([-step, 1])) if shift else squarefree
    norm_factors = sorted(norm(field, moved).factor()[1], key=lambda f: f[0].degree() * f[1])
    found = []
    for place, (rational, multiplicity) in enumerate(norm_factors, 1):
        piece = moved
        if place < len(norm_factors):
            if multiplicity == 1 and field.base is QQ and rational.degree() > 4 * field.degree**2:
                piece = _factor_with_norm(field, moved, rational)
            else:
                piece = moved.gcd(field.poly(rational.coeffs()))
            moved //= piece
        if shift:
            piece = piece(field.poly([step, 1]))
        found += [piece] if multiplicity == 1 else irreducible_factors(field, piece, shift + 1)
    return found
