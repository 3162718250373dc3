"""The simple part is what is left of the polynomial, once some factors have all their chains.

Small diagonal blocks give their factors exactly. Let g be the part in the large ones, whose degree
d is known from the number of chains. Any divisor of their characteristic polynomial that has degree
d, and is coprime to the known factors, is g. So a squarefree one shows that every other eigenvalue
is simple, and also that no known factor lacks a chain, since g would then hold that factor.

The evidence for such a divisor is a recurrence of Wiedemann's, modulo any prime: see `recurrences`.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from jordan_fast._linalg.field import Factors, merged
from jordan_fast._linalg.primary import PrimaryComponent
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.residue_fields import ResidueField
from jordan_fast._operators.sparse.images import IntegerSparse
from jordan_fast._proof.factors import is_squarefree
from jordan_fast._proof.question import Question
from jordan_fast._proof.recurrences import Recurrence, RecurrenceChecker
from jordan_fast._runtime.errors import Refuted

_SHORT_RECURRENCES = 64  # that may come in a row; even over GF(2), 1e-8 of factors escape them all
_PRIMES = 3  # modulo all of which two roots may meet by bad luck


class SimplePart(NamedTuple):
    """What is left to be shown simple."""

    small: Factors  # the simple factors of the small diagonal blocks
    large: IntegerSparse  # the other blocks
    degree: int  # of g
    known: Sequence[PrimaryComponent]  # the factors that have chains
    known_in_large: list[PrimaryComponent]  # those that the small blocks do not account for


class Image(NamedTuple):
    """The checked polynomial g of B = D A, over one residue field."""

    residues: ResidueField
    polynomial: Poly


def simple_part(question: Question, components: Sequence[PrimaryComponent]) -> SimplePart:
    """Take proved chains out of the diagonal blocks. No small block may keep a repeated factor."""
    blocks, known = question.diagonal_blocks, [component.factor for component in components]
    # A negative power is what the large blocks must supply.
    left = merged(
        question.field, blocks.factors + [(c.factor, -c.multiplicity) for c in components]
    )
    small = [(factor, power) for factor, power in left if power > 0]
    if any(power > 1 or factor in known for factor, power in small):
        raise Refuted("a repeated eigenvalue was missed in a small diagonal block")
    owed = [(factor, -power) for factor, power in left if power < 0]
    degree = blocks.large.width - sum(factor.degree() * power for factor, power in owed)
    in_large = [factor for factor, _ in owed]
    known_in_large = [component for component in components if component.factor in in_large]
    return SimplePart(small, IntegerSparse(blocks.large), degree, components, known_in_large)


def squarefree_image(
    part: SimplePart, checker: RecurrenceChecker, recurrences: Iterable[Recurrence]
) -> Image:
    """Return g over a residue field in which it is squarefree, and coprime to all other factors."""
    others = [factor for factor, _ in part.small] + [component.factor for component in part.known]
    for tries, image in enumerate(_images(part, checker, recurrences), 1):
        with suppress(ZeroDivisionError):
            factors, g = image.residues.images(others, part.large.denominator), image.polynomial
            if is_squarefree(g) and all(g.gcd(factor).degree() == 0 for factor in factors):
                return image
        if tries == _PRIMES or part.large.field.characteristic:
            raise Refuted("a repeated eigenvalue was missed, since the rest is not squarefree")
    raise Refuted("a repeated eigenvalue was missed, since the recurrences stay short")


def _images(
    part: SimplePart, checker: RecurrenceChecker, recurrences: Iterable[Recurrence]
) -> Iterable[Image]:
    """Yield certified divisors of full degree, until too many recurrences in a row fall short."""
    field, failures = part.large.field, 0
    # Over a small field each recurrence misses something, but all are in one field and add up.
    shown = field.poly([1]) if field.characteristic else None
    for claim in recurrences:
        divisor = claim.polynomial
        if shown is None:
            is_news = divisor.degree() == part.degree
        else:
            divisor *= shown // shown.gcd(divisor)
            is_news = divisor.degree() > shown.degree()
        if is_news and checker.divides_charpoly(claim):
            if divisor.degree() == part.degree:
                failures = 0
                yield Image(claim.residues, divisor)
                continue
            shown = divisor
        failures += 1
        if failures > _SHORT_RECURRENCES:
            return


def check_exact_factors(part: SimplePart, image: Image, factors: Factors) -> None:
    """Guard the exact g, which other primes have given, by its checked image."""
    reduced = image.residues.images([factor for factor, _ in factors], part.large.denominator)
    is_simple = all(power == 1 for _, power in factors)
    if not is_simple or math.prod(reduced, start=image.polynomial**0) != image.polynomial:
        raise Refuted("the simple factors differ from their recurrence modulo a prime")
