"""One prime may be enough to guess the factors over Q, if their numbers are small.

Either the product of the factors has small coefficients, or most of its roots are small. The roots
1, 2, ..., 20 give coefficients of 64 bits, but modulo a prime of 23 bits they are still 1, 2, ...,
20. A wrong guess costs little, since the next prime contradicts it.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq, fmpq_poly, nmod_poly

from jordan_fast._engine.dense.images import Image
from jordan_fast._engine.polynomial_lift import with_roots_divided
from jordan_fast._linalg.modular.rational_reconstruction import balanced, common_denominator
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.scaled import ScaledOperator
from jordan_fast._proof.factors import Irreducibles

_MARGIN = 256  # a / b counts as small if |a| b is this many times below the prime
_SURE_DEGREE = 8  # a random polynomial of this degree splits modulo one prime in 40,320


def from_one_prime(
    matrix: ScaledOperator, image: Image, irreducibles: Irreducibles
) -> list[Poly] | None:
    """Return a guess at the factors of A whose product for B is this image; None if it is long."""
    if not matrix.is_rational:
        return None
    p = image.prime
    residues = with_roots_divided(image.residues, p, matrix.denominator, 1).tolist()
    linear: list[tuple[Poly, int]] = []
    rest = _small_polynomial(residues, p)
    if rest is None:
        product, x = nmod_poly(residues, p), nmod_poly([0, 1], p)
        split_part = product.gcd(x.pow_mod(p, product) - x)
        if 2 * split_part.degree() < product.degree():
            return None
        # So many roots modulo p are no accident, and the roots of an integer matrix are whole.
        are_whole = (
            matrix.denominator == 1 and split_part == product and product.degree() >= _SURE_DEGREE
        )
        for root, _ in split_part.roots():
            value = balanced(int(root), p) if are_whole else _small_fraction(int(root), p)
            if value is not None:
                linear.append((fmpq_poly([-value, 1]), 1))
                product //= x - root
        rest = _small_polynomial([int(c) for c in product.coeffs()], p)
    if rest is None:
        return None
    return [f for f, _ in matrix.field.in_block_order(linear + irreducibles.factor(rest))]


def are_surely_small(factors: Sequence[Poly], p: int) -> bool:
    """Tell whether a guess has no root so near to p that it may be the residue of a longer one."""
    roots = (factor[0] for factor in factors if factor.degree() == 1)
    return all(isinstance(root, fmpq) and abs(root) <= p // _MARGIN for root in roots)


def _small_polynomial(residues: list[int], p: int) -> Poly | None:
    """Return the polynomial whose coefficients are small fractions with these residues, or None."""
    coefficients = []
    for residue in residues:
        if (fraction := _small_fraction(residue, p)) is None:
            return None
        coefficients.append(fraction)
    return fmpq_poly(coefficients)


def _small_fraction(residue: int, p: int) -> fmpq | None:
    bound = p // _MARGIN
    denominator = common_denominator([residue], p, bound)
    if denominator is None:
        return None
    numerator = balanced(residue * denominator, p)
    return fmpq(numerator, denominator) if abs(numerator) * denominator <= bound else None
