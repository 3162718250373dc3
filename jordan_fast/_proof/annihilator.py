"""Block sizes are proved with no generator, by a polynomial m that annihilates a few vectors.

Let the first Krylov sequences modulo a prime start from the integer vectors w_1, w_2, ..., and let
m(A) w_i = 0 exactly. In the space that the first j generate, a factor f then has at most j blocks,
none longer than f's power e in m. Ranks can only fall modulo a prime, so that space has at least
the dimension that the sequences show. If they show e, e, ..., e and then one shorter size, that
leaves just those blocks. The other factors need proofs of their own, and all must add up to n.

For example, let n = 5 and m = x^2, and let the sequences have the lengths 2, 2 and 1. Two vectors
generate 4 dimensions, with at most two blocks of at most 2: so those are 2, 2. The third adds 1.

A kernel says whether m(A) w = 0. To guard its word, it must also give z = q(A) w modulo one random
prime, where m = (x - r) q + m(r) for a random r. NumPy then checks that (A - r) z = -m(r) w. If
m(A) w is not zero, only a solve with A - r could give such a z, and the kernel does no solve.
"""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import compress
from typing import NamedTuple

import numpy as np
from flint import fmpz_mat, nmod_poly

from jordan_fast._linalg.arithmetic import with_scaled_roots
from jordan_fast._linalg.chains import Chain, in_block_order, starts_of
from jordan_fast._linalg.modular.bounds import MARGIN, size_bits
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.residue_fields import Embedded
from jordan_fast._operators.sparse.images import IntegerSparse
from jordan_fast._operators.sparse.sequences import RingBatch, split_batches
from jordan_fast._proof.factors import is_squarefree
from jordan_fast._proof.freivalds import random_residues, reduced_array
from jordan_fast._proof.krylov import KrylovPolynomials
from jordan_fast._proof.multiplicities import Blocks, has_shares, reduced_factors
from jordan_fast._proof.question import Answer, Question
from jordan_fast._proof.recurrences import embedded_image
from jordan_fast._runtime.errors import Refuted

_UNPROVED_BITS = 64  # of consecutive primes from a random start, for a request without proof


def is_generic(sizes: Sequence[int]) -> bool:
    """Tell whether all the blocks but the last are as long as the longest."""
    return all(size == sizes[0] for size in sizes[:-1]) and 0 < sizes[-1] <= sizes[0]


class Annihilation(NamedTuple):
    """A proof whose products are under way, and which waits for the blocks of the other factors."""

    question: Question
    blocks: Blocks  # of the factors that go without generators
    batch_count: int
    verdicts: Iterator[tuple[RingBatch, bool]]  # whether m(B) w = 0, in each batch of primes
    guard: Callable[[], None] | None = None  # which checks the kernel that gave the verdicts

    def conclude(self, others: Answer) -> Answer:
        """Return all the blocks, or raise Refuted."""
        question = self.question
        chains = [Chain(factor, size) for factor, sizes in self.blocks for size in sizes]
        factors = [factor for factor, _ in self.blocks]
        is_shared = any(chain.factor in factors for chain in others.chains)
        if is_shared or starts_of(chains + others.chains)[-1] != question.n:
            raise Refuted("the blocks do not have n columns")
        for done, (_, is_zero) in enumerate(self.verdicts, 1):
            if not is_zero:
                raise Refuted("the polynomial does not annihilate a start vector")
            question.report("proof", done, self.batch_count)
        if self.guard is not None:
            self.guard()
        return Answer(in_block_order(question.field, chains + others.chains))


@contextmanager
def annihilation(
    question: Question,
    blocks: Blocks,
    is_implicit: Sequence[bool],
    evidence: Iterable[KrylovPolynomials],
) -> Iterator[Annihilation]:
    """Start the proof that the factors marked as implicit have these blocks.

    `blocks` lists every factor, and so gives m. The pool works while the caller proves the rest.
    """
    question.irreducibles.check_coprime([factor for factor, _ in blocks])
    implicit = list(compress(blocks, is_implicit))
    if not all(is_generic(sizes) for _, sizes in implicit):
        raise Refuted("such blocks need their generators")
    if not implicit:
        yield Annihilation(question, [], 0, iter(()))
        return
    starts = _start_vectors(question, blocks, is_implicit, evidence)
    # A sequence multiplies by the transpose of the matrix that it is given.
    matrix = IntegerSparse(question.sparse.entries.transpose())
    minimal = matrix.field.product_of_powers((factor, sizes[0]) for factor, sizes in blocks)
    coefficients = with_scaled_roots(minimal, matrix.denominator)  # of m for B = D A
    lower, denominator = matrix.field.integer_coordinates(coefficients[:-1])

    def annihilates(_: Operator, batch: RingBatch) -> bool:
        sequence, residues = batch.sequence(), batch.vector(lower, denominator)
        return all(sequence.annihilates(residues, batch.vector(start)) for start in starts)

    guard = None
    if question.request.certify:
        guard = partial(_check_by_a_quotient, matrix, minimal, denominator, starts)
        bits, seed = _bits_of_the_image(matrix, lower, denominator, starts), matrix.fingerprint
    else:
        bits, seed = _UNPROVED_BITS, random.SystemRandom().getrandbits(40)
    enough = _covering(split_batches(matrix, seed, denominator), bits)
    with question.pool.imap(annihilates, enough, ahead=len(enough)) as verdicts:
        verdicts.start()
        yield Annihilation(question, implicit, len(enough), verdicts, guard)


