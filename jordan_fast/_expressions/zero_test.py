"""This module decides whether an algebraic expression is zero, without building its field.

A nonzero algebraic number of degree at most D and of logarithmic height at most h is at least
2^(-D h) in size. So a ball that holds zero, and is smaller than that, proves it.
"""

from __future__ import annotations

import math
from collections.abc import Callable

from flint import fmpq_poly

from jordan_fast import LimitError
from jordan_fast._expressions import roots
from jordan_fast._expressions.balls import enclose
from jordan_fast._expressions.formal_zero import is_formally_zero
from jordan_fast._expressions.precise import arb
from jordan_fast._expressions.tree import Node
from jordan_fast._runtime.errors import pole
from jordan_fast._runtime.limits import MAX_POWER_BITS

MinimalPolynomial = Callable[[Node], fmpq_poly]


class Bounds:
    """This bounds a tree's degree and height.

    `minpoly` is asked about what is no sum, product or power.
    """

    def __init__(self, node: Node, minpoly: MinimalPolynomial) -> None:
        self._minpoly = minpoly
        self._orders: dict[tuple[Node, bool], int] = {}  # by base or atom, and if it is conjugated
        self.height = self._height(node, False)
        self.degree = math.prod(self._orders.values())

    def _note(self, key: Node, is_mirrored: bool, order: int) -> None:
        self._orders[key, is_mirrored] = math.lcm(self._orders.get((key, is_mirrored), 1), order)

    def _height(self, node: Node, is_mirrored: bool) -> float:
        op, args = node
        if op == "number":
            return float(args[0].height_bits())
        if op in ("add", "mul"):
            total = sum(self._height(part, is_mirrored) for part in args)
            return total + math.log2(len(args)) * (op == "add")
        if op in ("re", "im"):  # (z + its conjugate) / 2, and perhaps over i
            self._note(Node("I"), False, 2)
            return 2 + sum(self._height(args[0], side) for side in (False, True))
        if op == "pow" and (exponent := self._minpoly(args[1])).degree() == 1:
            power = -exponent[0]
            self._note(Node("radicand", args[:1]), is_mirrored, int(power.q))
            return self._height(args[0], is_mirrored) * float(abs(power))
        polynomial = self._minpoly(node).numer()
        self._note(node, is_mirrored and op != "I", polynomial.degree())
        length = sum(abs(int(c)) for c in polynomial.coeffs())
        return length.bit_length() / polynomial.degree()


def is_zero(node: Node, minpoly: MinimalPolynomial) -> bool:
    bits, needed = 128, 0
    while bits <= 2 * MAX_POWER_BITS:
        value = enclose(node, {}, bits)
        if value.is_zero() or not value.contains(0):
            return value.is_zero()
        if not value.is_finite() and bits > 2**14:
            raise pole("an entry")
        if value.is_finite() and not needed:
            if is_formally_zero(node):
                return True
            bounds = Bounds(node, minpoly)
            needed = int(bounds.degree * (bounds.height + 1))
        if needed and value.is_finite() and value.abs_upper() < arb(2) ** -needed:
            return True
        bits = max(2 * bits, min(next(roots.precisions(needed)), 16 * bits))
    raise LimitError(
        "deciding whether an entry is zero needs too many digits; simplify the entries, "
        "or write each eigenvalue as a CRootOf"
    )
