"""Enclose the value of an expression tree in a ball, and round it.

A ball is proved to hold the true value. Cancellation may make it wide, and then the caller asks
again at a higher precision, as `sharpened` does.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache, cmp_to_key
from itertools import takewhile

from flint import arb as flint_arb

from jordan_fast import InputError
from jordan_fast._expressions import roots
from jordan_fast._expressions.precise import acb, acb_poly, arb, call, precision
from jordan_fast._expressions.tree import Node
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.time_limits import checkpoint

MOST_BITS = 2**14  # at which a ball that still holds zero is taken to be zero
_WIDEST_ZERO = 2.0**-1000  # the radius of such a ball
_TIE = 1e-13  # parts of two roots count as equal within this share of their distance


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


def isolated_roots(coefficients: Sequence[acb], bits: int) -> list[acb] | None:
    """Enclose the roots, or return None if at this precision two meet or one is infinite.

    Arb's iteration starts near the unit circle. So the roots are first centred and scaled.
    """
    degree = len(coefficients) - 1
    if not all(c.is_finite() for c in coefficients) or coefficients[-1].contains(0):
        return None
    with precision(bits):
        monic = [c / coefficients[-1] for c in coefficients[:-1]] + [acb(1)]
        if degree < 2:
            return [-c for c in monic[:-1]]
        centre = (-monic[-2] / degree).mid()
        centred = acb_poly(monic)(acb_poly([centre, acb(1)])).coeffs()
        sizes = enumerate(c.abs_upper().man_exp() for c in centred[:-1])
        exponents = [int(e + m.bit_length()) // (degree - k) for k, (m, e) in sizes if m]
        scale = arb(2) ** max(exponents, default=0)
        scaled = acb_poly([c * scale ** (k - degree) for k, c in enumerate(centred)])
        try:
            found = scaled.roots(tol=arb(2) ** (-bits // 3), maxprec=4 * bits)
        except ValueError:
            return None
        return [centre + root * scale for root in found]


def ordered_roots(coefficients: list[acb], bits: int) -> list[acb]:
    """Enclose the roots in the order of `sorted_roots`, as far as balls can tell it."""
    if (enclosures := isolated_roots(coefficients, bits)) is None:
        return [acb(arb("nan"), arb("nan"))] * (len(coefficients) - 1)
    return [enclosures[place] for place in root_order(enclosures)]


def root_order(enclosures: list[acb]) -> list[int]:
    """Return the places of the roots in order: real ones ascend, and pairs follow by real part."""
    is_complex = [not root.imag.contains(0) for root in enclosures]

    def compare(i: int, j: int) -> int:
        if is_complex[i] != is_complex[j]:
            return is_complex[i] - is_complex[j]
        gap, total = enclosures[i] - enclosures[j], enclosures[i].imag + enclosures[j].imag
        tie = gap.abs_upper() * _TIE
        if abs(gap.real) > tie:
            return 1 if gap.real > 0 else -1
        # Next comes the size of the imaginary part, and then its sign.
        return 1 if (gap.imag * total if abs(total) > tie else gap.imag) > 0 else -1

    return sorted(range(len(enclosures)), key=cmp_to_key(compare))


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
            return ball
    if not ball.is_finite():
        raise ZeroDivisionError("the value is not finite")
    if ball.rad() > _WIDEST_ZERO:
        raise InputError(
            "no ball gives the digits of this number: it lies on a branch cut, or huge terms "
            "cancel in it; round its to_sympy(), or put the values into the matrix first"
        )
    return ball


def rounded(ball_at: Callable[[int], acb]) -> complex:
    """Return a number as a complex double, given its ball at each precision."""
    return to_complex(sharpened(ball_at, 64))
