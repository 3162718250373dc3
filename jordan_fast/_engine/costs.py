"""Estimates of the seconds that each solver would still take, with its proof.

Each is plain arithmetic on the problem and the survey: it runs nothing and changes nothing. Only
the ratios matter. The constants are in `tuning`, and `make sweep` looks for calls that they send
the wrong way.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from jordan_fast._engine.evidence.annihilator import Blocks, is_generic
from jordan_fast._engine.problem import Problem
from jordan_fast._engine.survey import Survey
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.modular.primes import PRIME_BITS
from jordan_fast._operators.sparse.sequences import has_batches
from jordan_fast._runtime import tuning
from jordan_fast._runtime.conventions import Convention
from jordan_fast._runtime.limits import MAX_SIZE

# The generators are taken to need so many primes for each that the factors have needed.
_PRIMES_FOR_A_PRIME_SPENT = 8
_LAST_RESORT = 1e9  # a dense solver on too large a matrix, which will say why it cannot be done


# The solvers.


def finite_field(problem: Problem, survey: Survey) -> float:
    """Estimate one pass of the paper's steps, and the chains that the proof follows."""
    seconds = 1.3 * _dense_generators(problem, survey) + _reordering(problem, survey)
    if problem.is_packed:
        return seconds  # its chains cost next to nothing
    wanted = survey.wanted or ()
    columns = sum(f.degree() * k for f, k in survey.multiplicities if k > 1 and f in wanted)
    return seconds + tuning.CHAIN_ENTRY_SECONDS * problem.n * columns * problem.field.degree


