"""Gather the values that a reader has read into the one field that they generate."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from flint import fmpq, fmpz

from jordan_fast._domains.numbers.number_field import FieldNumber
from jordan_fast._domains.numbers.rationals import GAUSSIAN, QQ, is_gaussian
from jordan_fast._domains.numbers.tower import Tower
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import IMAGINARY_UNIT, Node
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.types import Scalar

Rational: TypeAlias = int | fmpz | fmpq

_ZERO = fmpq(0)
_SMALL_BITS = 1000


class Complex(NamedTuple):
    """A Complex is a Gaussian rational, which is too common to go through a tower of fields."""

    real: Rational
    imaginary: Rational

    def _node(self) -> Node:
        imaginary = tree.mul([tree.node_of(self.imaginary), IMAGINARY_UNIT])
        return tree.add([tree.node_of(self.real), imaginary])


Value: TypeAlias = int | Scalar | Complex | Node  # a tree waits for the field of all entries


def gaussian_value(node: Node) -> Rational | Complex | None:
    """Return the value of sums and products of rationals and I, or None for any other tree."""
    parts = _gaussian_parts(node)
    return None if parts is None else complex_value(*parts)


def _gaussian_parts(node: Node) -> tuple[fmpq, fmpq] | None:
    if node.op == "number":
        return node.args[0], _ZERO
    if node.op not in ("add", "mul"):
        return (_ZERO, fmpq(1)) if node.op == "I" else None
    total = None
    for argument in node.args:
        if (part := _gaussian_parts(argument)) is None:
            return None
        if total is None:
            total = part
        elif node.op == "add":
            total = total[0] + part[0], total[1] + part[1]
        else:
            (a, b), (c, d) = total, part
            if max(x.height_bits() for x in (a, b, c, d)) > _SMALL_BITS:
                return None  # a tower guards the size of products
            total = a * c - b * d, a * d + b * c
    return total


def complex_value(real: Rational, imaginary: Rational) -> Rational | Complex:
    return Complex(real, imaginary) if imaginary else real


def scalar_of(value: Value, tower: Tower) -> Scalar:
    """Return a value as an element of some field, which for a tree or a Complex is the tower's."""
    if isinstance(value, Complex | Node):
        return tower.evaluate(tree.node_of(value))
    return fmpq(value) if isinstance(value, int) else value


def gathered(
    tower: Tower, values: Sequence[Value], kinds: set[type]
) -> tuple[CoordinateField, Sequence[Value]]:
    """Return the field that some algebraic numbers generate, and them in it.

    `kinds` are their types.
    """
    if FieldNumber in kinds and any(type(v) is FieldNumber and not is_gaussian(v) for v in values):
        unit = tower.evaluate(IMAGINARY_UNIT) if Complex in kinds else _ZERO
        return tower.smallest_field(
            [
                unit * QQ(v.imaginary) + QQ(v.real) if type(v) is Complex else scalar_of(v, tower)
                for v in values
            ]
        )
    return GAUSSIAN if kinds & {Complex, FieldNumber} else QQ, values


def coordinates(value: Value) -> Sequence[Scalar | int]:
    """Return the coordinates of a gathered value. A plain number is one of a Gaussian matrix."""
    if isinstance(value, Complex):
        return value
    assert not isinstance(value, Node)  # trees are never gathered
    return value.coeffs() if type(value) is FieldNumber else (value, 0)
