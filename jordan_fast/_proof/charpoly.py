"""The exact characteristic polynomial gives most block sizes, with no generator.

A simple factor has one block. So has a repeated factor that has one block modulo a prime, or at one
value of the parameters, since ranks can only fall there and blocks can only split. The claim must
bring a proved answer for each other factor.

For example, let the polynomial be x^2 (x - 1)^2 (x - 5), and let the Krylov sequences modulo a
prime have m_1 = x^2 (x - 1) (x - 5) and m_2 = x - 1. The first sequence exhausts x and x - 5, which
have one block each. Only x - 1 needs generators.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._linalg.chains import Chain, by_factor, in_block_order
from jordan_fast._linalg.field import Factors
from jordan_fast._linalg.types import Poly
from jordan_fast._proof.determinants import check_charpoly
from jordan_fast._proof.krylov import KrylovPolynomials
from jordan_fast._proof.multiplicities import reduced_factors
from jordan_fast._proof.question import Answer, Question
from jordan_fast._proof.ranks import has_rank
from jordan_fast._proof.specialization import Specialization, holds_at_a_point
from jordan_fast._runtime.errors import Refuted


def prove_by_krylov_form(
    question: Question, factors: Factors, proved: Answer, evidence: Iterable[KrylovPolynomials]
) -> Answer:
    """Return all the blocks, given the factors of the polynomial and the blocks of some of them.

    Over Q or a number field, the evidence must be from primes that the polynomial is not from.
    """
    single = _factors_with_one_block(question, factors, proved)
    if single:  # otherwise the proved blocks have n columns, and no polynomial is needed
        _check_by_krylov_form(question, factors, single, evidence)
    return _with_single_blocks(question, single, proved)


def prove_by_determinant(question: Question, factors: Factors, proved: Answer) -> Answer:
    """Do the same for a matrix with parameters, or for a small one over Q."""
    single = _factors_with_one_block(question, factors, proved)
    check_charpoly(question, factors)
    for factor, power in single:
        if power > 1 and not has_one_block(question, factor):
            raise Refuted("a repeated factor may have several blocks")
    return _with_single_blocks(question, single, proved)


def prove_repeated_chains(question: Question, factors: Factors, proved: Answer) -> Answer:
    """Return proved chains, if the polynomial shows that they are of every repeated factor."""
    single = _factors_with_one_block(question, factors, proved)
    check_charpoly(question, factors)
    if any(power > 1 for _, power in single):
        raise Refuted("a repeated factor has no chains")
    return proved


def has_one_block(question: Question, factor: Poly) -> bool:
    """Tell whether A - t I has rank n - 1 at a point, for a factor x - t with parameters."""
    field = question.field
    # A rank at a point says nothing of generators that may hide a relation.
    if not isinstance(field, FunctionField) or field.opaque_generators or factor.degree() > 1:
        return False

    def test(at: Specialization) -> bool:
        shifted, _ = at.operator(question.sparse).shifted(at.poly(factor))
        return has_rank(shifted, question.n - 1)

    return holds_at_a_point(field, test)


def _factors_with_one_block(question: Question, factors: Factors, proved: Answer) -> Factors:
    """Return the factors that have no proved blocks, once the two lists are seen to fit."""
    question.irreducibles.check_coprime([factor for factor, _ in factors])
    chains = proved.chains
    settled = [(f, sum(chains[c].size for c in indices)) for f, indices in by_factor(chains)]
    single = [pair for pair in factors if pair not in settled]
    has_degree_n = sum(factor.degree() * power for factor, power in factors) == question.n
    if not has_degree_n or len(single) + len(settled) != len(factors):
        raise Refuted("the blocks do not fit the characteristic polynomial")
    return single


def _check_by_krylov_form(
    question: Question, factors: Factors, single: Factors, evidence: Iterable[KrylovPolynomials]
) -> None:
    is_long = [power > 1 and (factor, power) in single for factor, power in factors]
    for krylov, images in reduced_factors(question, evidence, [factor for factor, _ in factors]):
        powers = (image**power for image, (_, power) in zip(images, factors, strict=True))
        if math.prod(powers, start=krylov.charpoly**0) != krylov.charpoly:
            raise Refuted("the factors differ from the characteristic polynomial modulo a prime")
        long_images = [image for image, wanted in zip(images, is_long, strict=True) if wanted]
        later = krylov.charpoly // krylov.polynomials[0]
        if all(is_exhausted(later, long_images)):
            return
    raise Refuted("a repeated factor may have several blocks, by the Krylov sequences")


def is_exhausted(later: Poly, factors: Sequence[Poly]) -> list[bool]:
    """Tell for each factor whether it lies in m_1 alone, given the product of the later m_i."""
    return [factor.gcd(later).degree() == 0 for factor in factors]


def _with_single_blocks(question: Question, single: Factors, proved: Answer) -> Answer:
    chains = [Chain(factor, power) for factor, power in single]
    return Answer(in_block_order(question.field, chains + proved.chains))
