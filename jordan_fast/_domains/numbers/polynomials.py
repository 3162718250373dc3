"""This module expands an expression in x into a polynomial."""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import reduce

from flint import fmpq

from jordan_fast import InputError
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._domains.numbers.tower import Tower
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._expressions.writing import to_text
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._runtime.errors import excerpt


def polynomial_of(node: Node, constant: Callable[[Node], Scalar], field: Field, most: int) -> Poly:
    """Expand a tree in x, of degree at most `most`. `constant` evaluates the parts without x."""
    if not tree.mentions(node, tree.X):
        return field.poly([constant(node)])
    if node == tree.X:
        return field.poly([0, 1])
    if node.op in ("add", "mul", "pow"):
        exponent = Tower(QQ).rational(node.args[1]) if node.op == "pow" else fmpq(1)
        operands = node.args[:1] if node.op == "pow" else node.args
        parts = [polynomial_of(operand, constant, field, most) for operand in operands]
        if node.op == "add":
            return sum(parts[1:], parts[0])
        degree = sum(max(part.degree(), 1 if node.op == "pow" else 0) for part in parts) * exponent
        if exponent.q == 1 and 0 <= degree <= most and exponent >= 0:
            return reduce(operator.mul, parts) ** int(exponent)
    raise InputError(
        f"{excerpt(to_text(node))} is not a polynomial in x of degree at most {most}; correct it"
    )
