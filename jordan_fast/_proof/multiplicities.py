"""Independent chains are all that their factors have, if the characteristic polynomial says so.

Divide the polynomial by each factor, as often as its chains account for. If a factor still divides
the rest, it lacks a chain; and if the rest has a repeated root, a repeated factor was overlooked.
Either would hold modulo every prime, so one prime at which neither does is a proof.

For example, one chain of size 2 for x is complete if the polynomial is x^2 (x^2 + x + 3) modulo 7.
Nothing here finds the other eigenvalues.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from jordan_fast._linalg.field import Factors
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.operator import CoordinateOperator
from jordan_fast._proof.determinants import check_charpoly
from jordan_fast._proof.factors import divides, is_squarefree
from jordan_fast._proof.krylov import KrylovPolynomials
from jordan_fast._proof.question import Question
from jordan_fast._proof.request import Which
from jordan_fast._runtime.errors import Refuted

_PRIMES = 4  # that may all be unlucky before a claim is given up

Blocks = Sequence[tuple[Poly, Sequence[int]]]  # each factor with its sizes, descending


class ExactFactors(NamedTuple):
    """With parameters, the evidence is the whole polynomial: its factors, as yet unchecked."""

    factors: Factors


# Otherwise it is the polynomial modulo one prime after another. Those are drawn only as needed.
CharpolyEvidence = Iterable[KrylovPolynomials] | ExactFactors


def reduced_factors(
    question: Question, evidence: Iterable[KrylovPolynomials], factors: Sequence[Poly]
) -> Iterable[tuple[KrylovPolynomials, list[Poly]]]:
    """Yield the polynomials of B = D A modulo a few primes, each with the factors' images for B."""
    matrix = question.dense
    assert isinstance(matrix, CoordinateOperator)
    for krylov in islice(evidence, _PRIMES):
        with suppress(ZeroDivisionError):
            yield krylov, krylov.residues.images(factors, matrix.denominator)


def check_complete(question: Question, multiplicities: Factors, evidence: CharpolyEvidence) -> None:
    """Raise Refuted unless the wanted factors have just these multiplicities.

    A given factor that is not listed must not be an eigenvalue's at all.
    """
    listed = [factor for factor, _ in multiplicities]
    absent = [(factor, 0) for factor in question.request.given or () if factor not in listed]
    claim = [*multiplicities, *absent]
    question.irreducibles.check_coprime([factor for factor, _ in claim])
    if isinstance(evidence, ExactFactors):
        is_complete = _is_complete_exactly(question, claim, evidence.factors)
    else:
        is_complete = _is_complete_modulo_a_prime(question, claim, evidence)
    if not is_complete:
        raise Refuted("a chain is missing or too short, by the characteristic polynomial")


def _is_complete_exactly(question: Question, claim: Factors, factors: Factors) -> bool:
    question.irreducibles.check_coprime([factor for factor, _ in factors])
    check_charpoly(question, factors)
    question.field.confirm_distinct_roots([factor for factor, _ in (*claim, *factors)])
    return all(pair in claim for pair in factors if question.request.selects(*pair))


def _is_complete_modulo_a_prime(
    question: Question, claim: Factors, evidence: Iterable[KrylovPolynomials]
) -> bool:
    wanted = question.request.factors
    for krylov, images in reduced_factors(question, evidence, [factor for factor, _ in claim]):
        rest = _cofactor(krylov.charpoly, images, [power for _, power in claim])
        if rest is None or (wanted is Which.ALL and rest.degree() > 0):
            continue
        if wanted is not Which.REPEATED or is_squarefree(rest):
            return True
    return False


def check_sizes(question: Question, blocks: Blocks, evidence: Iterable[KrylovPolynomials]) -> None:
    """Guard proved sizes, whose chains a kernel followed but did not keep for an audit.

    Modulo all but a few primes, and from all but a few start vectors, the m_i are the invariant
    factors: m_1 holds each factor to the power of its largest block, m_2 of its second, and so on.
    """
    for krylov, images in reduced_factors(question, evidence, [factor for factor, _ in blocks]):
        if _shows_sizes(krylov, images, [sizes for _, sizes in blocks]):
            return
    raise Refuted("the Krylov sequences show other block sizes")


def _shows_sizes(
    krylov: KrylovPolynomials, images: Sequence[Poly], sizes: Sequence[Sequence[int]]
) -> bool:
    # If each m_i has at least its share, and their product has no more, then each has just that.
    if _cofactor(krylov.charpoly, images, list(map(sum, sizes))) is None:
        return False
    return has_shares(krylov, images, sizes)


def has_shares(
    krylov: KrylovPolynomials, images: Sequence[Poly], sizes: Sequence[Sequence[int]]
) -> bool:
    """Tell whether each m_i is a multiple of every factor to the power of its i-th size."""
    count = max(map(len, sizes), default=0)
    if count > len(krylov.polynomials):
        return False
    one, factors = krylov.charpoly**0, list(zip(images, sizes, strict=True))
    for i, polynomial in enumerate(krylov.polynomials[:count]):
        factors = [(image, blocks) for image, blocks in factors if i < len(blocks)]
        share = math.prod((image ** blocks[i] for image, blocks in factors), start=one)
        if not divides(share, polynomial):
            return False
    return True


def _cofactor(poly: Poly, factors: Sequence[Poly], powers: Sequence[int]) -> Poly | None:
    """Return a polynomial over these powers of the factors; None unless it has just those."""
    pairs = zip(factors, powers, strict=True)
    rest, remainder = divmod(poly, math.prod((f**power for f, power in pairs), start=poly**0))
    if remainder.degree() >= 0 or any(divides(factor, rest) for factor in factors):
        return None
    return rest
