"""The multimodular solver first guesses the distinct factors, and the planner watches it do so.

It lifts the product of those factors, and not the characteristic polynomial. For a matrix with
large blocks that is far smaller: x - 3, where the whole polynomial is (x - 3)^1000. Often one prime
carries it. If it proves to be long, the generators will be longer still, and another solver may be
quicker. So each step here is also offered as a *look*: a function that takes that one step and
returns a fuller survey, from which the planner chooses again.
"""

from __future__ import annotations

import math
from collections.abc import Generator, Sequence
from contextlib import closing
from typing import TYPE_CHECKING, NamedTuple

from jordan_fast import ProofError
from jordan_fast._engine.dense.images import FactorGuess, ImageRequest, Luck, usable_images
from jordan_fast._engine.dense.small_factors import are_surely_small, from_one_prime
from jordan_fast._engine.job import Job
from jordan_fast._engine.polynomial_lift import PolynomialLift
from jordan_fast._engine.survey import Bounds, FirstPrime, Survey
from jordan_fast._linalg.modular.multimodular import lift_images
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.reductions import Residues
from jordan_fast._operators.dense.scaled import ScaledOperator
from jordan_fast._proof.request import Which
from jordan_fast._runtime.deferred import defer

if TYPE_CHECKING:
    from jordan_fast._engine.sparse import polynomials
else:
    defer(globals(), "jordan_fast._engine.sparse", "polynomials")

_ALWAYS_ALLOWED = 4096  # primes


class LiftedFactors(NamedTuple):
    factors: Sequence[Poly] | None  # None if the lift was given up
    distinct_roots: int  # of the whole polynomial, modulo the luckiest prime
    primes_spent: int  # by the job, when they were last found to be too few


def look_at_first_prime(job: Job) -> Survey:
    """Return the survey with the A-steps modulo one prime, and the factors if it carries them."""
    dispatcher = job.dispatcher
    which = Which.ALL if job.request.factors is Which.ALL else Which.REPEATED
    job.report("eigenvalues", dispatcher.primes.used, None)
    first = first_prime(job, which)
    factors = from_one_prime(dispatcher.matrix, first.image, job.irreducibles)
    if factors and which is Which.ALL and not are_surely_small(factors, first.image.prime):
        # The choice of a solver hangs on this guess, so it is worth a second prime.
        guess = FactorGuess.of(dispatcher.matrix, factors)
        if dispatcher.image(ImageRequest(first.lengths, which, guess, False)).shape is None:
            factors = None
    return job.survey._replace(
        first_prime=first._replace(small_factors=factors),
        distinct_roots=first.image.distinct_roots,
        most_blocks=len(first.lengths),
    )


def look_at_bounds(job: Job) -> Survey:
    """Return the survey with the bounds that say what the whole polynomial would cost."""
    matrix = job.dense_as(ScaledOperator)
    return job.survey._replace(bounds=Bounds(matrix.bits, matrix.measure_bits))


def look_by_sequences(job: Job) -> Survey:
    """Return the survey with all the factors, from Wiedemann's sequences."""
    assert job.survey.first_prime is not None
    return job.survey._replace(
        factors=polynomials.minimal_factors(job, job.survey.first_prime.lengths[0])
    )


def look_by_primes(job: Job, most_primes: float) -> Survey:
    """Return the survey with all the factors, unless the job has used `most_primes` before that."""
    assert job.survey.first_prime is not None
    lifted = lift_factors(job, job.survey.first_prime, Which.ALL, spare_primes(job, 0), most_primes)
    return job.survey._replace(factors=lifted.factors, primes_spent=lifted.primes_spent)


def spare_primes(job: Job, attempt: int) -> int:
    """Return how many primes beyond the necessary ones must agree, after so many refutations."""
    if job.request.certify:
        return 1 << attempt
    # With no proof, they are the only check. Long entries have more primes that could mislead.
    return 2 + min(job.dispatcher.matrix.bits // 64, 30)


def first_prime(job: Job, which: Which) -> FirstPrime:
    """Return the A-steps modulo the job's next prime that is not plainly unlucky."""
    dispatcher = job.dispatcher
    while True:
        check_prime_count(job)
        primes = dispatcher.primes.take(1)
        dispatcher.start_ahead()
        reduction = dispatcher.matrix.reduction(primes[0])
        if reduction is None:
            continue
        for image in usable_images(ImageRequest([], which), primes, [reduction]):
            return FirstPrime(reduction, image, sorted(reduction.forms[0].degrees, reverse=True))


def lift_factors(
    job: Job, first: FirstPrime, which: Which | None, spare: int, most_primes: float = math.inf
) -> LiftedFactors:
    """Return a guess at the wanted factors, unless the job uses over `most_primes` before that."""
    dispatcher, distinct_roots, primes_spent = job.dispatcher, 0, 0
    field, denominator = dispatcher.matrix.field, dispatcher.matrix.denominator

    def products() -> Generator[list[tuple[int, Luck, Residues]], None, None]:
        nonlocal primes_spent
        request = ImageRequest(first.lengths, which)
        with closing(dispatcher.batches(request, [first.image])) as batches:
            for images in batches:
                job.report("eigenvalues", dispatcher.primes.used, None)
                yield [(image.prime, image.luck, image.residues) for image in images]
                check_prime_count(job)
                primes_spent = dispatcher.primes.used
                if primes_spent > most_primes:
                    return

    def new_lift(luck: Luck) -> PolynomialLift:
        nonlocal distinct_roots
        distinct_roots = luck.distinct_roots
        return PolynomialLift(field, denominator, spare)

    product = lift_images(products(), new_lift)
    factors = None if product is None else job.distinct_factors(product)
    return LiftedFactors(factors, distinct_roots, primes_spent)


def check_prime_count(job: Job) -> None:
    """Raise ProofError once the primes outweigh every minor of the powers of B.

    No true answer needs so many, so some arithmetic is at fault, and the search must end.
    """
    matrix, used = job.dispatcher.matrix, job.dispatcher.primes.used
    if used > _ALWAYS_ALLOWED:
        height = max(map(abs, matrix.field.defining_polynomial)).bit_length()
        minor_bits = (matrix.n * matrix.field.degree) ** 2 * (matrix.bits + height + 20)
        if used > _ALWAYS_ALLOWED + minor_bits:
            raise ProofError.of_a_fault("the residues do not settle")
