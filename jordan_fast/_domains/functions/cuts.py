"""A root or a logarithm of a negative number has a sharp ball only if that number is exactly real.

The ball of exp(3 I) + exp(-3 I) lies on both sides of the branch cut at every precision. So such an
argument is shown to equal its conjugate, and is then written as its own real part.
"""

from __future__ import annotations

from collections.abc import Callable

from jordan_fast._expressions import tree
from jordan_fast._expressions.balls import enclose
from jordan_fast._expressions.tree import Node

_BITS = 128
_SYMMETRIC = ("add", "mul", "exp", "cos", "sin", "tan")  # these commute with conjugation


def on_the_axis(node: Node, is_zero: Callable[[Node], bool]) -> Node:
    """Return a tree without parameters, in which each argument that is seen to be real says so."""
    if node.op not in (*_SYMMETRIC, "pow", "call"):
        return node
    args = [on_the_axis(x, is_zero) if isinstance(x, Node) else x for x in node.args]
    if node.op == "call" or (node.op == "pow" and not _is_whole(args[1])):
        place = int(node.op == "call")
        argument = node.args[place]
        height = enclose(args[place], {}, _BITS).imag
        if height.contains(0) and not height.is_zero() and (image := _mirrored(argument)):
            if is_zero(tree.difference(argument, image)):
                args[place] = Node("re", (args[place],))
    return Node(node.op, tuple(args))


def _is_whole(exponent: Node) -> bool:
    return exponent.op == "number" and exponent.args[0].q == 1


def _mirrored(node: Node) -> Node | None:
    """Return the tree of the complex conjugate, or None if it is not plain."""
    if node.op == "I":
        return tree.mul([tree.number(-1), node])
    if enclose(node, {}, _BITS).imag.is_zero():
        return node
    if node.op not in _SYMMETRIC and not (node.op == "pow" and _is_whole(node.args[1])):
        return None
    images = tuple(map(_mirrored, node.args))
    return None if None in images else Node(node.op, images)
