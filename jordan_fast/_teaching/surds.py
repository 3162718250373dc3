"""A number such as root(x^4 - 10 x^2 + 1, 3) is written as sqrt(2) + sqrt(3), where it can be.

A field with parameters keeps one generator for all its constants, which no student would write.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations

from flint import fmpq

from jordan_fast._domains.functions.generators import is_algebraic
from jordan_fast._domains.numbers.algebraic import rational_square_root
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._domains.numbers.tower import Tower
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node

_DEGREES = (4, 8)  # of a field with two or three square roots
_PRIMES = (-1, 2, 3, 5, 7, 11, 13)  # of which the radicands are made


def parts_of(node: Node) -> Iterator[Node]:
    """Yield a tree and all the trees within it."""
    yield node
    for part in node.args:
        if isinstance(part, Node):
            yield from parts_of(part)


def square_root(square: fmpq) -> Node:
    """Return the square root of a fraction, with its square factors taken out."""
    rational, radical = rational_square_root(abs(square))
    return tree.mul([tree.number(rational), radical, *[tree.IMAGINARY_UNIT] * (square < 0)])


def in_surds(node: Node) -> Node:
    """Return a tree with square roots in the place of the indexed roots that they can write."""
    roots = {part for part in parts_of(node) if part.op == "root"}
    if not any(map(_surds_of, roots)):
        return node
    if is_algebraic(node) and all(map(_surds_of, roots)):
        return _rewritten(node, tuple(surd for root in sorted(roots) for surd in _surds_of(root)))
    if node.op not in ("add", "mul") or is_algebraic(node):
        return Node(node.op, tuple(in_surds(x) if isinstance(x, Node) else x for x in node.args))
    formulas = [in_surds(part) for part in node.args if not is_algebraic(part)]
    numbers = filter(is_algebraic, node.args)  # which simplify only together
    if node.op == "add":
        return tree.add([*formulas, in_surds(tree.add(numbers))])
    return tree.mul([in_surds(tree.mul(numbers)), *formulas])


@lru_cache(maxsize=1024)
def _rewritten(number: Node, surds: tuple[Node, ...]) -> Node:
    tower = Tower(QQ)
    for surd in surds:
        tower.evaluate(surd)
    return tower.written(tower.evaluate(number))


@lru_cache(maxsize=64)
def _surds_of(root: Node) -> tuple[Node, ...]:
    """Return square roots of small integers that generate a root's field, or else none."""
    if len(root.args[0]) - 1 not in _DEGREES:
        return ()
    field, _ = QQ.compositum([root])
    tower, surds = Tower(QQ), []
    for radicand in (math.prod(own) for k in (1, 2, 3) for own in combinations(_PRIMES, k)):
        if len(field.factor(field.poly([-radicand, 0, 1]))) == 2:
            surds.append(tree.power(tree.number(radicand), tree.HALF))
            tower.evaluate(surds[-1])
            if tower.degree == field.degree:
                return tuple(surds)
    return ()
