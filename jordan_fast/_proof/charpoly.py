"""The exact characteristic polynomial settles every simple factor, with no generator.

So does it settle a factor that has only one block modulo a prime, since ranks can only fall there.
The other factors are asked about by themselves.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence
from typing import cast

from flint import fmpq, fmpq_poly, fmpz_mat

from jordan_fast._domains.numbers.rationals import QQ, scaled_roots
from jordan_fast._linalg.arithmetic import with_scaled_roots
from jordan_fast._linalg.chains import Chain, in_block_order
from jordan_fast._linalg.field import Factors, merged
from jordan_fast._linalg.modular.bounds import BoundedPolynomial
from jordan_fast._linalg.modular.primes import PRIME_BITS
from jordan_fast._linalg.sparse import strong_blocks
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.reductions import Residues
from jordan_fast._operators.dense.scaled import ScaledOperator
from jordan_fast._operators.operator import CoordinateOperator
from jordan_fast._proof.candidate import Answer, Candidate, Question
from jordan_fast._proof.factors import Irreducibles
from jordan_fast._proof.request import Request, Want
from jordan_fast._runtime import tuning
from jordan_fast._runtime.pool import Pending, Pool


class ByCharpoly(Candidate):
    """This candidate for all the block sizes claims nothing, so it cannot be refuted."""

    def prove(self, question: Question) -> Answer:
        matrix, field = cast(CoordinateOperator, question.dense), question.field
        scale = fmpq(1, matrix.denominator)
        if isinstance(matrix, ScaledOperator) and suits_flint(matrix):
            found = factors_by_blocks(matrix.coefficients[0], question.irreducibles)
            factors: Factors = [(scaled_roots(f, scale), power) for f, power in found]
            unsettled = [f for f, power in factors if power > 1]
        else:
            if isinstance(matrix, ScaledOperator):
                whole = field.poly(with_scaled_roots(_multimodular(question, matrix), scale))
            else:
                whole = next(matrix.charpoly_images())[0]
            question.report("factoring", 0, 1)
            factors = question.irreducibles.factor(whole)
            unsettled = _perhaps_derogatory(matrix, [f for f, power in factors if power > 1])
        chains = [Chain(f, power) for f, power in factors if f not in unsettled]
        if unsettled:
            chains += question.ask(Request(Want.SIZES, tuple(unsettled)), factors).chains
        return Answer(in_block_order(field, chains))


def suits_flint(matrix: ScaledOperator) -> bool:
    """Tell whether the entries are so long that python-flint's polynomial is the quicker."""
    is_long = matrix.bits >= tuning.NULLSPACE_BITS_BY_ROWS * matrix.n**2
    return matrix.is_rational and is_long and matrix.n <= tuning.NULLSPACE_MOST_ROWS


def factors_by_blocks(matrix: fmpz_mat, irreducibles: Irreducibles) -> Factors:
    """Factor the polynomial of each diagonal block of a block triangular matrix apart."""
    rows, found = matrix.tolist(), []
    for part in strong_blocks([[j for j, x in enumerate(row) if x] for row in rows]):
        block = fmpz_mat([[rows[i][j] for j in part] for i in part])
        found += irreducibles.factor(fmpq_poly(block.charpoly()))
    return merged(QQ, found)


def _multimodular(question: Question, matrix: ScaledOperator) -> Poly:
    """Return the polynomial of B, from as many primes as Hadamard's bound asks for."""
    field, pool, primes = matrix.field, cast(Pool[ScaledOperator], question.pool), matrix.primes()
    whole = BoundedPolynomial(field.defining_polynomial, matrix.n, matrix.measure_bits)
    lengths = sorted(next(matrix.embedded_reductions())[0].forms[0].degrees, reverse=True)
    size = max(1, min(tuning.BATCH_PRIMES, tuning.BATCH_BYTES // (8 * field.degree * matrix.n**2)))
    waiting: deque[tuple[Pending[list[tuple[int, Residues]]], int]] = deque()
    try:
        while (coefficients := whole.coefficients()) is None:
            missing = int((whole.needed - whole.bits) / (PRIME_BITS - 0.1)) + 1
            while len(waiting) <= pool.count and (rest := missing - sum(k for _, k in waiting)) > 0:
                count = min(size, rest, missing // pool.count + 1)
                waiting.append((pool.submit(_charpolys, primes.take(count), lengths), count))
            for prime, residues in waiting.popleft()[0].result():
                whole.add(prime, residues)
            question.report("polynomial", int(min(whole.bits, whole.needed)), int(whole.needed))
    finally:
        for job, _ in waiting:
            job.cancel()
    return field.poly(map(field.element, coefficients))


def _charpolys(
    matrix: ScaledOperator, primes: list[int], lengths: list[int]
) -> list[tuple[int, Residues]]:
    return [(each.prime, each.charpoly()) for each in matrix.reductions.at(primes, lengths)]


def _perhaps_derogatory(matrix: CoordinateOperator, factors: Sequence[Poly]) -> list[Poly]:
    """Return the factors that one Krylov sequence does not exhaust, modulo a prime."""
    if not factors:
        return []
    (first, *later), residues = matrix.krylov_polynomials()
    rest = math.prod(later, start=first**0)
    try:
        images = residues.images(factors, matrix.denominator)
    except ZeroDivisionError:
        return list(factors)
    return [f for f, image in zip(factors, images, strict=True) if image.gcd(rest).degree()]