def multimodular(problem: Problem, survey: Survey) -> float:
    """Estimate the paper's steps modulo as many primes as the generators seem to need."""
    form, generators = _krylov_form(problem), _dense_generators(problem, survey)
    if survey.wanted is not None and not problem.is_structure:
        seconds = generators * tuning.USUAL_PRIMES
    elif survey.factors is not None and not survey.primes_spent:
        seconds = generators * _dense_primes(max(f.degree() for f in survey.factors))
        if survey.distinct_roots is None:
            seconds += form
    else:
        seconds = 3 * generators + survey.primes_spent * prime_spent(problem)
        if survey.first_prime is not None and survey.first_prime.small_factors is None:
            seconds += form * (survey.first_prime.image.distinct_roots // 4)  # to lift the factors
        if survey.factors and survey.bounds and problem.request.certify:
            degree = max(f.degree() for f in survey.factors)
            seconds += _exact_chain(problem, degree, survey.bounds.entry)
    return tuning.MULTIMODULAR_SECONDS + seconds + _reordering(problem, survey)


def prime_spent(problem: Problem) -> float:
    """Return what `multimodular` grows by, for each prime that leaves the factors unsettled."""
    return _PRIMES_FOR_A_PRIME_SPENT * _krylov_form(problem)


def charpoly(problem: Problem, survey: Survey) -> float:
    """Estimate the exact characteristic polynomial: one pass, or as many as its bound asks for."""
    if survey.bounds is None:
        return _krylov_form(problem)
    primes = (survey.bounds.measure + problem.n) / PRIME_BITS
    return 2 * tuning.MULTIMODULAR_SECONDS + _krylov_form(problem) * primes


def elimination(problem: Problem, survey: Survey) -> float:
    """Estimate an LU for each wanted factor, and the sequences that account for the others."""
    roots = survey.distinct_roots or problem.n
    if survey.wanted is not None:
        repeated = [(f, k) for f, k in survey.multiplicities if k > 1]
        factors = [(f.degree(), next((k for g, k in repeated if g == f), 1)) for f in survey.wanted]
    else:
        usual_count = min(tuning.USUAL_REPEATED, roots) if problem.large_nodes else 1
        factors = [(1, 2)] * (survey.repeated_roots or usual_count)
    seconds = _sparse_lus(problem, survey, factors)
    degree = min(problem.large_nodes, roots)  # of what the small diagonal blocks leave
    if problem.request.given is not None or not degree:
        return seconds
    if survey.wanted is None:
        seconds += 2 * _sequences(problem, degree)  # to find the repeated factors
    if problem.is_structure:
        return seconds + polynomial(problem, degree)  # the simple factors are wanted too
    return seconds + _sequences(problem, degree)  # they are only shown to be simple


def annihilator(problem: Problem, survey: Survey) -> float:
    """Estimate the minimal polynomial by sparse sequences, and the check that it annihilates."""
    if survey.blocks is None:
        seconds = 2 * polynomial(problem, survey.distinct_roots or problem.large_nodes)
        return seconds + _krylov_form(problem) if survey.distinct_roots is None else seconds
    if not survey.blocks:
        return 0  # the prime was unlucky, and another is soon tried
    return best_annihilation(problem, survey, survey.blocks)[0]


def best_annihilation(problem: Problem, survey: Survey, blocks: Blocks) -> tuple[float, list[bool]]:
    """Return the least seconds of a proof by annihilation, and the factors that it then covers.

    With k start vectors it covers the factors that have up to k blocks, of generic sizes. Each
    vector costs time, and so does each factor that is left to need generators.
    """
    minimal_degree = sum(f.degree() * sizes[0] for f, sizes in blocks)
    one_start = polynomial(problem, minimal_degree) / 2
    starts_needed = [len(sizes) if is_generic(sizes) else math.inf for _, sizes in blocks]

    def plan(starts: int) -> tuple[float, list[bool]]:
        covered = [needed <= starts for needed in starts_needed]
        others = [
            (f.degree(), sum(sizes))
            for (f, sizes), is_covered in zip(blocks, covered, strict=True)
            if not is_covered
        ]
        primes = 2 + _dense_primes(max((degree for degree, _ in others), default=0))
        by_krylov = _dense_generators(problem, survey) * primes
        return starts * one_start + min(_sparse_lus(problem, survey, others), by_krylov), covered

    counts = {0, *(len(sizes) for _, sizes in blocks)}
    return min(map(plan, sorted(counts)), key=lambda pair: pair[0])


def prefers_sequences(problem: Problem, roots: int) -> bool:
    """Tell whether sparse sequences find factors with so many roots sooner than dense steps do."""
    field = problem.field
    if not (problem.is_sparse and isinstance(field, CoordinateField) and has_batches(field)):
        return False
    return _sequences(problem, roots) < 4 * _krylov_form(problem)  # a batch has 16 primes


# Their parts.


def polynomial(problem: Problem, degree: int) -> float:
    """Estimate all the batches of sparse sequences that an exact factor of this degree takes."""
    if problem.field.characteristic:
        return _sequences(problem, degree)
    batches = 1 + degree * problem.field.degree / tuning.ROOTS_IN_A_BATCH
    return batches * _sequences(problem, degree)


def _sequences(problem: Problem, degree: int) -> float:
    """Estimate one batch of Wiedemann's sequences, whose recurrences have this degree."""
    field = problem.field
    if field.characteristic == 2 and field.degree == 1:
        # Only the products count, and at most this much: entries in runs cost far less.
        products = 2 * degree * problem.nonzeros * tuning.BITS_SECONDS
        return tuning.SPARSE_SECONDS + products + degree * tuning.BIT_DEGREE_SECONDS
    # Each of 2 d terms takes a sparse product, two dot products and a step of Berlekamp-Massey.
    operations = 2 * degree * (problem.nonzeros + 2 * problem.n + 8 * degree)
    fits_the_lanes = not field.characteristic or (
        field.degree == 1 and field.characteristic < 2**25
    )
    if not fits_the_lanes:
        operations *= 6 * field.degree
    return tuning.SPARSE_SECONDS + operations * tuning.LANES_SECONDS


def _sparse_lus(problem: Problem, survey: Survey, factors: Iterable[Sequence[int]]) -> float:
    """Estimate the sparse LUs and their proofs, given each factor's degree and multiplicity."""
    products = survey.lu_products
    if products is None:
        products = tuning.USUAL_FILL * problem.nonzeros
    entries, seconds = problem.nonzeros + problem.n, 0.0
    for degree, multiplicity in factors:
        width = degree * problem.field.degree  # each node becomes so many rows of the LU
        seconds += tuning.SPARSE_SECONDS + tuning.SPARSE_ENTRY_SECONDS * entries * width
        seconds += tuning.LU_SECONDS * products * width**3
        seconds += tuning.CHAIN_ENTRY_SECONDS * problem.n * degree * multiplicity * width
    return seconds


def _krylov_form(problem: Problem) -> float:
    """Estimate the paper's A-steps on the dense matrix, modulo one prime."""
    n, r, p = problem.n, problem.field.degree, problem.field.characteristic
    if n > MAX_SIZE:
        return _LAST_RESORT
    if problem.is_packed:
        planes = 2 if p == 3 else r
        entry = tuning.PACKED_ENTRY_SECONDS + tuning.PACKED_SECONDS * n * planes
        return tuning.MULTIMODULAR_SECONDS + entry * n * n * planes
    # A number field splits into r prime fields. A finite one multiplies polynomials, and a long
    # prime's residues come in limbs.
    ring = r * r * (1 + p.bit_length() // 26) ** 3 if p else r
    memory = 1 + (n / tuning.ROOMY_ROWS) ** 6 * r**3
    return (tuning.DENSE_SECONDS * n + tuning.ENTRY_SECONDS) * n * n * ring * memory


def _dense_generators(problem: Problem, survey: Survey) -> float:
    """Estimate the generators modulo one prime. An echelon basis of many chains costs extra."""
    return _krylov_form(problem) * (1 + 3 * survey.most_blocks / problem.n)


def _dense_primes(degree: int) -> float:
    """Estimate the primes that the generators take, for factors up to this degree."""
    return tuning.USUAL_PRIMES / 4 + degree**2 / 8


def _exact_chain(problem: Problem, length: int, bits: int) -> float:
    """Estimate one chain of a dense matrix in exact arithmetic. Each step adds an entry's bits."""
    limbs = length * problem.n * problem.field.degree * (1 + bits / 20)
    return tuning.DENSE_SECONDS * limbs**2 / 4


def _reordering(problem: Problem, survey: Survey) -> float:
    """Estimate the sparse LUs that ELIMINATION asks of a dense solver for the linear factors."""
    if problem.convention(survey.wanted) is not Convention.ELIMINATION:
        return 0
    linear = [(1, 1) for factor in survey.wanted or () if factor.degree() == 1]
    return _sparse_lus(problem, survey, linear)
