"""Wiedemann's sequences guess the factors of a sparse matrix, without a dense one.

For random u and v, the shortest recurrence of u . A^k v is the minimal polynomial. A factor with a
long chain is repeated in that. One with several chains stays in it when the matrix is changed by a
random matrix of rank one (Villard, 2000). So diag(1, 2, 2) has the minimal polynomial
(x - 1) (x - 2), and shares just the factor x - 2 with its perturbation.

The sequences run in batches of several *lanes*, each of which is a residue field.
"""

from __future__ import annotations

import math
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, suppress
from itertools import islice

import numpy as np

from jordan_fast import ProofError
from jordan_fast._engine.job import Job
from jordan_fast._engine.polynomial_lift import PolynomialLift
from jordan_fast._kernels.lanes_ring import LANES
from jordan_fast._linalg.modular.multimodular import lift_images
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.reductions import Residues
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.residue_fields import ResidueField, interpolated
from jordan_fast._operators.sparse.images import IntegerSparse
from jordan_fast._operators.sparse.sequences import Batch, Terms, batches

_SPARE_TERMS = 40  # beyond twice the degree, which show that a recurrence is the final one
_SPARE_PRIMES = 2
_TRIES = 3  # lanes whose factors are pooled, since in a small field each misses some
_MOST_BATCHES = 40  # each misses a given factor at most 3 times in 4
_ALWAYS_ALLOWED = 256  # primes

LaneImage = tuple[ResidueField, Poly]
Images = Generator[list[LaneImage], None, None]  # each list has all the lanes of its primes


def minimal_factors(job: Job, degree: int, seed: int = 0) -> list[Poly]:
    """Guess the distinct factors in characteristic 0, given the minimal polynomial's degree."""
    matrix = IntegerSparse(job.sparse.entries)

    def squarefree_parts(_: Operator, batch: Batch) -> list[Poly]:
        by_lane = batch.by_lane(batch.sequence().terms(2 * degree + 2))
        return [_squarefree_part(batch.recurrence(k, terms)) for k, terms in enumerate(by_lane)]

    def images(conjugates: bool, seed: int) -> Images:
        source = batches(matrix, matrix.fingerprint + seed, conjugates=conjugates)
        job.report("eigenvalues", 0, None)
        with job.pool.imap(squarefree_parts, source) as results:
            for done, (batch, polys) in enumerate(results, 1):
                yield list(zip(batch.lanes, polys, strict=True))
                job.report("eigenvalues", done, None)

    return job.distinct_factors(_lift(matrix, images(True, seed), images(False, seed - 1)))


def least_minimal_degree(job: Job, most: int) -> int:
    """Return a number up to `most` that the minimal polynomial's degree is not below."""
    matrix = IntegerSparse(job.sparse.restricted)  # whose polynomial divides the norm of A's
    batch, r = next(batches(matrix, matrix.fingerprint)), job.field.degree
    terms = batch.by_lane(batch.sequence().terms(2 * r * most))
    return batch.recurrence(0, terms[0]).degree() // r


def minimal_polynomials(entries: Sparse) -> Iterator[Poly]:
    """Yield ever better guesses at the minimal polynomial over a finite field. None is factored."""
    matrix, n = IntegerSparse(entries), entries.width
    guess = entries.field.poly([1])
    for batch in islice(batches(matrix, matrix.fingerprint), _MOST_BATCHES):
        by_lane = _enough_terms(batch, False, guess.degree(), n)
        for recurrence in islice(batch.recurrences(by_lane), _TRIES):
            guess *= recurrence // recurrence.gcd(guess)
            if guess.degree() >= n:
                break
        yield guess


def _enough_terms(batch: Batch, is_perturbed: bool, likely_degree: int, n: int) -> list[Terms]:
    """Return for each lane twice as many terms as its recurrence is long, and a few more."""
    sequence, most = batch.sequence(is_perturbed), 2 * n + _SPARE_TERMS
    count = min(most, 2 * likely_degree + 2 * _SPARE_TERMS)
    by_lane = batch.by_lane(sequence.terms(count))
    while count < most:
        degree = max(batch.recurrence(k, terms).degree() for k, terms in enumerate(by_lane[:2]))
        if 2 * degree + _SPARE_TERMS <= count:
            break
        more = min(2 * count, most - count)
        by_lane = list(map(np.append, by_lane, batch.by_lane(sequence.terms(more))))
        count += more
    return by_lane


