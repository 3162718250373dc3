"""Constants beside parameters are shown in the radicals that the user wrote.

The numbers sqrt(2) and sqrt(3) are read into one field before the parameters are met, and come out
of it as polynomials in a root of x^4 - 10 x^2 + 1. That root fixes the field's generator, and with
it the scale of each eigenvector. So it stays, and only its *spelling*, sqrt(2) + sqrt(3), is added.
"""

from __future__ import annotations

import math
from collections.abc import Mapping

from flint import fmpq

from jordan_fast._domains.functions.elements import Formula, RationalFunction
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.functions.ring import THETA, Ring
from jordan_fast._domains.numbers.absolute_field import AbsoluteField
from jordan_fast._domains.numbers.number_field import FieldNumber
from jordan_fast._expressions.tree import Node, node_of
from jordan_fast._linalg.field import Field


def _constants(field: Field) -> Field:
    return field.ring.constants if isinstance(field, FunctionField) else field


def spellings_of(field: Field) -> Mapping[Node, Node]:
    constants = _constants(field)
    return constants.spellings if isinstance(constants, AbsoluteField) else {}


def spell(field: Field, spellings: Mapping[Node, Node]) -> None:
    """Let a new field show these trees in the place of some roots."""
    if isinstance(constants := _constants(field), AbsoluteField):
        constants.spell(spellings)


def spellings_in(value: object) -> Mapping[Node, Node]:
    if isinstance(value, RationalFunction):
        return spellings_of(value._ring.constants)
    return spellings_of(value._field) if isinstance(value, FieldNumber) else {}


def unspelled(value: object) -> Node:
    """Return the tree from which a value is read again, so that no spelling changes a result."""
    if not spellings_in(value):
        return node_of(value)
    if isinstance(value, FieldNumber):
        assert isinstance(value._field, AbsoluteField)
        return node_of(value._field.unspelled().element(value.coeffs()))
    assert isinstance(value, RationalFunction) and isinstance(value._ring.constants, AbsoluteField)
    ring = Ring(value._ring.constants.unspelled(), value._ring.generators, value._ring.compositum)
    ring.scales = value._ring.scales
    return ring.written(value._top, value._bottom)


def without_content(condition: Formula) -> Formula:
    """Return the positive multiple of a polynomial that is shown with coprime whole numbers."""
    if not isinstance(condition, RationalFunction):
        return condition
    ring = condition._ring
    if not isinstance(ring.constants, AbsoluteField) or ring.constants.degree < 3:
        return condition
    terms = ring.with_constants(list(condition._top.terms()), ring.generators.index(THETA) + 1)
    whole, denominator = ring.constants.in_words([c for _, c in terms]).numer_denom()
    content = math.gcd(*map(int, whole.entries()))
    return RationalFunction(ring, condition._top) * fmpq(denominator, content)
