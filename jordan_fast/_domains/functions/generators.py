"""Rewrite expressions in as few generators as can be seen to suffice.

exp(2*t) is the square of exp(t), cos(2*x) is a polynomial in cos(x), and sqrt(4*a) is 2*sqrt(a).
A relation that is not seen here cannot give a wrong form: see `confirmation`.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache

from flint import fmpq, fmpz_poly

from jordan_fast import InputError, LimitError
from jordan_fast._domains.numbers.algebraic import rational_square_root
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._domains.numbers.tower import Tower
from jordan_fast._expressions import tree
from jordan_fast._expressions.balls import enclose
from jordan_fast._expressions.tree import Node
from jordan_fast._expressions.writing import to_text
from jordan_fast._runtime.errors import Transcendental, excerpt

Monomial = tuple[tuple[Node, int], ...]
Sum = dict[Monomial, fmpq]

_MOST_TERMS = 256  # of an argument or a radicand, beyond which it is left as it is
_MOST_MULTIPLE = 1000
_POLE_BITS = 4096  # a value that balls this sharp cannot bound is taken for a pole
_ANGLE, _EXP = Node("angle"), Node("exp")
_ZEROS = dict.fromkeys(("asin", "atan", "asinh", "atanh", "erf"), 0)
_ZEROS |= dict.fromkeys(("log", "acos", "acosh"), 1)
_ONE, _MINUS_ONE = tree.number(1), tree.number(-1)


@lru_cache(maxsize=4096)
def is_algebraic(node: Node) -> bool:
    """Tell whether a tree is a number that a Tower takes."""
    if node.op in ("number", "I", "root"):
        return True
    if node.op in ("add", "mul", "re", "im"):
        return all(map(is_algebraic, node.args))
    if tree.names_in(node):
        return False
    if node.op == "pow" and _rational(node.args[1]) is not None:
        return is_algebraic(node.args[0])
    try:
        Tower(QQ).evaluate(node)
    except Transcendental:
        return False
    return True


def _in_order(node: Node) -> str:
    return to_text(node)


def _product(first: Sum, second: Sum) -> Sum:
    result: Sum = {}
    for ours, a in first.items():
        for theirs, b in second.items():
            powers = dict(ours)
            for base, k in theirs:
                powers[base] = powers.get(base, 0) + k
            halves, powers[tree.IMAGINARY_UNIT] = divmod(powers.get(tree.IMAGINARY_UNIT, 0), 2)
            key = tuple(
                sorted(((x, k) for x, k in powers.items() if k), key=lambda p: _in_order(p[0]))
            )
            result[key] = result.get(key, fmpq(0)) + a * b * (-1) ** (halves % 2)
    return {key: c for key, c in result.items() if c}


def expanded(node: Node) -> Sum:
    """Expand a tree into a sum of rational multiples of products."""
    result: Sum = {}
    if node.op == "number":
        return {(): node.args[0]} if node.args[0] else {}
    if node.op == "add":
        for key, c in (term for part in node.args for term in expanded(part).items()):
            result[key] = result.get(key, fmpq(0)) + c
        return {key: c for key, c in result.items() if c}
    parts = [expanded(part) for part in node.args] if node.op == "mul" else []
    if node.op == "pow" and (k := _rational(node.args[1])) is not None and k.q == 1 and abs(k) < 99:
        base = expanded(node.args[0])
        if k < 0 and len(base) != 1:
            return {((summed(base), int(k)),): fmpq(1)}
        if k < 0:
            base = {tuple((x, -e) for x, e in key): 1 / c for key, c in base.items()}
        parts = [{(): fmpq(1)}, *[base] * abs(int(k))]
    if not parts or math.prod(map(len, parts)) > _MOST_TERMS:
        return {((node, 1),): fmpq(1)}
    result = {(): fmpq(1)}
    for part in parts:
        result = _product(result, part)
    return result


def _rational(node: Node) -> fmpq | None:
    terms = expanded(node)
    return terms.get((), fmpq(0)) if terms.keys() <= {()} else None


def _term(key: Monomial, c: fmpq) -> Node:
    return tree.mul([tree.number(c), *(tree.power(base, k) for base, k in key)])


def summed(terms: Sum) -> Node:
    order = sorted(terms, key=lambda key: (not key, _in_order(_term(key, fmpq(1)))))
    return tree.add(_term(key, terms[key]) for key in order)


def _divisor(first: fmpq, second: fmpq) -> fmpq:
    return fmpq(first.p.gcd(second.p), first.q.lcm(second.q))


class Rewriter:
    """A rewriter first sees all the expressions, to find the unit of which each exponent is a
    multiple.
    """

    def __init__(self, nodes: Iterable[Node]) -> None:
        self._units: dict[tuple[Node, Monomial], fmpq] = {}
        self._known: dict[Node, Node] = {}
        self._is_settled = False
        for node in nodes:
            self.rewritten(node)
        self._is_settled, self._known = True, {}

    def rewritten(self, node: Node) -> Node:
        """Rewrite a tree as sums, products and whole powers of numbers and of Node("generator")."""
        if node.op == "number":
            return node
        if node not in self._known:
            self._known[node] = self._rewritten(node)
        return self._known[node]

    def _rewritten(self, node: Node) -> Node:
        if node.op in ("add", "mul"):
            return Node(node.op, tuple(map(self.rewritten, node.args)))
        if node.op == "pow" and (k := _rational(node.args[1])) is not None and k.q == 1:
            return Node("pow", (self.rewritten(node.args[0]), tree.number(k)))
        if is_algebraic(node):
            return Node("constant", (node,))
        if node.op in ("exp", "pow"):
            base = node.args[0] if node.op == "pow" else _EXP
            return tree.mul(self._powers(base, expanded(node.args[-1])))
        if node.op in ("cos", "sin", "tan"):
            cosine, sine = self._rotation(expanded(node.args[0]))
            return {"cos": cosine, "sin": sine}.get(node.op) or _quotient(sine, cosine)
        if node.op == "call" and node.args[0] in ("cosh", "sinh", "tanh"):
            up = self.rewritten(Node("exp", node.args[1:]))
            down = tree.power(up, -1)
            even, odd = tree.add([up, down]), tree.add([up, tree.mul([_MINUS_ONE, down])])
            top = even if node.args[0] == "cosh" else odd
            return _quotient(top, even if node.args[0] == "tanh" else tree.number(2))
        if node.op == "branch":
            raise InputError(
                f"{excerpt(to_text(node))} is a root that has no formula; use the rational form"
            )
        return self._call(*node.args) if node.op == "call" else _generator(node)

    def _call(self, function: str, argument: Node) -> Node:
        argument = summed(expanded(argument))
        if function in _ZEROS and argument == tree.number(_ZEROS[function]):
            return tree.number(0)
        if function == "conjugate" and is_algebraic(argument):
            twice = tree.mul([tree.number(2), Node("re", (argument,))])
            return self.rewritten(tree.add([twice, tree.mul([_MINUS_ONE, argument])]))
        call = Node("call", (function, argument))
        if not (tree.names_in(argument) or enclose(call, {}, _POLE_BITS).is_finite()):
            raise InputError(
                f"{excerpt(to_text(call))} is not a finite number, or is too large or too near "
                "a pole to be bounded; correct it"
            )
        return _generator(call)

    def _multiple(self, kind: Node, key: Monomial, c: fmpq) -> tuple[Node, int]:
        """Return the unit for this monomial, and how many times it goes into the term."""
        unit = _divisor(self._units.get((kind, key), c), c)
        if not self._is_settled:
            self._units[kind, key] = unit
        if abs(c / unit) > _MOST_MULTIPLE:
            raise LimitError(
                f"{excerpt(to_text(_term(key, c)))} is more than {_MOST_MULTIPLE} times "
                f"{excerpt(to_text(_term(key, unit)))}, the limit; name one function as a parameter"
            )
        return _term(key, unit), int(c / unit)

    def _powers(self, base: Node, exponent: Sum) -> Iterator[Node]:
        if base != _EXP:
            terms = expanded(base)
            content = fmpq(0)
            for c in terms.values():
                content = _divisor(content, c)
            if not terms:
                raise InputError("such a power of zero is not worked out here; write its value")
            if exponent.keys() == {()}:  # a positive square may leave a radical
                square = rational_square_root(content)[0] ** 2
                terms = {key: c / square for key, c in terms.items()}
                yield self.rewritten(tree.power(tree.number(square), exponent[()]))
            base = summed(terms)
        for key, c in exponent.items():
            term = _term(key, c)
            whole = Node("exp", (term,)) if base == _EXP else Node("pow", (base, term))
            if is_algebraic(whole) or (base != _EXP and not key and c.q == 1):
                yield self.rewritten(whole)
                continue
            if base != _EXP and not key:
                self._multiple(base, key, fmpq(1))
                self.rewritten(base)
            unit, k = self._multiple(base, key, c)
            own = Node("exp", (unit,)) if base == _EXP else Node("pow", (base, unit))
            yield tree.power(_generator(own), k)

    def _rotation(self, angle: Sum) -> tuple[Node, Node]:
        """Return the cosine and the sine of a sum."""
        cosine, sine = _ONE, tree.number(0)
        for key, c in angle.items():
            own = [Node(name, (_term(key, c),)) for name in ("cos", "sin")]
            if is_algebraic(own[0]):
                even, odd = (Node("constant", (part,)) for part in own)
            else:
                unit, k = self._multiple(_ANGLE, key, c)
                x, y = (_generator(Node(name, (unit,))) for name in ("cos", "sin"))
                even = tree.polynomial_node(fmpz_poly.chebyshev_t(abs(k)).coeffs(), x)
                rest = tree.polynomial_node(fmpz_poly.chebyshev_u(abs(k) - 1).coeffs(), x)
                odd = tree.mul([tree.number(1 if k > 0 else -1), y, rest])
            cosine, sine = (
                tree.add([tree.mul([cosine, even]), tree.mul([_MINUS_ONE, sine, odd])]),
                tree.add([tree.mul([sine, even]), tree.mul([cosine, odd])]),
            )
        return cosine, sine


def _generator(node: Node) -> Node:
    return Node("generator", (node,))


def _quotient(top: Node, bottom: Node) -> Node:
    return tree.mul([top, tree.power(bottom, -1)])


def is_radical(generator: Node) -> bool:
    return generator.op == "pow" and generator.args[1].op == "number"


def leaves(rewriter: Rewriter, nodes: Iterable[Node]) -> list[Node]:
    """List the generators and constants of rewritten trees, each radical after those in it."""
    found: dict[Node, None] = {}
    seen: set[int] = set()

    def visit(node: Node) -> None:
        if id(node) in seen or node.op == "number":
            return
        seen.add(id(node))
        if node.op in ("generator", "constant"):
            if node.op == "generator" and is_radical(node.args[0]):
                visit(rewriter.rewritten(node.args[0].args[0]))
            found[node] = None
        else:
            for part in node.args:
                visit(part)

    for node in nodes:
        visit(node)
    return list(found)
