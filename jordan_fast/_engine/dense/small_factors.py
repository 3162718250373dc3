"""One prime may be enough to guess the factors, if their numbers are small."""

from __future__ import annotations

from flint import fmpq, fmpq_poly, nmod_poly

from jordan_fast._engine.dense.images import Image
from jordan_fast._engine.polynomial_lift import shrunk
from jordan_fast._engine.solver import Job
from jordan_fast._linalg.modular.rational_reconstruction import balanced, common_denominator
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.scaled import ScaledOperator

_MARGIN = 32  # a residue counts as a small number if it is this many times below the prime
_SURE_DEGREE = 8


def from_one_prime(matrix: ScaledOperator, image: Image, job: Job) -> list[Poly] | None:
    """Guess the factors over Q from one prime, if the squarefree part or most of its roots are
    small.
    """
    if not matrix.is_rational:
        return None
    p = image.prime
    residues = shrunk(image.residues, p, matrix.denominator, 1).tolist()
    rest = _lift(residues, p)
    roots: list[tuple[Poly, int]] = []
    if rest is None:
        squarefree, x = nmod_poly(residues, p), nmod_poly([0, 1], p)
        linear = squarefree.gcd(x.pow_mod(p, squarefree) - x)
        if 2 * linear.degree() < squarefree.degree():
            return None
        # So many roots modulo p are no accident, and the roots of an integer matrix are whole.
        are_whole = (
            matrix.denominator == 1 and linear == squarefree and squarefree.degree() >= _SURE_DEGREE
        )
        for root, _ in linear.roots():
            value = balanced(int(root), p) if are_whole else _small_fraction(int(root), p)
            if value is not None:
                roots.append((fmpq_poly([-value, 1]), 1))
                squarefree //= x - root
        rest = _lift([int(c) for c in squarefree.coeffs()], p)
    if rest is None:
        return None
    return [f for f, _ in matrix.field.in_block_order(roots + job.irreducibles.factor(rest))]


def _lift(residues: list[int], p: int) -> Poly | None:
    values = []
    for residue in residues:
        if (value := _small_fraction(residue, p)) is None:
            return None
        values.append(value)
    return fmpq_poly(values)


def _small_fraction(residue: int, p: int) -> fmpq | None:
    bound = 4 * p // _MARGIN**2
    bottom = common_denominator([residue], p, bound)
    if bottom is None or abs(top := balanced(residue * bottom, p)) * bottom > bound:
        return None
    return fmpq(top, bottom)
