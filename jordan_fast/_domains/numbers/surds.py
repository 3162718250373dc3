"""A tree is sorted by the square roots of integers in it, without a field that holds them.

sqrt(6) a + sqrt(8) is {6: a, 2: 2}: each squarefree radicand with what multiplies its root. Such
roots multiply by one rule, sqrt(r) sqrt(s) = g sqrt(r s / g^2) for g = gcd(r, s). Whatever else a
tree holds stays as it is, under the radicand 1.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import reduce

from flint import fmpq, fmpz

from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._runtime.time_limits import checkpoint

Surds = dict[int, Node]

_FACTORED_BITS = 100  # a longer radicand stays as it is
_MOST_TERMS = 64  # of a product, beyond which it is not multiplied out


def square_root(square: int | fmpq) -> Node:
    """Return the tree of the square root of a positive number."""
    return tree.number(1) if square == 1 else tree.power(tree.number(square), tree.HALF)


def product_class(first: int, second: int) -> int:
    """Return the squarefree part of the product of two squarefree numbers."""
    return first * second // math.gcd(first, second) ** 2


def is_squarefree(number: int) -> bool:
    """Tell whether no square is seen to divide a number: that of a small prime, or all the rest."""
    return all(k == 1 and not factor.is_square() for factor, k in fmpz(number).factor_smooth(15))


def surds_of(node: Node) -> Surds:
    """Return trees that add up to this one, once each is multiplied by the root of its key."""
    if node.op not in ("add", "mul", "pow"):
        return {1: node}
    checkpoint()
    if node.op == "pow":
        return _power(node)
    parts = [surds_of(part) for part in node.args]
    if all(part.keys() == {1} for part in parts):
        return {1: Node(node.op, tuple(part[1] for part in parts))}
    if node.op == "add":
        return _gathered(pair for part in parts for pair in part.items())
    return reduce(times, parts) if math.prod(map(len, parts)) <= _MOST_TERMS else {1: node}


def times(first: Surds, second: Surds) -> Surds:
    return _gathered(
        (product_class(r, s), tree.mul([tree.number(math.gcd(r, s)), a, b]))
        for r, a in first.items()
        for s, b in second.items()
    )


def summed(surds: Surds) -> Node:
    """Return the one tree of a sum of surds."""
    return tree.add(tree.mul([rest, square_root(radicand)]) for radicand, rest in surds.items())


def independent_roots(radicands: Iterable[int], most: int) -> int:
    """Return k such that the roots of squarefree numbers have the degree 2^k, or else `most`."""
    group, count = {1}, 0
    for radicand in radicands:
        if radicand not in group and count < most:
            group |= {product_class(radicand, other) for other in group}
            count += 1
    return count


def _gathered(terms: Iterable[tuple[int, Node]]) -> Surds:
    by_radicand: dict[int, list[Node]] = {}
    for radicand, rest in terms:
        by_radicand.setdefault(radicand, []).append(rest)
    return {radicand: tree.add(rests) for radicand, rests in by_radicand.items()}


def _power(node: Node) -> Surds:
    base, exponent = node.args[0], _rational(node.args[1])
    if exponent is None or exponent.q > 2:
        return {1: node}
    if exponent.q == 2:
        square = _rational(base)
        if not square or square.height_bits() > _FACTORED_BITS // 2:
            return {1: node}
        root = _root(square)
    else:
        root = surds_of(base)
    if len(root) > 1 or exponent == 0:
        return {1: node}
    ((radicand, rest),) = root.items()
    squares, is_odd = divmod(int(exponent.p), 2)
    if radicand == 1:
        return {1: tree.power(rest, int(exponent.p))}
    powers = [tree.power(rest, int(exponent.p)), tree.power(tree.number(radicand), squares)]
    return {radicand if is_odd else 1: tree.mul(powers)}


def _root(square: fmpq) -> Surds:
    """Return the principal square root of a fraction that is not zero."""
    radicand, multiple = 1, fmpq(1, square.q)
    for prime, power in fmpz(abs(square.p) * square.q).factor():
        radicand *= int(prime) ** (power % 2)
        multiple *= prime ** (power // 2)
    unit = [tree.IMAGINARY_UNIT] if square < 0 else []
    return {radicand: tree.mul([tree.number(multiple), *unit])}


def _rational(node: Node) -> fmpq | None:
    """Return the value of a tree of short fractions, such as 15 * 16 - 7/2, or else None."""
    if node.op == "number":
        return fmpq(node.args[0])
    if node.op not in ("add", "mul", "pow"):
        return None
    parts = [part for part in map(_rational, node.args) if part is not None]
    if len(parts) < len(node.args) or any(part.height_bits() > _FACTORED_BITS for part in parts):
        return None
    if node.op != "pow":
        return sum(parts, fmpq(0)) if node.op == "add" else math.prod(parts, start=fmpq(1))
    base, exponent = parts
    is_plain = exponent.q == 1 and abs(exponent) <= _FACTORED_BITS and (base or exponent > 0)
    return base ** int(exponent.p) if is_plain else None
