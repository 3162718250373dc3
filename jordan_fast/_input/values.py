"""Gather the values that a reader has read into the one field that they generate."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from jordan_fast._domains.numbers.number_field import FieldNumber
from jordan_fast._domains.numbers.rationals import GAUSSIAN, QQ, is_gaussian
from jordan_fast._domains.numbers.tower import Tower
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import IMAGINARY_UNIT, Node
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.types import Foreign


class Complex(NamedTuple):
    """A Complex is a Gaussian rational, which is too common to go through a tower of fields."""

    real: Foreign
    imaginary: Foreign

    def _node(self) -> Node:
        imaginary = tree.mul([tree.node_of(self.imaginary), IMAGINARY_UNIT])
        return tree.add([tree.node_of(self.real), imaginary])


def complex_value(real: Foreign, imaginary: Foreign) -> Foreign:
    return Complex(real, imaginary) if imaginary else real


def gathered(
    tower: Tower, values: Sequence[Foreign], kinds: set[type]
) -> tuple[CoordinateField, Sequence[Foreign]]:
    """Return the field that some algebraic numbers generate, and them in it.

    `kinds` are their types.
    """
    if FieldNumber in kinds and any(type(v) is FieldNumber and not is_gaussian(v) for v in values):
        unit = tower.evaluate(IMAGINARY_UNIT) if Complex in kinds else None
        return tower.smallest_field(
            [v.real + v.imaginary * unit if type(v) is Complex else v for v in values]
        )
    return GAUSSIAN if kinds & {Complex, FieldNumber} else QQ, values


def coordinates(value: Foreign) -> Sequence[Foreign]:
    """Return the coordinates of a gathered value. A plain number is one of a Gaussian matrix."""
    if type(value) is FieldNumber:
        return value.coeffs()
    return value if type(value) is Complex else (value, 0)
