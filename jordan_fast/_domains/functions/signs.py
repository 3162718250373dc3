"""The signs of real constants such as pi - 3 or log(2), and the real roots that they decide.

A constant that is not zero has a ball without zero at some precision. One that only looks so, such
as log(4) - 2 log(2), never has, and is refused.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from itertools import islice, pairwise, takewhile

from flint import fmpq

from jordan_fast._domains.functions.confirmation import Undecided
from jordan_fast._domains.functions.elements import RationalFunction, coefficients_of
from jordan_fast._expressions import roots, tree
from jordan_fast._expressions.balls import MOST_BITS, enclose
from jordan_fast._expressions.precise import acb
from jordan_fast._expressions.writing import to_text
from jordan_fast._linalg.types import Poly
from jordan_fast._runtime.errors import excerpt

_REAL_POINTS = 400  # at which a formula is tried, before it is taken to be nowhere real
_MODERATE_VALUES = (fmpq(373, 1024), fmpq(3889, 1024), fmpq(-2011, 1024))
_BITS = 256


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


def is_somewhere_real(formula: tree.Node, root: tree.Node | None = None) -> bool | None:
    """Tell whether a formula is real at one of the real points that we try; None if balls cannot.

    sqrt(1 - a^2) is real on a range, and sqrt(-1 - a^2) nowhere. The formula may be a real function
    of `root`, a root of a real polynomial. A ball that isolates that and meets the axis is real.
    """
    names = sorted(tree.names_in(formula) | tree.names_in(root or formula), key=to_text)
    # A root's ball is dear, and can be trusted only at points of a moderate size.
    count = _REAL_POINTS if names and root is None else len(_MODERATE_VALUES)
    answer: bool | None = False
    for point in islice(_real_points(names), count):
        value = enclose(formula, point, _BITS)
        if not value.is_finite():
            answer = answer if names and root is None else None
        elif value.imag.is_zero() or (root and enclose(root, point, _BITS).imag.contains(0)):
            return True
        elif value.imag.contains(0):
            answer = None
    return answer


def _real_points(names: list[tree.Node]) -> Iterator[dict[tree.Node, acb]]:
    """Yield exact real values for some names, always the same, the moderate ones first."""
    for value in _MODERATE_VALUES:
        yield {name: acb(value + fmpq(k * k + 37 * k, 4096)) for k, name in enumerate(names)}
    source = random.Random(0)
    while True:
        octaves = source.choice((2, 8, 40))  # ranges lie near 1 more often than far from it
        yield {
            name: acb(source.choice((-1, 1)) * 2 ** source.uniform(-octaves, octaves))
            for name in names
        }
