"""A small rational matrix is tried modulo one prime of 64 bits first.

Most answers of that size have numbers that fit into one word, so the finite field's steps and one
rational reconstruction give them. If a number looks too long, there is no candidate, and the
multimodular solver takes the job.

That solver could do all of this one's work. This twin is kept since it saves up to 0.16 ms of
bookkeeping, which is a quarter of the 0.6 ms that the paper's 10 x 10 example takes.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import compress

from flint import fmpq, fmpq_poly, fmpz_mat

from jordan_fast._domains.numbers.rationals import scaled_roots
from jordan_fast._engine.dense.finite_field import echelon_generators, primary_components
from jordan_fast._engine.dense.stripping import chains_from, with_stripped_generators
from jordan_fast._engine.evidence.candidate import Candidate
from jordan_fast._engine.evidence.dense import DenseChains
from jordan_fast._engine.job import Job
from jordan_fast._kernels.a_steps import PartialForm
from jordan_fast._kernels.products import Multiplier
from jordan_fast._kernels.runtime import NotInvertible
from jordan_fast._kernels.word_ring import WordRing
from jordan_fast._linalg.modular import primes
from jordan_fast._linalg.modular.rational_reconstruction import balanced, common_denominator
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.scaled import ScaledOperator
from jordan_fast._runtime import tuning
from jordan_fast._runtime.conventions import from_echelon

_MARGIN_BITS = 12  # a residue is taken for a true number if it is so far below the prime


def candidates(job: Job) -> Iterator[Candidate]:
    """Yield all the chains of B = D A, which are those of A, if one prime shows them."""
    matrix = job.dense_as(ScaledOperator)
    p = primes.seeded_prime(matrix.fingerprint, tuning.WORD_BITS)
    ring = WordRing(p)
    form = PartialForm(ring, Multiplier(ring, ring.matrix(matrix.coefficients[0])))
    form.discover()

    residues = ring.to_integers(form.squarefree_part()[0]).entries()
    squarefree = [balanced(int(c), p) for c in residues]
    if max(map(abs, squarefree)) > p >> _MARGIN_BITS:
        return
    factors: Sequence[Poly]
    if job.survey.exact_factors is None:
        factors = job.distinct_factors(fmpq_poly(squarefree))
    else:
        factors = [factor for factor, _ in job.survey.exact_factors]

    try:
        components = primary_components(matrix.field, ring, form, factors)
        sizes = [component.sizes for component in components]
        if not all(sizes):
            return
        has_generators = from_echelon([f.degree() for f in factors], sizes)
        rows = echelon_generators(ring, form, list(compress(components, has_generators)))
    except NotInvertible:
        return
    generators = []
    for row in rows:
        if (generator := _small_integers(row, p)) is None:
            return
        generators.append(generator)

    if matrix.denominator > 1:  # from B to A, which keeps the order of the factors
        factors = [scaled_roots(f, fmpq(1, matrix.denominator)) for f in factors]
    job.report("generators", 1, None)
    chains = chains_from(factors, sizes, generators, has_generators)
    yield DenseChains(with_stripped_generators(matrix, chains, job.request))


def _small_integers(row: fmpz_mat, p: int) -> fmpz_mat | None:
    """Return coprime integers in the ratios of a row of residues, if there are small ones."""
    residues, bound = [int(x) for x in row.entries()], math.isqrt(p >> _MARGIN_BITS)
    denominator = common_denominator(residues, p, bound)
    if denominator is None:
        return None
    vector = [balanced(residue * denominator, p) for residue in residues]
    is_small = max(map(abs, vector)) <= bound and math.gcd(*vector) == 1
    return fmpz_mat([vector]) if is_small else None
