"""Decide whether an algebraic expression is zero, without building its field.

A ball without zero shows that it is not. By Liouville's inequality, a nonzero algebraic number of
degree at most D and of logarithmic height at most h is at least 2^(-D h) in size. So a ball that
holds zero, and is smaller than that, proves that it is.

For sqrt(2) sqrt(3) - sqrt(6), D is at most 8 and h is a few bits, so 128 bits decide. But D grows
exponentially with the number of roots, and so `formal_zero` is tried first.
"""

from __future__ import annotations

import math
from collections.abc import Callable

from flint import fmpq_poly

from jordan_fast import LimitError
from jordan_fast._expressions import roots
from jordan_fast._expressions.balls import MOST_BITS, enclose
from jordan_fast._expressions.formal_zero import is_formally_zero
from jordan_fast._expressions.precise import arb
from jordan_fast._expressions.tree import Node
from jordan_fast._runtime.errors import pole
from jordan_fast._runtime.limits import MAX_POWER_BITS
from jordan_fast._runtime.time_limits import checkpoint

MinimalPolynomial = Callable[[Node], fmpq_poly]


class Bounds:
    """These are upper bounds on a tree's `degree`, and on its logarithmic `height` in bits.

    `minpoly` is asked about exponents, and about *atoms*: the parts that are no sum, product or
    rational power.
    """

    def __init__(self, node: Node, minpoly: MinimalPolynomial) -> None:
        self._minpoly = minpoly
        # The degree that each radicand or atom adds. Its complex conjugate counts apart.
        self._degrees: dict[tuple[Node, bool], int] = {}
        self.height = self._height(node, is_conjugated=False)
        self.degree = math.prod(self._degrees.values())

    def _adjoin(self, key: Node, is_conjugated: bool, degree: int) -> None:
        # A square root and a cube root of one radicand are both powers of its sixth root.
        earlier = self._degrees.get((key, is_conjugated), 1)
        self._degrees[key, is_conjugated] = math.lcm(earlier, degree)

    def _height(self, node: Node, is_conjugated: bool) -> float:
        """Return a bound on a part's height, and record the degrees of its roots."""
        op, args = node
        if op == "number":
            return float(args[0].height_bits())
        if op in ("add", "mul"):
            total = sum(self._height(part, is_conjugated) for part in args)
            return total + math.log2(len(args)) if op == "add" else total
        if op in ("re", "im"):  # (z +- its conjugate) / 2, and perhaps over i
            self._adjoin(Node("I"), False, 2)
            return 2 + self._height(args[0], False) + self._height(args[0], True)
        if op == "pow" and (of_exponent := self._minpoly(args[1])).degree() == 1:
            exponent = -of_exponent[0]
            self._adjoin(Node("radicand", args[:1]), is_conjugated, int(exponent.q))
            return self._height(args[0], is_conjugated) * float(abs(exponent))
        polynomial = self._minpoly(node).numer()
        self._adjoin(node, is_conjugated and op != "I", polynomial.degree())
        # The sum of the coefficients' sizes bounds the Mahler measure, which is 2^(degree height).
        length = sum(abs(int(c)) for c in polynomial.coeffs())
        return length.bit_length() / polynomial.degree()


def is_zero(node: Node, minpoly: MinimalPolynomial) -> bool:
    """Tell whether a tree is zero, or raise LimitError if that needs too many digits."""
    bits = 128
    needed_bits = 0  # the D h above, once it is known
    while bits <= 2 * MAX_POWER_BITS:
        checkpoint()
        ball = enclose(node, {}, bits)
        if ball.is_zero() or not ball.contains(0):
            return ball.is_zero()
        if ball.is_finite():  # so no denominator is zero
            if not needed_bits:
                if is_formally_zero(node):
                    return True
                bounds = Bounds(node, minpoly)
                needed_bits = int(bounds.degree * (bounds.height + 1))
            if ball.abs_upper() < arb(2) ** -needed_bits:
                return True
        elif bits > MOST_BITS:
            raise pole("an entry")
        # A small nonzero value shows itself long before the bound, so the steps stay moderate.
        bits = max(2 * bits, min(next(roots.precisions(needed_bits)), 16 * bits))
    raise LimitError(
        "deciding whether an entry is zero needs too many digits; simplify the entries, "
        "or write each eigenvalue as a CRootOf"
    )
