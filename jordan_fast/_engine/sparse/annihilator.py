"""The minimal polynomial of a sparse matrix, and one prime's Krylov sequences, give its blocks.

The generators of a factor of high degree are huge, and a request for the sizes does not need them.
So we guess the factors from sparse sequences, and read their blocks from the B-steps modulo one
prime. The proof then checks, by sparse products, that the minimal polynomial annihilates the first
few start vectors. That covers the factors with few blocks; the others still get generators.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from jordan_fast._engine import costs
from jordan_fast._engine.evidence.annihilator import Annihilator, Blocks
from jordan_fast._engine.evidence.candidate import Candidate
from jordan_fast._engine.job import Job
from jordan_fast._engine.sparse.polynomials import minimal_factors
from jordan_fast._engine.survey import Survey
from jordan_fast._kernels.b_steps import primaries
from jordan_fast._kernels.remainders import Limbs
from jordan_fast._kernels.runtime import NotInvertible
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.reductions import Reduction
from jordan_fast._operators.dense.scaled import ScaledOperator

_ROUNDS = 3


def look_at_blocks(job: Job) -> Survey:
    """Return the survey with all the factors, and their blocks modulo the matrix's first prime."""
    matrix = job.dense_as(ScaledOperator)
    reduction, _ = next(matrix.embedded_reductions())
    factors = job.survey.factors or minimal_factors(job, max(reduction.forms[0].degrees))
    return job.survey._replace(
        factors=factors,
        distinct_roots=sum(factor.degree() for factor in factors),
        blocks=_blocks(matrix, reduction, factors),
    )


def candidates(job: Job) -> Iterator[Candidate]:
    for blocks in _guesses(job):
        if blocks:
            _, covered = costs.best_annihilation(job.problem, job.survey, blocks)
            yield Annihilator(blocks, covered)


def _guesses(job: Job) -> Iterator[Blocks | None]:
    """Yield the survey's blocks, and then those from new sequences and new primes."""
    yield job.survey.blocks
    matrix = job.dense_as(ScaledOperator)
    for seed, (reduction, _) in enumerate(islice(matrix.embedded_reductions(), 1, _ROUNDS), 1):
        factors = minimal_factors(job, max(reduction.forms[0].degrees), seed)
        yield _blocks(matrix, reduction, factors)


def _blocks(matrix: ScaledOperator, reduction: Reduction, factors: Sequence[Poly]) -> Blocks:
    """Return each factor with its sizes modulo a prime; none if they or the prime are wrong."""
    coefficients = (c for factor in factors for c in matrix.scaled_coefficients(factor))
    numerators, denominator = matrix.field.integer_coordinates(coefficients)
    p = reduction.prime
    if denominator % p == 0:
        return []
    residues = Limbs(numerators).residues([p])[0] * pow(denominator, -1, p) % p  # below 2^46
    degrees = [factor.degree() for factor in factors]
    try:
        components = primaries(reduction.forms[0], reduction.spread(residues)[0], degrees)
    except NotInvertible:
        return []
    blocks = [(f, component.sizes) for f, component in zip(factors, components, strict=True)]
    is_whole = sum(f.degree() * sum(sizes) for f, sizes in blocks) == matrix.n
    return blocks if is_whole and all(sizes for _, sizes in blocks) else []
