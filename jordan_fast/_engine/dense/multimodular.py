"""Combine primes into candidates for the chains, each more cautious than the last."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import chain

from jordan_fast import ProofError
from jordan_fast._engine import costs
from jordan_fast._engine.dense.batches import Dispatcher
from jordan_fast._engine.dense.cyclic import factors_from_the_sequence
from jordan_fast._engine.dense.images import Factors, Image, ImageRequest, Shape, b_steps
from jordan_fast._engine.dense.reordering import by_convention, reordering_cost
from jordan_fast._engine.dense.small_factors import from_one_prime
from jordan_fast._engine.dense.stripping import completed, dealt
from jordan_fast._engine.evidence.candidate import Candidate
from jordan_fast._engine.evidence.dense import DenseChains
from jordan_fast._engine.polynomial_lift import PolynomialLift
from jordan_fast._engine.solver import Job, KrylovSolver
from jordan_fast._engine.sparse.polynomials import minimal_factors, prefers_sequences
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.modular.vector_reconstruction import Reconstruction
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.scaled import ScaledOperator
from jordan_fast._proof.request import Want, Which
from jordan_fast._runtime import tuning
from jordan_fast._runtime.conventions import from_echelon, is_large_factor

_ROUNDS = 9  # the last one asks 257 primes to agree
_PATIENCE = 12  # primes in a row that may disagree with the best shape of only some factors


class MultimodularSolver(KrylovSolver[ScaledOperator]):
    name, takes = "multimodular", ScaledOperator
    least_seconds = tuning.MULTIMODULAR_SECONDS

    def cost(self, job: Job) -> float:
        form, generators = costs.krylov_form(job), costs.dense_generators(job)
        if job.wanted is not None and job.request.factors is not Which.ALL:
            seconds = generators * tuning.USUAL_PRIMES
        elif job.distinct is not None:
            seconds = generators * costs.dense_primes(max(f.degree() for f in job.distinct))
            seconds += form * (job.distinct_roots is None)
        elif job.distinct_roots and _chooses_after_factoring(job):
            return costs.polynomial(job, job.distinct_roots)
        else:  # a polynomial that has not settled yet may well take several times as long
            roots = 0 if job.is_small_polynomial else job.distinct_roots or 0
            seconds = 3 * generators + form * (roots // 4 + 8 * job.primes_spent)
        if job.primes_spent and job.factor_degrees and job.request.certify:
            seconds += costs.exact_chain(job, max(job.factor_degrees), self.stored(job).bits)
        return tuning.MULTIMODULAR_SECONDS + seconds + reordering_cost(job)

    def candidates(self, job: Job) -> Iterator[Candidate]:
        matrix, charpoly = self.stored(job), job.settings.charpoly
        is_guess = not job.request.certify
        dispatcher = Dispatcher(matrix, matrix.primes(at_random=is_guess), job.pool)
        which = job.request.factors if isinstance(job.request.factors, Which) else None
        known = job.wanted
        if which is Which.ALL:
            known = job.distinct if charpoly is None else job.distinct_factors(charpoly)
        for attempt in range(_ROUNDS):
            job.report("eigenvalues", dispatcher.primes.used, None)
            spare = 2 + min(matrix.bits // 64, 30) if is_guess else 2**attempt
            try:
                chains = _Search(dispatcher, job, which).candidate(spare, known, not attempt)
            except _MayBeLarge:
                which, known = Which.ALL, None
                chains = _Search(dispatcher, job, which).candidate(spare, known, not attempt)
            if which is Which.ALL:
                chains = completed(matrix, chains, job.request)
            yield DenseChains(by_convention(job, chains))
            dispatcher.primes.reseed()


def _chooses_after_factoring(job: Job) -> bool:
    """Tell whether sparse sequences are about to give the factors, which the annihilator needs."""
    is_structure = job.request.want is Want.SIZES and job.request.factors is Which.ALL
    if not is_structure or job.is_small_polynomial or job.settings.executor is not None:
        return False
    return prefers_sequences(job)


class _MayBeLarge(Exception):
    """Only the whole minimal polynomial can tell which generator a simple factor gets."""


class _Search:
    """A search finds the chains of all factors, the repeated ones, or with None, given ones."""

    def __init__(self, dispatcher: Dispatcher, job: Job, which: Which | None) -> None:
        self._matrix, self._dispatcher, self._job = dispatcher.matrix, dispatcher, job
        self._which, scout = which, None
        while scout is None:
            self._check_budget()
            primes = dispatcher.primes.take(1)
            dispatcher.start_ahead()
            if (reduction := self._matrix.reduction(primes[0])) is not None:
                self._reductions = [reduction]
                request = ImageRequest([], which=which or Which.ALL)
                scout = next(b_steps(request, primes, self._reductions), None)
        self._scout, self._distinct_roots = scout, scout.distinct_roots
        self._lengths = sorted(self._reductions[0].forms[0].degrees, reverse=True)

    def candidate(self, spare: int, factors: Sequence[Poly] | None, quick: bool) -> list[Chain]:
        """Return chains that `spare` more primes than necessary agree on, trying `factors` first.

        The generators that `from_echelon` rules out are left empty.
        """
        if factors is None and quick:
            factors = self._quick_guess()
        chains = None if factors is None else self._chains(factors, spare, tentative=True)
        while chains is None:
            factors = self._job.distinct_factors(self._product_of_factors(spare))
            if self._which is Which.ALL and self._job.request.want is Want.SIZES:
                self._job.factor_degrees = [factor.degree() for factor in factors]
                self._job.reconsider()
            chains, spare = self._chains(factors, spare, tentative=False), spare + 1
        return chains

    def _quick_guess(self) -> list[Poly] | None:
        job, factors = self._job, from_one_prime(self._matrix, self._scout, self._job)
        if job.n < tuning.SPARSE_SOLVER_ROWS:
            return factors
        job.distinct_roots, job.most_blocks = self._distinct_roots, len(self._lengths)
        job.is_small_polynomial = factors is not None
        job.reconsider()
        if factors is None and self._which is Which.ALL and not job.pool.is_remote:
            if _chooses_after_factoring(job):
                job.distinct = minimal_factors(job, self._lengths[0])
                job.reconsider()
                return job.distinct
            if prefers_sequences(job):
                return minimal_factors(job, self._lengths[0])
            if self._distinct_roots == job.n and job.request.want is not Want.SIZES:
                return factors_from_the_sequence(job, self._matrix, self._dispatcher.primes)
        return factors

    def _check_budget(self) -> None:
        """Raise ProofError once the primes outlast the minors of powers of B, as in a fault."""
        matrix, used = self._matrix, self._dispatcher.primes.used
        if used > 4096:
            height = max(map(abs, matrix.field.defining_polynomial)).bit_length()
            if used > 4096 + (matrix.n * matrix.field.degree) ** 2 * (matrix.bits + height + 20):
                raise ProofError.of_a_fault("the residues do not settle")

    def _product_of_factors(self, spare: int) -> Poly:
        """Guess it. It is far smaller than the whole polynomial, if there is anything to find."""
        matrix, job, request = (
            self._matrix,
            self._job,
            ImageRequest(self._lengths, which=self._which),
        )
        best, scouted = (0, 0), iter([self._scout])
        with closing(self._dispatcher.batches(request)) as batches:
            for batch in batches:
                for image in chain(scouted, batch):
                    if (luck := (image.distinct_roots, len(image.residues))) > best:
                        if image is not self._scout:
                            self._dispatcher.confirm(request, image)
                        best, lift = luck, PolynomialLift(matrix.field, matrix.denominator, spare)
                    if luck == best:
                        lift.add(image.prime, image.residues)
                job.report("eigenvalues", self._dispatcher.primes.used, None)
                if (found := lift.settle()) is not None:
                    self._distinct_roots = best[0]
                    return found
                self._check_budget()
                if self._which is Which.ALL and not job.request.needs_columns:
                    job.primes_spent = self._dispatcher.primes.used
                    job.reconsider()
        raise AssertionError("unreachable")

    def _chains(self, factors: Sequence[Poly], spare: int, tentative: bool) -> list[Chain] | None:
        """Return the chains of these factors, or None if they are wrong.

        Tentative ones are not retried.
        """
        matrix, dispatcher, is_whole = self._matrix, self._dispatcher, self._which is Which.ALL
        polynomials = [matrix.field.product_of_powers([(f, 1) for f in factors]), *factors]
        values = [c for f in polynomials for c in matrix.scaled_coefficients(f)]
        guess = Factors(*matrix.field.integer_coordinates(values), [f.degree() for f in factors])
        request = ImageRequest(self._lengths, guess, self._job.request.certify, self._which)
        tally = _Tally(matrix.field.degree, spare, self._job.pool.is_remote, is_whole)
        with closing(dispatcher.batches(request)) as batches:
            scouted = b_steps(request, [self._reductions[0].prime], self._reductions)
            for batch in batches:
                for image in chain(scouted, batch):
                    if image.shape is not None:
                        if tally.shape is not None and image.shape > tally.shape:
                            dispatcher.confirm(request, image)
                        tally.add(image)
                    elif image.distinct_roots >= (1 if tentative else self._distinct_roots):
                        dispatcher.confirm(request, image)
                        return None
                self._job.report("generators", dispatcher.primes.used, None)
                if self._which is None and tally.shape is not None:
                    self._check_none_is_large(guess.degrees, tally.shape)
                if tally.settle():
                    return tally.chains(factors)
                self._check_budget()
        raise AssertionError("unreachable")

    def _check_none_is_large(self, degrees: list[int], shape: Shape) -> None:
        """Take the longest Krylov sequence as a lower bound on the minimal polynomial."""
        for degree, sizes in zip(degrees, shape.sizes, strict=True):
            if sizes == (1,) and is_large_factor(degree, self._lengths[0]):
                raise _MayBeLarge


class _Tally:
    """A tally keeps the images of the best shape seen so far."""

    def __init__(self, r: int, spare: int, has_workers: bool, is_whole: bool) -> None:
        self._r, self._spare, self._is_whole = r, spare, is_whole
        # Workers make primes cheap, and lattices are reduced by the caller alone.
        self._weight = tuning.LATTICE_WEIGHT_WITH_WORKERS if has_workers else 1
        self.shape: Shape | None = None
        self._disagreeing = 0

    def add(self, image: Image) -> None:
        # With only some factors, nothing shows that one has split into parts that differ.
        is_outvoted = not self._is_whole and self._disagreeing > _PATIENCE * self._spare
        if self.shape is None or is_outvoted or (image.shape or self.shape) > self.shape:
            self.shape, self._layout = image.shape, image.residues.shape
            spaces = sum(len(set(own)) for own in image.shape.sizes) if image.shape else 0
            self._generators = Reconstruction(
                len(image.residues), self._spare, self._r, spaces * self._weight
            )
        self._disagreeing += 1
        if image.shape == self.shape and image.residues.shape == self._layout:
            self._generators.add(image.prime, image.residues)
            self._disagreeing = 0

    def settle(self) -> bool:
        return self.shape is not None and self._generators.settle() is not None

    def chains(self, factors: Sequence[Poly]) -> list[Chain]:
        sizes, served = self.shape.sizes if self.shape else (), [True] * len(factors)
        if self._is_whole:
            served = from_echelon([f.degree() for f in factors], sizes)
        return dealt(factors, sizes, self._generators.vectors, served)
