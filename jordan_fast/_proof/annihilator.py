"""Prove block sizes with no generator, from a polynomial m that annihilates a few vectors.

Let the first Krylov sequences modulo a prime start from the integer vectors w_1, w_2, ..., and let
m(A) w_i = 0 exactly. In the space that the first j generate, a factor f then has at most j blocks,
none longer than f's power e in m. Ranks can only fall modulo a prime, so that space has at least
the dimension that the sequences show. If they show e, e, ..., e and then one shorter size, that
leaves just those blocks. Other factors are asked about by themselves, and all must add up to n.
"""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from typing import cast

import numpy as np
from flint import fmpz_mat

from jordan_fast._kernels import conversion
from jordan_fast._linalg.arithmetic import with_scaled_roots
from jordan_fast._linalg.chains import Chain, in_block_order, starts_of
from jordan_fast._linalg.modular.bounds import MARGIN, size_bits
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.reductions import Reduction
from jordan_fast._operators.dense.scaled import ScaledOperator
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.residue_fields import Embedded
from jordan_fast._operators.sparse.images import IntegerSparse
from jordan_fast._operators.sparse.sequences import Batch, batches
from jordan_fast._proof.candidate import Answer, Candidate, Question
from jordan_fast._proof.multiplicities import is_squarefree
from jordan_fast._proof.request import Request, Want
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.pool import Pending

Blocks = list[tuple[Poly, tuple[int, ...]]]  # each factor with its sizes, descending

_PRIMES = 3
_GUESS_BITS = 64  # three primes


def is_generic(sizes: Sequence[int]) -> bool:
    """Tell whether all the blocks but the last are as long as the longest."""
    return all(size == sizes[0] for size in sizes[:-1]) and 0 < sizes[-1] <= sizes[0]


class Annihilator(Candidate):
    """This candidate has all the blocks. Those of the `implicit` factors get no generator."""

    def __init__(self, blocks: Blocks, implicit: Sequence[bool]) -> None:
        self._blocks, self._implicit = blocks, implicit

    def prove(self, question: Question) -> Answer:
        pairs = list(zip(self._blocks, self._implicit, strict=True))
        own = [block for block, is_implicit in pairs if is_implicit]
        question.irreducibles.check_coprime([factor for factor, _ in self._blocks])
        if not all(is_generic(sizes) for _, sizes in own):
            raise Refuted("such blocks need their generators")
        chains = [Chain(factor, size) for factor, sizes in own for size in sizes]
        # The pool works on these while the other factors are asked about.
        jobs = self._annihilations(question, self._starts(question, own)) if own else []
        try:
            if others := tuple(factor for (factor, _), is_implicit in pairs if not is_implicit):
                request = Request(Want.SIZES, others, question.request.certify)
                chains += question.ask(request, [(f, sum(k)) for f, k in self._blocks]).chains
            if starts_of(chains)[-1] != question.n:
                raise Refuted("the blocks do not have n columns")
            for done, job in enumerate(jobs, 1):
                if not job.result():
                    raise Refuted("the polynomial does not annihilate a start vector")
                question.report("proof", done, len(jobs))
        finally:
            for job in jobs:
                job.cancel()
        return Answer(in_block_order(question.field, chains))

    def _starts(self, question: Question, own: Blocks) -> list[fmpz_mat]:
        """Return the start vectors of Krylov sequences that show these blocks."""
        matrix, count = cast(ScaledOperator, question.dense), max(len(sizes) for _, sizes in own)
        for found, residues in islice(matrix.embedded_reductions(), _PRIMES):
            with suppress(ZeroDivisionError):
                if self._are_shown(matrix, found, residues, count):
                    starts = (found.of_first_form(found.forms[0].start(i)) for i in range(count))
                    return [conversion.from_array(start[None]) for start in starts]
        raise Refuted("the Krylov sequences do not show these blocks")

    def _are_shown(
        self, matrix: ScaledOperator, found: Reduction, residues: Embedded, count: int
    ) -> bool:
        images = residues.images([factor for factor, _ in self._blocks], matrix.denominator)
        one, polynomials = images[0] ** 0, found.forms[0].own_polynomials()
        if len(polynomials) < count or not is_squarefree(math.prod(images, start=one)):
            return False
        triples = zip(images, self._blocks, self._implicit, strict=True)
        own = [(image, sizes) for image, (_, sizes), is_implicit in triples if is_implicit]
        for i, row in enumerate(polynomials[:count]):
            shown = math.prod((f ** sizes[i] for f, sizes in own if i < len(sizes)), start=one)
            own_polynomial = cast(Poly, residues.poly(found.of_first_form(row)))
            if (own_polynomial % shown).degree() >= 0:
                return False
        return True

    def _annihilations(self, question: Question, starts: list[fmpz_mat]) -> list[Pending[bool]]:
        """Start to check m(B) w = 0 modulo primes whose product exceeds it, or random ones."""
        field, pool = question.sparse.field, question.pool
        matrix = IntegerSparse(question.sparse.entries.transpose())
        minimal = field.product_of_powers((f, sizes[0]) for f, sizes in self._blocks)
        lower, below = field.integer_coordinates(
            with_scaled_roots(minimal, matrix.denominator)[:-1]
        )
        needed, seed = _bits_of_the_image(matrix, lower, below, starts), matrix.fingerprint
        if not question.request.certify:
            needed, seed = _GUESS_BITS, random.SystemRandom().getrandbits(40)
        covered, enough = 0.0, []
        for batch in batches(matrix, seed, below):
            enough.append(batch)
            covered += sum(map(math.log2, {cast(Embedded, lane).prime for lane in batch.lanes}))
            if covered > needed:
                return [pool.submit(_annihilates, each, lower, below, starts) for each in enough]
        raise Refuted("the primes do not reach the bound on m(A) w")


def _annihilates(
    _: Operator, batch: Batch, lower: fmpz_mat, below: int, starts: list[fmpz_mat]
) -> bool:
    sequence, coefficients = batch.sequence(), batch.vector(lower, below)
    return all(sequence.annihilates(coefficients, batch.vector(start)) for start in starts)


def _bits_of_the_image(
    transposed: IntegerSparse, lower: fmpz_mat, below: int, starts: list[fmpz_mat]
) -> float:
    """Bound the conjugates of the entries of `below` times m(B) w, which are algebraic integers."""
    pattern, modulus = transposed.matrix, transposed.field.defining_polynomial
    norms = []
    for lines in (pattern.rows, pattern.columns):
        sums = np.zeros(pattern.width)
        sums[lines] = -np.inf
        np.logaddexp2.at(sums, lines, transposed.sizes)
        norms.append(sums.max())
    # The greatest sum of a column or of a row bounds the growth of a norm of w, which is n |w|.
    sizes = np.append(size_bits(modulus, lower), math.log2(below))
    terms = np.logaddexp2.reduce(sizes + min(norms) * np.arange(len(sizes)))
    start = max(size_bits(modulus, each).max() for each in starts) + math.log2(pattern.width)
    return float(terms + start) * MARGIN + 2