class RepeatedFactorSearch:
    """This guesses the repeated factors of a matrix that has large diagonal blocks.

    Making one takes the first batch of sequences, which shows how many repeated `roots` there are.
    """

    def __init__(self, job: Job, seed: int) -> None:
        self._job, self._seed, blocks = job, seed, job.diagonal_blocks
        self._large = IntegerSparse(blocks.large)
        self._minimal: list[LaneImage] = []  # the large blocks' minimal polynomial, in each lane
        self._is_on_bits = (job.field.characteristic, job.field.degree) == (2, 1)
        self._tries = 1 if self._is_on_bits else _TRIES  # a batch of bits pools its own lanes
        self._longest = 0  # recurrence so far, which tells later batches how many terms to take
        self._images = self._repeated_parts(True, seed)
        self._first = next(self._images)
        _, first_part = self._first[0]
        in_small_blocks = [factor for factor, power in blocks.factors if power > 1]
        self.roots = len(in_small_blocks) + first_part.degree()

    def factors(self) -> list[Poly]:
        """Return the factors. Some may come twice, and a few may be missing or not repeated."""
        if self._large.field.characteristic:
            parts = [part for ((_, part),) in islice(self._from_the_first(), self._tries)]
            product = _squarefree_part(math.prod(parts[1:], start=parts[0]))
        else:
            rational = self._repeated_parts(False, self._seed - 1)
            product = _lift(self._large, self._from_the_first(), rational)
        self._images.close()
        small = self._job.diagonal_blocks.factors
        in_small = [f for f, power in small if power > 1]
        in_both = [f for f, power in small if power == 1 and self._may_divide_large(f)]
        return in_small + self._job.distinct_factors(product) + in_both

    def _from_the_first(self) -> Images:
        yield self._first
        yield from self._images

    def _repeated_parts(self, conjugates: bool, seed: int) -> Images:
        """Yield the product of the large blocks' repeated factors, for one prime at a time."""
        job, large, field = self._job, self._large, self._large.field
        lanes_of_a_prime = field.degree if conjugates and not field.characteristic else 1
        # A batch serves one thread, so each of the two sequences has its own.
        seed += large.fingerprint
        twins = [batches(large, seed, conjugates=conjugates) for _ in range(2)]
        for done, (batch, twin) in enumerate(zip(*twins, strict=True)):
            job.report("eigenvalues", done, None)
            by_lane = zip(batch.lanes, *self._recurrences(batch, twin), strict=False)
            while of_one_prime := list(islice(by_lane, lanes_of_a_prime)):
                parts = []
                for lane, plain, perturbed in of_one_prime:
                    self._minimal.append((lane, plain))
                    self._longest = max(self._longest, plain.degree(), perturbed.degree())
                    long_chains, several_chains = (
                        plain.gcd(plain.derivative()),
                        plain.gcd(perturbed),
                    )
                    parts.append((lane, _squarefree_part(long_chains * several_chains)))
                yield parts

    def _recurrences(self, batch: Batch, twin: Batch) -> tuple[Iterable[Poly], Iterable[Poly]]:
        """Return those of the large blocks, and those of their perturbation, lane by lane."""
        if self._is_on_bits:
            (plain,) = batch.recurrences(self._terms(self._job.sparse, (batch, False)))
            if plain.degree() == self._large.matrix.width:  # as in a generator of random bits
                return [plain], [plain**0]  # no factor has several chains
            return [plain], twin.recurrences(self._terms(self._job.sparse, (twin, True)))
        with self._job.pool.imap(self._terms, [(batch, False), (twin, True)]) as results:
            (_, plain_terms), (_, perturbed_terms) = results
        return batch.recurrences(plain_terms), batch.recurrences(perturbed_terms)

    def _terms(self, _: Operator, task: tuple[Batch, bool]) -> list[Terms]:
        batch, is_perturbed = task
        return _enough_terms(batch, is_perturbed, self._longest, self._large.matrix.width)

    def _may_divide_large(self, factor: Poly) -> bool:
        """Tell whether a factor divides the large blocks' minimal polynomial in a recent lane."""
        for lane, minimal in self._minimal[-self._tries :]:
            with suppress(ZeroDivisionError):  # its denominator vanishes there
                (image,) = lane.images([factor], self._large.denominator)
                if (minimal % image).degree() < 0:
                    return True
        return False


def _squarefree_part(monic: Poly) -> Poly:
    """Return the squarefree part. python-flint's `radical` drops multiplicities that p divides."""
    parts = monic.factor_squarefree()[1]  # type: ignore[attr-defined]
    return math.prod((part for part, _ in parts), start=monic**0)


def _lift(matrix: IntegerSparse, with_conjugates: Images, without: Images) -> Poly:
    """Return the polynomial for A that has these images for D A.

    Bad luck may raise its degree or lower it, so each degree has a lift, and the first to settle
    wins.
    """
    poly = lift_images(
        _by_degree(matrix, with_conjugates, without),
        lambda _: PolynomialLift(matrix.field, matrix.denominator, _SPARE_PRIMES),
        is_ranked=False,
    )
    if poly is None:
        raise ProofError.of_a_fault("the factors do not settle")
    return poly


def _by_degree(
    matrix: IntegerSparse, with_conjugates: Images, without: Images
) -> Iterator[list[tuple[int, int, Residues]]]:
    """Yield the residues of the coefficients for distinct primes, with their count as the shape.

    A real spectrum makes the polynomial rational. Once a batch has shown that, one embedding for
    each prime is enough, and the images come from the second source.
    """
    seen: set[int] = set()
    r = matrix.field.degree
    for source in (with_conjugates, without):
        with closing(source):
            for lanes in source:
                images = [(p, residues) for p, residues in interpolated(lanes) if p not in seen]
                seen.update(p for p, _ in images)
                yield [(p, len(residues), residues) for p, residues in images]
                if len(seen) > _ALWAYS_ALLOWED and len(seen) > _most_primes(matrix):
                    return
                if source is with_conjugates and r > 1 and images and len(seen) >= LANES // r:
                    if not any(residues.reshape(-1, r)[:, 1:].any() for _, residues in images):
                        break


def _most_primes(matrix: IntegerSparse) -> float:
    """Return far more primes than any factor of the polynomial needs, by Hadamard's bound."""
    n, r = matrix.matrix.width, matrix.field.degree
    height = max(map(abs, matrix.field.defining_polynomial)).bit_length()
    root_bits = matrix.sizes.max(initial=0) + n.bit_length()
    return float(_ALWAYS_ALLOWED + (n * (root_bits + 1) + 2 * r * r * (height + r)) / 4)
