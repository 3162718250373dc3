"""In characteristic 0, the paper's steps run modulo many primes, and the generators are lifted.

Exact arithmetic would carry huge numbers through every step, although the answer's own are often
short. The generators are echelon bases, so each prime finds the same ones, and we need only as many
primes as their entries do. The search has two stages, each a multimodular loop:

1. guess the distinct factors (see `factors`);
2. take each prime through the B-steps for those factors, and lift the generators. A lucky prime
   that contradicts the factors sends the search back to the first stage.

It stops as soon as one spare prime agrees, since the proof is exact. Each time that the proof
refutes a candidate, twice as many must agree on the next. If the generators of rational
eigenvalues are few, and have not settled after some primes, `solves` finds them instead.
"""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from itertools import compress, repeat
from typing import TYPE_CHECKING

from flint import fmpq

from jordan_fast._domains.numbers.rationals import scaled_roots
from jordan_fast._engine.dense.factors import (
    check_prime_count,
    first_prime,
    lift_factors,
    spare_primes,
)
from jordan_fast._engine.dense.images import FactorGuess, ImageRequest, Luck, usable_images
from jordan_fast._engine.dense.reordering import by_convention
from jordan_fast._engine.dense.small_factors import from_one_prime
from jordan_fast._engine.dense.stripping import chains_from, with_stripped_generators
from jordan_fast._engine.evidence.candidate import Candidate
from jordan_fast._engine.evidence.dense import DenseChains
from jordan_fast._engine.job import Job
from jordan_fast._engine.survey import FirstPrime
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.modular.multimodular import lift_images
from jordan_fast._linalg.modular.vector_reconstruction import Reconstruction
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.reductions import Residues
from jordan_fast._proof.request import Want, Which
from jordan_fast._runtime import tuning
from jordan_fast._runtime.conventions import from_echelon, is_large_factor
from jordan_fast._runtime.deferred import defer

if TYPE_CHECKING:
    from jordan_fast._engine import costs
    from jordan_fast._engine.dense import cyclic, solves
    from jordan_fast._engine.sparse import polynomials
else:
    defer(globals(), "jordan_fast._engine", "costs")
    defer(globals(), "jordan_fast._engine.dense", "cyclic", "solves")
    defer(globals(), "jordan_fast._engine.sparse", "polynomials")

_ROUNDS = 9  # the last one asks 257 primes to agree
_PATIENCE = 12  # primes in a row, for each spare one, that outvote the shape of only some factors
_PRIMES_FOR_A_SOLVE = 12  # cost about as much as starting one exact solve
_ROWS_FOR_A_SOLVED_VECTOR = 4  # with more vectors than that, primes carry them all as quickly


class _SolvesAreQuicker(Exception):
    """A few generators of rational eigenvalues have proved to be long."""


class _NeedsAllFactors(Exception):
    """A given factor may be a large one, which only the whole minimal polynomial can tell."""


def candidates(job: Job) -> Iterator[Candidate]:
    """Yield the chains of the wanted factors, each time from more primes than the last."""
    dispatcher = job.dispatcher
    which = job.request.factors if isinstance(job.request.factors, Which) else None
    known = _known_factors(job)
    for attempt in range(_ROUNDS):
        job.report("eigenvalues", dispatcher.primes.used, None)
        try:
            chains = _search(job, which, known, attempt)
        except _NeedsAllFactors:
            which, known = Which.ALL, None
            chains = _search(job, which, known, attempt)
        if which is Which.ALL:
            chains = with_stripped_generators(dispatcher.matrix, chains, job.request)
        yield DenseChains(by_convention(job, chains))
        dispatcher.primes.reseed()


