"""This module reads the names of finite fields, and the text of their elements."""

from __future__ import annotations

import operator
import re
from collections.abc import Mapping
from functools import reduce
from typing import NamedTuple, SupportsIndex

import numpy as np
from flint import fmpz, fq_default_ctx
from numpy.typing import NDArray

from jordan_fast import InputError
from jordan_fast._domains.finite.galois import (
    FiniteField,
    field_of_context,
    field_of_order,
    galois_field,
    integers_of,
    prime_power,
)
from jordan_fast._domains.finite.prime import prime_field
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._domains.numbers.tower import Tower
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._expressions.writing import to_text
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._runtime.errors import excerpt, pole
from jordan_fast._runtime.limits import MAX_MODULUS_BITS


def field_of_modulus(modulus: int) -> FiniteField:
    p, degree = (prime_power(modulus) if modulus.bit_length() <= 64 else None) or (modulus, 1)
    if degree > 1:
        raise InputError(
            f"the modulus {modulus} is not prime: the integers modulo {p}^{degree} are not a "
            f"field, and a Jordan form needs one. Use modulus={p} to reduce further. The field "
            f"GF({p}^{degree}), which field={modulus} or --field {modulus} gives, is a different "
            f"ring, in which {p} is zero"
        )
    return prime_field(modulus)


def given_field(given: object) -> FiniteField:
    """Return the field that the `field=` option names."""
    if isinstance(given, fq_default_ctx):
        return field_of_context(given)
    if isinstance(given, type) and (field := field_of_galois_class(given)) is not None:
        return field
    if isinstance(given, bool) or not isinstance(given, (int, SupportsIndex)):
        raise InputError(f"field= must be a prime power or an fq_default_ctx, not {given!r}")
    return field_of_order(operator.index(given))


def field_of_text(order: str) -> FiniteField:
    """Return the field whose order is written as in 9, 3^2 or 3**2."""
    match = re.fullmatch(r"\s*+([0-9]{1,2500})\s*+(?:(?:\^|\*\*)\s*+([0-9]{1,4})\s*+)?", order)
    if match is None or len(match[1]) * int(match[2] or 1) > 2 * MAX_MODULUS_BITS:
        raise InputError(f"{excerpt(order)} is not the order of a field; write it as 9 or 3^2")
    return field_of_order(int(fmpz(match[1])) ** int(match[2] or 1))


def field_of_galois_class(kind: type) -> FiniteField | None:
    """Return the field of a `galois` array, which is its class, or None for any other class."""
    if not (hasattr(kind, "characteristic") and hasattr(kind, "order")):
        return None
    p = int(kind.characteristic)
    if kind.order == p:
        return prime_field(p)
    polynomial = getattr(kind, "irreducible_poly")  # noqa: B009
    return galois_field(p, tuple(int(c) for c in polynomial.coeffs[::-1]))


def evaluate(node: Node, field: FiniteField, names: Mapping[str, Scalar]) -> Scalar:
    if not tree.names_in(node):
        return field.residue_of(Tower(QQ).rational(node), excerpt(to_text(node)))
    if node.op == "name" and node.args[0] in names:
        return names[node.args[0]]
    if node.op in ("add", "mul"):
        parts = (evaluate(part, field, names) for part in node.args)
        return reduce(operator.add if node.op == "add" else operator.mul, parts)
    if node.op == "pow" and not tree.names_in(node.args[1]):
        base, exponent = evaluate(node.args[0], field, names), Tower(QQ).rational(node.args[1])
        if base == 0 and exponent < 0:
            raise pole(excerpt(to_text(node)))
        if exponent.q == 1:
            return base ** int(exponent.p)
    raise InputError(f"{excerpt(to_text(node))} is not in {field}; write a polynomial in z")


class Numbered(NamedTuple):
    """This is a matrix whose entries are numbers: their digits in base p are the coordinates."""

    numbers: NDArray[np.integer]
    field: FiniteField

    def nrows(self) -> int:
        return len(self.numbers)


def numbered_matrix(numbers: NDArray[np.integer], field: FiniteField) -> Matrix:
    p, numbers = (
        field.characteristic,
        numbers if numbers.dtype == object else numbers.astype("int64"),
    )
    return field.from_coefficients([integers_of(numbers // p**k % p) for k in range(field.degree)])


def numbered_text(number: str, field: FiniteField) -> str:
    """Rewrite an element that the MeatAxe or `galois` wrote as a number, whose digits are its
    coordinates.
    """
    p, degree = field.characteristic, field.degree
    if degree == 1:
        return number
    if not re.fullmatch("[0-9]{1,2500}", number) or int(number) >= p**degree:
        raise InputError(f"{excerpt(number)} is not a number from 0 to {p**degree - 1}; correct it")
    return "+".join(f"{int(number) // p**k % p}*z{degree}^{k}" for k in range(degree))
