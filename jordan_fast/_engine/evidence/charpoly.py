"""The exact characteristic polynomial is found and factored, so that most factors need no chains.

Over a finite field, one Krylov form gives it. Over Q or a number field it takes as many primes as
Hadamard's bound asks for, or python-flint if the entries are long. The engine is then asked only
about the factors that may have several blocks. `_proof.charpoly` says why that is enough.
"""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator
from typing import TYPE_CHECKING

import numpy as np
from flint import fmpq, fmpq_poly, fmpz_mat

from jordan_fast._domains.numbers.rationals import QQ, scaled_roots
from jordan_fast._engine.evidence.candidate import Candidate, Inquiry
from jordan_fast._engine.evidence.integer_charpoly import charpoly_by_lines, integer_charpoly
from jordan_fast._engine.polynomial_lift import with_roots_divided
from jordan_fast._linalg.arithmetic import with_scaled_roots
from jordan_fast._linalg.field import Factors, merged
from jordan_fast._linalg.modular.bounds import BoundedPolynomial
from jordan_fast._linalg.modular.multimodular import lift_images
from jordan_fast._linalg.sparse import strong_blocks
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.reductions import Reduction, Residues
from jordan_fast._operators.dense.scaled import ScaledOperator
from jordan_fast._operators.operator import CoordinateOperator, Operator
from jordan_fast._operators.residue_fields import Embedded
from jordan_fast._proof.factors import Irreducibles
from jordan_fast._proof.question import Answer
from jordan_fast._proof.request import Request, Want
from jordan_fast._runtime import tuning
from jordan_fast._runtime.deferred import defer
from jordan_fast._runtime.time_limits import checkpoint, stoppable

if TYPE_CHECKING:
    from jordan_fast._engine.evidence import krylov
    from jordan_fast._proof import charpoly
else:
    defer(globals(), "jordan_fast._engine.evidence", "krylov")
    defer(globals(), "jordan_fast._proof", "charpoly")

Images = list[tuple[int, int, Residues]]  # each prime, with the one shape 0, and the coefficients


class ByCharpoly(Candidate):
    """A candidate for all the block sizes that starts from nothing."""

    def prove(self, inquiry: Inquiry) -> Answer:
        matrix = inquiry.dense
        assert isinstance(matrix, CoordinateOperator)
        if isinstance(matrix, ScaledOperator) and suits_flint(matrix):
            factors = factors_by_blocks(matrix, inquiry.irreducibles)
            repeated = [factor for factor, power in factors if power > 1]
            return charpoly.prove_by_determinant(
                inquiry, factors, _sizes_of(inquiry, repeated, factors)
            )
        if isinstance(matrix, ScaledOperator):
            polynomial = _multimodular_charpoly(inquiry, matrix)
        else:
            polynomial, _ = next(matrix.charpoly_images())
        inquiry.report("factoring", 0, 1)
        factors = inquiry.irreducibles.factor(polynomial)
        derogatory = _sizes_of(inquiry, _perhaps_derogatory(matrix, factors), factors)
        return charpoly.prove_by_krylov_form(
            inquiry, factors, derogatory, krylov.krylov_polynomials(inquiry)
        )


def _sizes_of(inquiry: Inquiry, wanted: list[Poly], factors: Factors) -> Answer:
    return inquiry.ask(Request(Want.SIZES, tuple(wanted)), factors) if wanted else Answer([])


def suits_flint(matrix: ScaledOperator) -> bool:
    """Tell whether the entries are so long that python-flint's polynomial is the quicker."""
    is_long = matrix.bits >= tuning.NULLSPACE_BITS_BY_ROWS * matrix.n**2
    return matrix.is_rational and is_long and matrix.n <= tuning.NULLSPACE_MOST_ROWS