def _known_factors(job: Job) -> Sequence[Poly] | None:
    """Return the wanted factors, if the caller has given them or a look has guessed them."""
    survey = job.survey
    if job.request.factors is not Which.ALL:
        return survey.wanted
    if job.settings.charpoly is not None:
        return job.distinct_factors(job.settings.charpoly)
    if survey.factors is None and survey.exact_factors is not None:
        scale = fmpq(1, job.dispatcher.matrix.denominator)
        return [scaled_roots(factor, scale) for factor, _ in survey.exact_factors]
    return survey.factors


def _search(
    job: Job, which: Which | None, factors: Sequence[Poly] | None, attempt: int
) -> list[Chain]:
    """Return the chains of all factors, of the repeated ones, or with None, of the given ones.

    This alternates between the two stages until the generators settle. `factors` are tried first,
    and are a mere guess, which any prime may contradict. Those that are lifted here have more
    weight: only a prime that sees as many roots as theirs did can contradict them. If one does,
    they had settled too early, so the next lift waits for one more spare prime.
    """
    spare, first = spare_primes(job, attempt), job.survey.first_prime
    if first is None or attempt:
        first = first_prime(job, which or Which.ALL)
    if factors is None and not attempt:  # a refuted candidate may have come from a quick guess
        factors = _quick_guess(job, first, which)
    # Guess the factors, and lift their chains, until no prime contradicts the guess. Only a prime
    # that sees as many roots as those of the guess did may contradict it.
    least_roots, are_lifted = 1, False
    # Workers are there to take primes, and after a refutation the factors are in doubt.
    may_solve = job.dispatcher.matrix.is_rational and not job.pool.is_remote and not attempt
    while True:
        if factors is not None:
            chains = _lift_chains(job, first, which, factors, spare, least_roots, may_solve)
            if chains is not None:
                return chains
            check_prime_count(job)
            if are_lifted:  # the wrong factors came from too few primes, so take more next time
                spare += 1
        factors, least_roots, _ = lift_factors(job, first, which, spare)
        are_lifted = True


def _quick_guess(job: Job, first: FirstPrime, which: Which | None) -> Sequence[Poly] | None:
    """Return the wanted factors if there is a quicker way to them than more dense primes."""
    matrix, roots = job.dispatcher.matrix, first.image.distinct_roots
    if first is job.survey.first_prime:
        factors = first.small_factors
    else:
        factors = from_one_prime(matrix, first.image, job.irreducibles)
    if factors is not None or which is not Which.ALL or job.pool.is_remote:
        return factors
    if costs.prefers_sequences(job.problem, roots):
        return polynomials.minimal_factors(job, first.lengths[0])
    if roots == job.n and job.request.want is not Want.SIZES:
        return cyclic.factors_from_the_sequence(job, matrix, job.dispatcher.primes)
    return None


