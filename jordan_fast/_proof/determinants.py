"""A characteristic polynomial is guarded by one determinant, at a random number modulo a prime.

Two monic polynomials of degree n that differ modulo p agree at fewer than n of its residues. So if
det(s - A) is the product of the claimed factors at s, for a random s and a prime of 62 bits, then
the claim is right. The determinant is python-flint's. It takes n^3 / 3 products, and so suits the
jobs that take far longer: those with parameters, and those with few rows and long entries.
"""

from __future__ import annotations

import math
import random

from flint import fmpq, nmod, nmod_mat, nmod_poly

from jordan_fast._domains.finite.prime import PrimeField
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.field import Factors
from jordan_fast._linalg.sparse import Sparse, triangular_blocks
from jordan_fast._linalg.types import Scalar
from jordan_fast._operators.dense.base import CoefficientOperator
from jordan_fast._proof.freivalds import random_prime
from jordan_fast._proof.question import Question
from jordan_fast._proof.specialization import AtPoint, holds_at_a_point
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.time_limits import checkpoint

_RANDOM = random.SystemRandom()


def check_charpoly(question: Question, factors: Factors) -> None:
    """Raise Refuted unless these monic factors multiply to the characteristic polynomial.

    The matrix is over Q, or has parameters.
    """
    field = question.field
    if isinstance(field, FunctionField):
        entries = question.sparse.entries
        agrees = holds_at_a_point(field, lambda at: _agrees_at_a_point(entries, factors, at))
    else:
        assert isinstance(question.dense, CoefficientOperator)
        agrees = _agrees_modulo_a_prime(question.dense, factors)
    if not agrees:
        raise Refuted("the factors do not multiply to the characteristic polynomial")


def _agrees_modulo_a_prime(matrix: CoefficientOperator, factors: Factors) -> bool:
    prime = random_prime()
    number = nmod(_RANDOM.randrange(prime), prime)
    (whole,) = matrix.congruent_coefficients(prime)
    shifted = nmod_mat(whole, prime) * nmod(fmpq(-1, matrix.denominator), prime)
    for i in range(matrix.n):
        shifted[i, i] += number
    field = PrimeField(prime)
    images = [(nmod_poly([field.plain(c) for c in f.coeffs()], prime), k) for f, k in factors]
    return bool(shifted.det() == math.prod(image(number) ** k for image, k in images))


def _agrees_at_a_point(entries: Sparse, factors: Factors, at: AtPoint) -> bool:
    prime = at.point.prime
    number = nmod(_RANDOM.randrange(prime), prime)
    claimed = math.prod(at.point.poly(factor)(number) ** power for factor, power in factors)
    return bool(_shifted_determinant(at.sparse(entries), number, prime) == claimed)


def _shifted_determinant(matrix: Sparse, number: nmod, prime: int) -> Scalar:
    """Return det(number - matrix) over GF(p), as the product over the diagonal blocks."""
    labels = triangular_blocks(matrix.starts, matrix.rows).tolist()
    sizes, places = dict[int, int](), []
    for label in labels:
        places.append(sizes.get(label, 0))  # of each node in its block
        sizes[label] = places[-1] + 1
    blocks = {label: nmod_mat(size, size, prime) for label, size in sizes.items()}
    for label, place in zip(labels, places, strict=True):
        blocks[label][place, place] = number
    for i, j, value in zip(
        matrix.rows.tolist(), matrix.columns.tolist(), matrix.values, strict=True
    ):
        if labels[i] == labels[j]:
            blocks[labels[i]][places[i], places[j]] -= value
    determinant: Scalar = nmod(1, prime)
    for block in blocks.values():
        checkpoint()
        determinant *= exact.determinant(block)
    return determinant
