"""The signs of real constants such as pi - 3 or log(2), and the real roots that they decide.

A constant that is not zero has a ball without zero at some precision. One that only looks so, such
as log(4) - 2 log(2), never has, and is refused.
"""

from __future__ import annotations

from itertools import pairwise, takewhile

from jordan_fast._domains.functions.confirmation import Undecided
from jordan_fast._domains.functions.elements import RationalFunction, coefficients_of
from jordan_fast._expressions import roots, tree
from jordan_fast._expressions.balls import MOST_BITS, enclose
from jordan_fast._linalg.types import Poly
from jordan_fast._runtime.errors import excerpt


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
