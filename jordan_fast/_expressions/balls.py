"""Enclose the value of an expression tree."""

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

MOST_BITS = 2**14  # at which a ball that still holds zero is taken to be zero


def enclose(node: Node, values: Mapping[Node, acb], bits: int) -> acb:
    """Enclose a tree's value, given those of its parameters.

    Functions take their principal values.
    """

    @cache
    def of(node: Node) -> acb:
        op, args = node
        if op == "number":
            return acb(args[0])
        if op == "name":
            if node not in values:
                raise InputError(
                    f"the parameter {excerpt(args[0])} has no value; give it one, as at() does"
                )
            return values[node]
        if op in ("I", "pi"):
            return acb(0, 1) if op == "I" else acb(call(flint_arb.pi))
        if op == "root":
            return roots.sorted_roots(args[0], bits)[int(args[1])]
        if op == "branch":
            return ordered_roots([of(c) for c in args[0].args], bits)[int(args[1])]
        if op == "call":
            return getattr(of(args[1]), args[0])()  # type: ignore[no-any-return]
        parts = [of(part) for part in args]
        if op == "pow" and args[1].op == "number" and (power := args[1].args[0]).q < 2**16:
            return parts[0].root(int(power.q)) ** int(power.p)  # quicker than through a logarithm
        if op in ("add", "mul"):
            return sum(parts, acb(0)) if op == "add" else math.prod(parts, start=acb(1))
        if op in ("re", "im"):
            return acb(parts[0].real if op == "re" else parts[0].imag)
        return parts[0] ** parts[1] if op == "pow" else getattr(parts[0], op)()

    with precision(bits):
        return of(node)


def ordered_roots(coefficients: list[acb], bits: int) -> list[acb]:
    """Enclose the roots in the order of `sorted_roots`, as far as balls can tell it."""
    try:
        found = acb_poly(coefficients).roots(tol=arb(2) ** (-bits // 2), maxprec=4 * bits)
    except ValueError:
        return [acb(arb("nan"), arb("nan"))] * (len(coefficients) - 1)
    return [found[place] for place in root_order(found)]


def root_order(enclosures: list[acb]) -> list[int]:
    """Return the places of the roots in order: real ones ascend, and pairs follow by real part."""
    size = max(float(root.abs_upper()) for root in enclosures) or 1.0

    def key(place: int) -> tuple[bool, float, float, float]:
        root = enclosures[place]
        real, imaginary = (round(float(part) / size, 13) for part in (root.real, root.imag))
        return not root.imag.contains(0), real, abs(imaginary), imaginary

    return sorted(range(len(enclosures)), key=key)


def to_complex(enclosure: acb) -> complex:
    """Round a ball. A part that cannot be told from zero becomes zero."""
    real, imaginary = (0.0 if x.contains(0) else float(x) for x in (enclosure.real, enclosure.imag))
    return complex(real, imaginary)


def sharpened(ball_at: Callable[[int], acb], prec: int) -> acb:
    """Return a ball with `prec` correct bits, unless the number cannot be told from zero."""
    for bits in takewhile(lambda b: b <= max(MOST_BITS, 8 * prec), roots.precisions(prec + 16)):
        if (found := ball_at(bits)).rel_accuracy_bits() >= prec:
            break
    if not found.is_finite():
        raise ZeroDivisionError("the value is not finite")
    return found


def rounded(ball_at: Callable[[int], acb]) -> complex:
    return to_complex(sharpened(ball_at, 64))
