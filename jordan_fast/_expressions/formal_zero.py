"""Most expressions that are zero are so by the defining equations of their roots alone.

Each root becomes a variable with its equation, and the expression is reduced by them. So
sqrt(6) - sqrt(2) sqrt(3), which is first written in radicals of primes, becomes u v - u v.

A further root of one polynomial is a root of its quotient by the earlier ones (Cauchy's modules).
Those equations need not give a field. What they reduce to zero is zero all the same.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cache, reduce

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from jordan_fast._expressions import roots, tree
from jordan_fast._expressions.tree import IMAGINARY_UNIT, Node
from jordan_fast._runtime.time_limits import checkpoint

Quotient = tuple[fmpq_mpoly, fmpq_mpoly]  # a numerator and a denominator, which are never cancelled

_MOST_TERMS = 20_000
_FACTORED_BITS = 64  # a longer number is not split into primes
_HALF, _MINUS_ONE = tree.number(tree.HALF), tree.number(-1)


class _Unknown(Exception):
    """The expression is not of a kind that this can decide."""


def _exponent(node: Node) -> fmpq:
    """Return the value of an exponent that is written as a fraction, or a product of them."""
    if node.op == "number":
        return fmpq(node.args[0])
    if node.op == "mul":
        return math.prod(map(_exponent, node.args), start=fmpq(1))
    if node.op == "pow" and _exponent(node.args[1]) == -1:
        return 1 / _exponent(node.args[0])
    raise _Unknown


def _content(node: Node) -> fmpq:
    """Return a positive rational that the terms have in common."""
    if node.op == "add":
        parts = list(map(_content, node.args))
        return fmpq(math.gcd(*(int(c.p) for c in parts)), math.lcm(*(int(c.q) for c in parts)))
    first = node.args[0] if node.op == "mul" else node
    return abs(first.args[0]) if first.op == "number" and first.args[0] else fmpq(1)


def _plain(node: Node, is_mirrored: bool = False) -> Node:
    """Return a tree, or its complex conjugate if `is_mirrored`, in a form with fewer atoms.

    It has no re or im, and each radicand is a prime or a sum without a common factor.
    """
    op, args = node
    if op == "number" or (op in ("I", "root") and not is_mirrored):
        return node
    if op == "I":
        return tree.mul([_MINUS_ONE, node])
    if op == "root":
        return Node(op, (args[0], roots.mirror_index(*args)))
    if op in ("add", "mul"):
        return (tree.add if op == "add" else tree.mul)(_plain(x, is_mirrored) for x in args)
    if op == "re":
        return tree.mul([_HALF, tree.add([_plain(args[0]), _plain(args[0], True)])])
    if op == "im":  # -i (z - conj z) / 2
        difference = tree.add([_plain(args[0]), tree.mul([_MINUS_ONE, _plain(args[0], True)])])
        return tree.mul([_HALF, difference, _MINUS_ONE, IMAGINARY_UNIT])
    if op != "pow":
        raise _Unknown
    base, power = _plain(args[0], is_mirrored), _exponent(args[1])
    if power.q == 1:
        return tree.power(base, power)
    if is_mirrored and not (base.op == "number" and base.args[0] > 0):
        raise _Unknown  # on the branch cut, the conjugate of a root is not the conjugate's root
    return tree.mul(_radicals(base, power))


def _radicals(base: Node, power: fmpq) -> Iterator[Node]:
    """Yield the factors of a power: one for each prime of the content, and one for the rest."""
    content = _content(base)
    content = content if content.height_bits() <= _FACTORED_BITS else fmpq(1)
    for part, sign in ((content.p, 1), (content.q, -1)):
        yield from (tree.power(tree.number(p), power * k * sign) for p, k in part.factor())
    terms = base.args if base.op == "add" else (base,)
    rest = sorted((tree.mul([tree.number(1 / content), term]) for term in terms), key=str)
    if rest != [tree.number(1)]:
        yield tree.power(tree.add(rest), power)


def _gather(node: Node, orders: dict[Node, int]) -> None:
    """Add each atom and radicand to `orders`, after those that are inside it.

    A radicand gets the order of a root whose powers give all its radicals. An atom gets 0.
    """
    for part in node.args if node.op in ("add", "mul", "pow") else ():
        _gather(part, orders)
    if node.op in ("I", "root"):
        orders[node] = 0
    elif node.op == "pow" and node.args[1].args[0].q > 1:
        key = Node("radicand", node.args[:1])
        orders[key] = math.lcm(orders.get(key, 1), int(node.args[1].args[0].q))


def is_formally_zero(node: Node) -> bool:
    """Return True only for a zero. The caller must know that no denominator is zero."""
    try:
        plain = _plain(node)
        numerator, _ = _Ring(plain).value(plain)
        return not numerator
    except _Unknown:
        return False


class _Ring:
    """This is Q with a variable for each root in a tree, modulo their equations.

    Later roots get higher variables, so dividing by the equations in turn reduces fully.
    """

    def __init__(self, node: Node) -> None:
        self._orders: dict[Node, int] = {}
        _gather(node, self._orders)
        context = fmpq_mpoly_ctx.get(("r", len(self._orders) + 1), "lex")
        self._one, self.value = context.constant(1), cache(self._value)
        self._relations: list[fmpq_mpoly] = []  # the latest first
        self._atoms: dict[Node, Quotient] = {}
        x = context.gen(0)  # the atoms take the other variables
        cofactors: dict[object, fmpq_mpoly] = {}  # each polynomial without the roots seen so far
        for (atom, order), variable in zip(self._orders.items(), reversed(context.gens())):
            if atom.op == "radicand":  # the variable is the root times the denominator
                top, bottom = self.value(atom.args[0])
                relation = variable**order - self._reduced(top * bottom ** (order - 1))
            else:
                coefficients = atom.args[0] if atom.op == "root" else ()  # none for I
                if coefficients not in cofactors:
                    terms = enumerate(coefficients or (1, 0, 1))
                    cofactors[coefficients] = sum((x**k * c for k, c in terms), x * 0)
                cofactors[coefficients], relation = divmod(cofactors[coefficients], x - variable)
                bottom = self._one
            self._relations.insert(0, relation)
            self._atoms[atom] = variable, bottom

    def _reduced(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        checkpoint()
        polynomial = reduce(fmpq_mpoly.__mod__, self._relations, polynomial)
        if len(polynomial) > _MOST_TERMS:
            raise _Unknown
        return polynomial

    def _plus(self, a: Quotient, b: Quotient) -> Quotient:
        if a[1] == b[1]:
            return a[0] + b[0], a[1]
        return self._reduced(a[0] * b[1] + b[0] * a[1]), self._reduced(a[1] * b[1])

    def _times(self, a: Quotient, b: Quotient) -> Quotient:
        return self._reduced(a[0] * b[0]), self._reduced(a[1] * b[1])

    def _value(self, node: Node) -> Quotient:
        if node.op == "number":
            return self._one * node.args[0], self._one
        if node.op in ("add", "mul"):
            return reduce(
                self._plus if node.op == "add" else self._times, map(self.value, node.args)
            )
        if node.op != "pow":
            return self._atoms[node]
        exponent, radicand = node.args[1].args[0], Node("radicand", node.args[:1])
        if exponent.q > 1:
            base, exponent = self._atoms[radicand], exponent * self._orders[radicand]
        else:
            base = self.value(node.args[0])
        if abs(exponent) > _MOST_TERMS:
            raise _Unknown
        top, bottom = self._raised(base, abs(int(exponent)))
        return (top, bottom) if exponent > 0 else (bottom, top)

    def _raised(self, base: Quotient, exponent: int) -> Quotient:
        """Return a positive power, by repeated squaring."""
        if exponent == 1:
            return base
        half = self._raised(base, exponent // 2)
        square = self._times(half, half)
        return self._times(square, base) if exponent % 2 else square