def _check_by_a_quotient(
    matrix: IntegerSparse, minimal: Poly, denominator: int, starts: list[fmpz_mat]
) -> None:
    """Check (B - r) q(B) w = -m(r) w modulo a random prime, for a random sum w of the starts."""
    field, source = matrix.field, random.SystemRandom()
    batch = next(split_batches(matrix, source.getrandbits(40), denominator))
    lane = batch.lanes[0]
    assert isinstance(lane, Embedded)
    p, (image,) = lane.prime, lane.images([minimal], matrix.denominator)
    assert isinstance(image, nmod_poly)
    while not image(point := source.randrange(p)):
        pass
    quotient = image // nmod_poly([-point, 1], p)
    weights = random_residues(p, len(starts)).tolist()
    start = sum((vector * weight for vector, weight in zip(starts, weights)), starts[0] * 0)
    vector = product = reduced_array([int(c % p) for c in start.entries()[:: field.degree]], p)
    if quotient.degree():
        padding = [0] * (field.degree - 1)
        lower = fmpz_mat([[c for x in quotient.coeffs()[:-1] for c in (int(x), *padding)]])
        sequence = batch.sequence()
        sequence.annihilates(batch.vector(lower), batch.vector(start))  # which leaves q(B) w
        product = reduced_array(batch.by_lane(sequence.vectors()[1])[0], p)
    # The prime has 23 bits, so each product is below 2^46.
    remainder = embedded_image(matrix, lane).left_product(product) - point * product
    if np.any((remainder + int(image(point)) * vector) % p):
        raise Refuted("the kernel does not bear out that the polynomial annihilates its vectors")


def _start_vectors(
    question: Question,
    blocks: Blocks,
    is_implicit: Sequence[bool],
    evidence: Iterable[KrylovPolynomials],
) -> list[fmpz_mat]:
    """Return the start vectors of Krylov sequences that show the implicit blocks.

    Each is one row of integers, with the coordinates of an entry side by side.
    """
    sizes = [sizes for _, sizes in compress(blocks, is_implicit)]
    padding = [0] * (question.field.degree - 1)  # the vectors are rational
    for krylov, images in reduced_factors(question, evidence, [factor for factor, _ in blocks]):
        start = krylov.start
        assert start is not None
        # Factors that meet modulo the prime could lend each other dimensions.
        are_apart = is_squarefree(math.prod(images, start=krylov.charpoly**0))
        if are_apart and has_shares(krylov, list(compress(images, is_implicit)), sizes):
            vectors = map(start, range(max(map(len, sizes))))
            return [fmpz_mat([[c for x in vector for c in (x, *padding)]]) for vector in vectors]
    raise Refuted("the Krylov sequences do not show these blocks")


def _covering(source: Iterable[RingBatch], bits: float) -> list[RingBatch]:
    """Return the first batches, until the product of their primes has more than so many bits."""
    covered, enough = 0.0, []
    for batch in source:
        enough.append(batch)
        primes = {lane.prime for lane in batch.lanes if isinstance(lane, Embedded)}
        covered += sum(map(math.log2, primes))
        if covered > bits:
            return enough
    raise Refuted("the primes do not reach the bound on m(A) w")


def _bits_of_the_image(
    transposed: IntegerSparse, lower: fmpz_mat, denominator: int, starts: list[fmpz_mat]
) -> float:
    """Bound log2 of the conjugates of the entries of `denominator` times m(B) w.

    Those are algebraic integers, so they are zero if a larger number divides them. `lower` has the
    coordinates of the lower coefficients of m, times the denominator.
    """
    pattern, modulus = transposed.matrix, transposed.field.defining_polynomial
    # The greatest sum of a column, or of a row, bounds how much a product by B lengthens a vector.
    norms = []
    for lines in (pattern.rows, pattern.columns):
        sums = np.zeros(pattern.width)
        sums[lines] = -np.inf
        np.logaddexp2.at(sums, lines, transposed.sizes)
        norms.append(sums.max())
    coefficient_bits = np.append(size_bits(modulus, lower), math.log2(denominator))
    growth = np.logaddexp2.reduce(coefficient_bits + min(norms) * np.arange(len(coefficient_bits)))
    # In either norm, w is at most n times as long as its largest entry.
    start_bits = max(size_bits(modulus, start).max() for start in starts) + math.log2(pattern.width)
    return float(growth + start_bits) * MARGIN + 2
