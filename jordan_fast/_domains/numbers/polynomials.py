"""An expression in x, such as (x - 1)^2 (x + sqrt(2)), is expanded into a polynomial.

The text is a user's, so the degree of every product and power is checked before it is worked out.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import reduce

from jordan_fast import InputError
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._domains.numbers.tower import Tower
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._expressions.writing import to_text
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.time_limits import checkpoint


def polynomial_of(node: Node, constant: Callable[[Node], Scalar], field: Field, most: int) -> Poly:
    """Expand a tree in x, of degree at most `most`. `constant` evaluates the parts without x."""
    checkpoint()
    if not tree.mentions(node, tree.X):
        return field.poly([constant(node)])
    if node == tree.X:
        return field.poly([0, 1])
    if node.op in ("add", "mul"):
        parts = [polynomial_of(operand, constant, field, most) for operand in node.args]
        if node.op == "add":
            return reduce(operator.add, parts)
        if sum(max(part.degree(), 0) for part in parts) <= most:
            return reduce(operator.mul, parts)
    elif node.op == "pow":
        exponent = Tower(QQ).rational(node.args[1])
        base = polynomial_of(node.args[0], constant, field, most)
        # A base such as x - x + 2 counts as linear, or its power could have any size.
        if exponent.q == 1 and 0 <= exponent * max(base.degree(), 1) <= most:
            return base ** int(exponent)
    raise InputError(
        f"{excerpt(to_text(node))} is not a polynomial in x of degree at most {most}; correct it"
    )
