"""Enclose the value of an expression tree in a ball, and round it.

A ball is proved to hold the true value. Cancellation may make it wide, and then the caller asks
again at a higher precision, as `sharpened` does.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from functools import cache
from itertools import takewhile

from flint import arb as flint_arb

from jordan_fast import InputError
from jordan_fast._expressions import roots
from jordan_fast._expressions.precise import acb, acb_poly, arb, call, precision
from jordan_fast._expressions.tree import Node
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.time_limits import checkpoint

MOST_BITS = 2**14  # at which a ball that still holds zero is taken to be zero


def enclose(node: Node, values: Mapping[Node, acb], bits: int) -> acb:
    """Enclose a tree's value, given those of its parameters.

    Functions take their principal values.
    """

    @cache
    def of(node: Node) -> acb:
        checkpoint()
        op, args = node
        if op == "number":
            return acb(args[0])
        if op == "name":
            if node not in values:
                raise InputError(
                    f"the parameter {excerpt(args[0])} has no value; give it one, as at() does"
                )
            return values[node]
        if op == "I":
            return acb(0, 1)
        if op == "pi":
            return acb(call(flint_arb.pi))
        if op == "root":
            return roots.sorted_roots(args[0], bits)[int(args[1])]
        if op == "branch":
            return ordered_roots([of(c) for c in args[0].args], bits)[int(args[1])]
        if op == "call":
            return _applied(args[0], of(args[1]))
        parts = [of(part) for part in args]
        if op == "add":
            return sum(parts, acb(0))
        if op == "mul":
            return math.prod(parts, start=acb(1))
        if op == "pow":
            return _power(parts[0], parts[1], args[1])
        if op in ("re", "im"):
            return acb(parts[0].real if op == "re" else parts[0].imag)
        return _applied(op, parts[0])

    with precision(bits):
        return of(node)


def _applied(function: str, argument: acb) -> acb:
    """Return a function's value. A tree calls each function by the name of the ball's method."""
    value: acb = getattr(argument, function)()
    return value


def _power(base: acb, exponent: acb, exponent_tree: Node) -> acb:
    if exponent_tree.op == "number":
        fraction = exponent_tree.args[0]
        if fraction.q < 2**16:  # a root is quicker than the way through a logarithm
            return base.root(int(fraction.q)) ** int(fraction.p)
    return base**exponent


def ordered_roots(coefficients: list[acb], bits: int) -> list[acb]:
    """Enclose the roots in the order of `sorted_roots`, as far as balls can tell it."""
    try:
        enclosures = acb_poly(coefficients).roots(tol=arb(2) ** (-bits // 2), maxprec=4 * bits)
    except ValueError:  # they cannot be told apart at this precision
        return [acb(arb("nan"), arb("nan"))] * (len(coefficients) - 1)
    return [enclosures[place] for place in root_order(enclosures)]


def root_order(enclosures: list[acb]) -> list[int]:
    """Return the places of the roots in order: real ones ascend, and pairs follow by real part."""
    size = max(float(root.abs_upper()) for root in enclosures) or 1.0

    def key(place: int) -> tuple[bool, float, float, float]:
        root = enclosures[place]
        # Rounding makes the real parts of a conjugate pair compare equal.
        real, imaginary = (round(float(part) / size, 13) for part in (root.real, root.imag))
        return not root.imag.contains(0), real, abs(imaginary), imaginary

    return sorted(range(len(enclosures)), key=key)


def to_complex(enclosure: acb) -> complex:
    """Round a ball. A part that cannot be told from zero becomes zero."""
    real, imaginary = (0.0 if x.contains(0) else float(x) for x in (enclosure.real, enclosure.imag))
    return complex(real, imaginary)


def sharpened(ball_at: Callable[[int], acb], prec: int) -> acb:
    """Return a ball with `prec` correct bits, unless the number cannot be told from zero."""
    most_bits = max(MOST_BITS, 8 * prec)
    for bits in takewhile(lambda bits: bits <= most_bits, roots.precisions(prec + 16)):
        ball = ball_at(bits)
        if ball.rel_accuracy_bits() >= prec:
            break
    if not ball.is_finite():
        raise ZeroDivisionError("the value is not finite")
    return ball


def rounded(ball_at: Callable[[int], acb]) -> complex:
    """Return a number as a complex double, given its ball at each precision."""
    return to_complex(sharpened(ball_at, 64))
