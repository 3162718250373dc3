"""The signs of real constants such as pi - 3 or log(2), and the real roots that they decide.

A constant that is not zero has a ball without zero at some precision. One that only looks so, such
as log(4) - 2 log(2), never has, and is refused.
"""

from __future__ import annotations

import random
from itertools import pairwise, takewhile

from jordan_fast._domains.functions.confirmation import Undecided
from jordan_fast._domains.functions.elements import RationalFunction, coefficients_of
from jordan_fast._expressions import roots, tree
from jordan_fast._expressions.balls import MOST_BITS, enclose
from jordan_fast._expressions.precise import acb
from jordan_fast._expressions.writing import to_text
from jordan_fast._linalg.types import Poly
from jordan_fast._runtime.errors import excerpt

_REAL_POINTS = 400  # at which a formula is tried, before it is taken to be nowhere real


def has_parameters(value: RationalFunction) -> bool:
    return bool(tree.names_in(value._node()))


def sign(constant: RationalFunction) -> int:
    """Return 1 or -1 for a real constant that is not zero, or raise Undecided."""
    node = constant._node()
    for bits in takewhile(lambda bits: bits <= MOST_BITS, roots.precisions()):
        ball = enclose(node, {}, bits).real
        if not ball.contains(0):
            return 1 if ball > 0 else -1
    raise Undecided(
        f"{excerpt(str(constant))} cannot be told from zero, and its sign is needed; "
        "write the entries with fewer functions, as sympy.simplify may"
    )


def has_only_real_roots(monic: Poly) -> bool:
    """Tell whether all the roots of a squarefree polynomial of real constants are real.

    By Sturm's theorem they are, just if the degrees in its sequence of negated remainders fall by
    one at each step, and every leading coefficient is positive.
    """
    sequence = [monic, monic.derivative()]
    while sequence[-1].degree() > 0:
        sequence.append(-(sequence[-2] % sequence[-1]))
    if any(upper.degree() != lower.degree() + 1 for upper, lower in pairwise(sequence)):
        return False
    return all(sign(coefficients_of(poly)[-1]) > 0 for poly in sequence)


def is_never_real(formula: tree.Node) -> bool:
    """Tell whether a formula is off the real line at every real point that we try.

    sqrt(1 - a^2) is real on a range, and sqrt(-1 - a^2) nowhere.
    """
    names = sorted(tree.names_in(formula), key=to_text)
    source = random.Random(0)
    for _ in range(_REAL_POINTS):
        octaves = source.choice((2, 8, 40))  # ranges lie near 1 more often than far from it
        point = {
            name: acb(source.choice((-1, 1)) * 2 ** source.uniform(-octaves, octaves))
            for name in names
        }
        value = enclose(formula, point, 64)
        if value.is_finite() and value.imag.contains(0):
            return False
    return True
