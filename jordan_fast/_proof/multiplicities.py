"""Prove that independent chains are all that their factors have, by the polynomial modulo p.

Take out the factors as often as they were found. If one still divided the rest, or the rest had a
repeated factor, that would hold modulo every prime as well. Nothing here finds another eigenvalue.
"""

from __future__ import annotations

import math
from contextlib import suppress
from itertools import islice

from jordan_fast._linalg.field import Factors
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.operator import CoordinateOperator
from jordan_fast._proof.candidate import Question
from jordan_fast._proof.parametric import exact_factors
from jordan_fast._proof.request import Request, Which
from jordan_fast._runtime.errors import Refuted

_PRIMES = 4


def check_complete(question: Question, found: Factors) -> None:
    """Raise Refuted unless the wanted factors have just these multiplicities."""
    factors = [factor for factor, _ in found]
    factors += [factor for factor in question.request.given or () if factor not in factors]
    question.irreducibles.check_coprime(factors)
    if isinstance(matrix := question.dense, CoordinateOperator):
        is_complete = _is_complete_modulo_a_prime(matrix, question.request, factors, found)
    else:
        every = exact_factors(question)
        question.field.confirm_distinct_roots([*factors, *(factor for factor, _ in every)])
        is_complete = all(pair in found for pair in every if question.request.selects(*pair))
    if not is_complete:
        raise Refuted("a chain is missing or too short, by the characteristic polynomial")


def _is_complete_modulo_a_prime(
    matrix: CoordinateOperator, request: Request, factors: list[Poly], found: Factors
) -> bool:
    for charpoly, residues in islice(matrix.charpoly_images(), _PRIMES):
        with suppress(ZeroDivisionError):
            own = residues.images(factors, matrix.denominator)
            powers = (image**power for image, (_, power) in zip(own, found, strict=False))
            rest = charpoly // math.prod(powers, start=charpoly**0)
            is_rest_right = request.factors is not Which.REPEATED or is_squarefree(rest)
            if is_rest_right and all((rest % image).degree() >= 0 for image in own):
                return True
    return False


def is_squarefree(poly: Poly) -> bool:
    return poly.gcd(poly.derivative()).degree() == 0
