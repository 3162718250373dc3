"""This module loads each field and its elements."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import singledispatch

from flint import fmpz

from jordan_fast._domains.finite.galois import galois_field
from jordan_fast._domains.finite.prime import prime_field
from jordan_fast._domains.functions.elements import RationalFunction
from jordan_fast._domains.functions.field import FunctionField, check_generators
from jordan_fast._domains.functions.ring import Ring, Terms
from jordan_fast._domains.numbers.number_field import FieldNumber
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._domains.numbers.tower import Tower
from jordan_fast._input.expressions import parse
from jordan_fast._linalg.field import CoordinateField, EntryField, Field
from jordan_fast._linalg.types import Scalar
from jordan_fast._notation.json_trees import fraction, loaded_tree
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.limits import check_degree

Saved = dict[str, object]

_POWER = re.compile(r"g([1-9][0-9]{0,5})(?:\^([0-9]{1,9}))?")
_DIGITS = re.compile("[0-9]+")


def _integer(item: object, place: str) -> int:
    return int(fraction(item, place).p)


def _prime_field(item: object) -> CoordinateField:
    return prime_field(_integer(item, '"modulus"'))


def _number_field(item: object) -> CoordinateField:
    text, tower = item.get("generator") if isinstance(item, dict) else None, Tower(QQ)
    generator = tower.evaluate(parse(text, None)) if isinstance(text, str) else None
    if not isinstance(generator, FieldNumber) or generator.minpoly.denom() != 1:
        raise Refuted('"number_field" has no algebraic integer for its generator')
    return tower.field_of(generator)[0]


def _galois_field(item: object) -> CoordinateField:
    place, keys = '"finite_field"', ("p", "minpoly", "name", "type")
    p, polynomial, name, kind = map(item.get, keys) if isinstance(item, dict) else [None] * 4
    is_named = isinstance(name, str) and re.fullmatch("[A-Za-z][A-Za-z0-9_]{0,39}", name)
    if not (isinstance(polynomial, list) and is_named and kind in ("FQ_ZECH", "FQ_NMOD", "FQ")):
        raise Refuted(f"{place} does not describe a field")
    coefficients = tuple(_integer(c, place) for c in polynomial)
    return galois_field(_integer(p, place), coefficients, str(name), str(kind))


def _function_field(item: object) -> EntryField:
    if not isinstance(item, dict) or not isinstance(item.get("generators"), list):
        raise Refuted('"functions" has no list of generators')
    generators = [loaded_tree(generator) for generator in item["generators"]]
    check_generators(generators)
    constants = _number_field(item["number_field"]) if "number_field" in item else QQ
    return FunctionField(constants, generators)


# By the key that `saving.field_items` writes for each field. Q writes none.
_FIELDS: dict[str, Callable[[object], EntryField]] = {
    "modulus": _prime_field,
    "number_field": _number_field,
    "finite_field": _galois_field,
    "functions": _function_field,
}


def field_of(saved: Saved) -> EntryField:
    return next((read(saved[key]) for key, read in _FIELDS.items() if key in saved), QQ)


@singledispatch
def number(field: Field, entry: object, place: str) -> Scalar:
    parts = entry if isinstance(entry, list) else [entry]
    if len(parts) != field.degree:
        raise Refuted(f"{place} holds something that is not {field.degree} coordinates")
    try:
        return field.element([fraction(c, place) for c in parts])
    except ZeroDivisionError:
        raise Refuted(f"{place} holds a fraction, and not a residue") from None


@number.register
def _(field: FunctionField, entry: object, place: str) -> Scalar:
    if not isinstance(entry, str) or len(parts := entry.split(" / ")) > 2:
        raise Refuted(f"{place} holds something that is not a quotient of polynomials")
    top, *bottom = (_polynomial(field.ring, part, place) for part in parts)
    if not all(bottom):
        raise Refuted(f"{place} divides by zero")
    value = RationalFunction(field.ring, top)
    return value / RationalFunction(field.ring, bottom[0]) if bottom else value


def _polynomial(ring: Ring, text: str, place: str) -> Terms:
    terms = {}
    for term in text.replace(" - ", " + -").split(" + "):
        exponents, coefficient = (
            [0] * (len(ring.generators) + 1),
            fmpz(-1 if term[:1] == "-" else 1),
        )
        for factor in term.removeprefix("-").split("*"):
            if _DIGITS.fullmatch(factor):
                coefficient *= fmpz(factor)
            elif (power := _POWER.fullmatch(factor)) and int(power[1]) < len(exponents):
                exponents[int(power[1])] += int(power[2] or 1)
            else:
                raise Refuted(f"{place} holds something that is not a polynomial")
        check_degree(sum(exponents) // 100)  # products of entries have higher degrees than they
        terms[tuple(exponents)] = coefficient
    return ring.reduced(ring.context.from_dict(terms))
