"""Algebraic numbers that stay expression trees, since a field for them all would be too large.

A claimed P may hold all five roots of a quintic, whose common field has degree 120. To check
A P = P J takes only sums, products and a test of zero. So arithmetic here just builds larger trees,
and `zero_test` decides at the end.
"""

from __future__ import annotations

from functools import partial

from jordan_fast._domains.numbers.algebraic import Enclosable
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._domains.numbers.tower import minimal_polynomial
from jordan_fast._expressions import tree
from jordan_fast._expressions.balls import enclose
from jordan_fast._expressions.precise import acb
from jordan_fast._expressions.tree import Node
from jordan_fast._expressions.writing import to_text
from jordan_fast._expressions.zero_test import Bounds, is_zero

_minpoly = partial(minimal_polynomial, QQ)


def degree_bound(nodes: list[Node]) -> int:
    """Bound the degree of the field that these trees generate."""
    return Bounds(Node("mul", tuple(dict.fromkeys(nodes))), _minpoly).degree


class TreeNumber(Enclosable):
    """A TreeNumber has a ring's operations and exact equality, but no division and no hash."""

    __hash__ = None  # type: ignore[assignment]

    def __init__(self, value: object) -> None:
        self._tree = tree.node_of(value)

    def _node(self) -> Node:
        return self._tree

    def _ball(self, bits: int) -> acb:
        return enclose(self._tree, {}, bits)

    def __add__(self, other: object) -> TreeNumber:
        return TreeNumber(tree.add([self._tree, tree.node_of(other)]))

    def __mul__(self, other: object) -> TreeNumber:
        return TreeNumber(tree.mul([self._tree, tree.node_of(other)]))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> TreeNumber:
        return self * -1

    def __sub__(self, other: object) -> TreeNumber:
        return self + -TreeNumber(other)

    def __rsub__(self, other: object) -> TreeNumber:
        return (-self).__add__(other)

    def __bool__(self) -> bool:
        return not is_zero(self._tree, _minpoly)

    def __eq__(self, other: object) -> bool:
        return self._tree == tree.node_of(other) or not self - other

    @property
    def is_real(self) -> bool:
        return self._ball(128).imag.is_zero() or not TreeNumber(Node("im", (self._tree,)))

    def __repr__(self) -> str:
        return to_text(self._tree)