def factors_by_blocks(matrix: ScaledOperator, irreducibles: Irreducibles) -> Factors:
    """Return the factors of a rational matrix's polynomial, from each diagonal block apart."""
    numerators, denominators, _ = matrix.lines  # B D^-1 and D^-1 B have the same polynomial
    rows = numerators.tolist()
    factors: Factors = []
    for nodes in strong_blocks([[j for j, entry in enumerate(row) if entry] for row in rows]):
        checkpoint()
        block = fmpz_mat([[rows[i][j] for j in nodes] for i in nodes])
        own = [denominators[i] for i in nodes]
        if all(denominator == own[0] for denominator in own):
            whole = irreducibles.factor(fmpq_poly(integer_charpoly(block)))
            factors += [(scaled_roots(f, fmpq(1, own[0])), power) for f, power in whole]
        else:
            factors += irreducibles.factor(charpoly_by_lines(block, own, matrix.lines.by_columns))
    return merged(QQ, factors)


def _multimodular_charpoly(inquiry: Inquiry, matrix: ScaledOperator) -> Poly:
    """Return the polynomial of A, from that of B = D A modulo as many primes as its bound needs.

    If the lines have denominators of their own, the integers that are lifted are not the
    coefficients for B. They are those for A, times the product of those denominators.
    """
    scale = matrix.measure_scale
    field, pool, primes = matrix.field, inquiry.pool, matrix.primes()
    lift = BoundedPolynomial(field.defining_polynomial, matrix.n, matrix.measure_bits)
    # The prime of the proof's check must be left out, or the result would pass it by construction.
    checked = next(krylov.krylov_polynomials(inquiry))
    assert isinstance(checked.residues, Embedded)
    reserved = checked.residues.prime
    lengths = sorted((polynomial.degree() for polynomial in checked.polynomials), reverse=True)
    most = max(1, min(tuning.BATCH_PRIMES, tuning.BATCH_BYTES // (8 * field.degree * matrix.n**2)))

    def missing_batches() -> Iterator[list[int]]:
        missing = lift.missing_primes
        size = min(most, missing // pool.count + 1)
        while missing > 0:
            batch = [prime for prime in primes.take(min(size, missing)) if prime != reserved]
            missing -= len(batch)
            if batch:
                yield batch

    def residues_of(reduction: Reduction) -> Residues:
        prime, residues = reduction.prime, reduction.charpoly()
        if scale is None:
            return residues
        unscaled = with_roots_divided(residues, prime, matrix.denominator, 1).astype(np.int64)
        return (unscaled * (scale % prime) % prime).astype(np.int32)  # a product is below 2^46

    def images_modulo(_: Operator, batch: list[int]) -> Images:
        reductions = matrix.reductions.at(batch, lengths)
        return [(reduction.prime, 0, residues_of(reduction)) for reduction in reductions]

    def batches() -> Generator[Images, None, None]:
        while True:  # a few primes may turn out to be of no use
            with pool.imap(images_modulo, missing_batches(), ahead=pool.count + 1) as results:
                for _, images in results:
                    inquiry.report("polynomial", int(min(lift.bits, lift.needed)), int(lift.needed))
                    yield images

    coordinates = lift_images(batches(), lambda _: lift)
    assert coordinates is not None
    inquiry.report("polynomial", int(lift.needed), int(lift.needed))
    if scale is not None:
        return field.poly(coefficient / scale for (coefficient,) in stoppable(coordinates))
    whole = field.poly(map(field.element, coordinates))
    return field.poly(with_scaled_roots(whole, fmpq(1, matrix.denominator)))


def _perhaps_derogatory(matrix: CoordinateOperator, factors: Factors) -> list[Poly]:
    """Return the repeated factors that one Krylov sequence does not exhaust, modulo a prime."""
    repeated = [factor for factor, power in factors if power > 1]
    if not repeated:
        return []
    polynomials, residues = matrix.krylov_polynomials()
    try:
        images = residues.images(repeated, matrix.denominator)
    except ZeroDivisionError:
        return repeated
    first = polynomials[0]
    verdicts = charpoly.is_exhausted(math.prod(polynomials[1:], start=first**0), images)
    return [factor for factor, has_one_block in zip(repeated, verdicts) if not has_one_block]