def _lift_chains(
    job: Job,
    first: FirstPrime,
    which: Which | None,
    factors: Sequence[Poly],
    spare: int,
    least_roots: int,
    may_solve: bool,
) -> list[Chain] | None:
    """Return the chains of these factors, or None if a prime shows that they are wrong.

    A prime that sees fewer than `least_roots` distinct roots is unlucky, and shows nothing. The
    chains of a large simple factor come without a generator; see `from_echelon`.
    """
    dispatcher = job.dispatcher
    guess = FactorGuess.of(dispatcher.matrix, factors)
    request = ImageRequest(first.lengths, which, guess, job.request.certify)
    sizes: Sequence[Sequence[int]] = ()  # of the leading shape

    def generators() -> Generator[list[tuple[int, Luck, Residues]], None, None]:
        primes = 0
        first_images = usable_images(request, [first.reduction.prime], [first.reduction])
        with closing(dispatcher.batches(request, first_images)) as batches:
            for images in batches:
                for image in images:
                    if image.shape is None and image.distinct_roots >= least_roots:
                        dispatcher.confirm(request, image)
                        return
                job.report("generators", dispatcher.primes.used, None)
                yield [(im.prime, im.luck, im.residues) for im in images if im.shape is not None]
                check_prime_count(job)
                primes += len(images)
                if sizes and may_solve and primes >= _primes_worth_solves(job, guess, sizes, which):
                    raise _SolvesAreQuicker

    def new_lift(luck: Luck) -> Reconstruction:
        nonlocal sizes
        assert luck.shape
        sizes = luck.shape.sizes
        if which is None and _may_have_a_large_factor(guess.degrees, sizes, first.lengths[0]):
            raise _NeedsAllFactors
        # The generators of one factor and one size tend to share a denominator.
        denominators = sum(len(set(factor_sizes)) for factor_sizes in sizes)
        if job.pool.is_remote:  # workers make primes cheap, but the caller reduces each lattice
            denominators *= tuning.LATTICE_WEIGHT_WITH_WORKERS
        order = _shortest_first(job.n, guess, sizes, which) if luck.layout[0] else []
        return Reconstruction(luck.layout[0], spare, job.field.degree, denominators, order=order)

    # With only some factors, nothing shows that one has split into parts with different blocks.
    # Such a prime may have a greater shape than the true one, so the others can outvote it.
    patience = None if which is Which.ALL else _PATIENCE * spare
    try:
        vectors = lift_images(generators(), new_lift, patience=patience)
    except _SolvesAreQuicker:
        job.report.log("the generators are few and long, so exact solves find them")
        return [
            chain
            for factor, is_solved in zip(factors, _has_generators(guess, sizes, which), strict=True)
            for chain in (
                solves.chains_by_solves(dispatcher.matrix, [factor])
                if is_solved
                else [Chain(factor, 1)]
            )
        ]
    if vectors is None:
        return None
    return chains_from(factors, sizes, vectors, _has_generators(guess, sizes, which))


def _has_generators(
    guess: FactorGuess, sizes: Sequence[Sequence[int]], which: Which | None
) -> list[bool]:
    """Tell for each factor whether its generators are lifted. If not, it is simple and large."""
    return from_echelon(guess.degrees, sizes) if which is Which.ALL else [True] * len(sizes)


def _shortest_first(
    n: int, guess: FactorGuess, sizes: Sequence[Sequence[int]], which: Which | None
) -> list[int]:
    """Return the numbers of the generators that are lifted, by the length that they may have.

    The entries of one of size l are minors, as large as the kernel of f(A)^l or as its complement.
    """
    minors: list[int] = []
    for degree, blocks in compress(zip(guess.degrees, sizes), _has_generators(guess, sizes, which)):
        kernels = {size: degree * sum(map(min, blocks, repeat(size))) for size in set(blocks)}
        minors += [min(kernels[size], n - kernels[size]) for size in blocks]
    return sorted(range(len(minors)), key=minors.__getitem__)


def _primes_worth_solves(
    job: Job, guess: FactorGuess, sizes: Sequence[Sequence[int]], which: Which | None
) -> float:
    """Return after how many primes exact solves take over: when those have cost about as much."""
    factors = zip(guess.degrees, sizes, _has_generators(guess, sizes, which), strict=True)
    lifted = [(degree, blocks) for degree, blocks, is_lifted in factors if is_lifted and blocks]
    if any(degree > 1 for degree, _ in lifted):
        return math.inf
    # Each level of a factor solves again for the vectors below it. Longer chains take a cokernel.
    vectors = sum(blocks[0] * sum(blocks) for _, blocks in lifted)
    if _ROWS_FOR_A_SOLVED_VECTOR * vectors > job.n:
        return math.inf
    return _PRIMES_FOR_A_SOLVE * sum(2 * blocks[0] - 1 for _, blocks in lifted)


def _may_have_a_large_factor(
    degrees: Sequence[int], sizes: Sequence[Sequence[int]], longest_sequence: int
) -> bool:
    """Take the longest Krylov sequence as a lower bound on the minimal polynomial's degree."""
    return any(
        sum(factor_sizes) == 1 and is_large_factor(degree, longest_sequence)
        for degree, factor_sizes in zip(degrees, sizes, strict=True)
    )
