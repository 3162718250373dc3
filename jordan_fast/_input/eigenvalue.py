"""This module reads the eigenvalue that `jordan_chains` is asked for, as an irreducible factor."""

from __future__ import annotations

import re
from contextlib import suppress

from jordan_fast import InputError
from jordan_fast._domains.finite.extension import FiniteFieldElement
from jordan_fast._domains.functions.extension import AlgebraicFunction
from jordan_fast._domains.numbers.algebraic import AlgebraicNumber
from jordan_fast._input.charpoly import read_polynomial
from jordan_fast._input.decimals import Floats
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.wrappers import unwrapped
from jordan_fast._linalg.extension import Element
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._operators.operator import Operator

_MENTIONS_X = re.compile(r"(?<![A-Za-z_])x(?![A-Za-z_0-9])")


def read_eigenvalue(given: object, matrix: Operator, floats: Floats | None) -> Poly:
    try:
        return _factor(unwrapped(given), matrix, EntryReader.within(matrix.field, floats))
    except InputError as error:
        raise error.at("the eigenvalue") from None


def read_number(given: object, field: EntryField, floats: Floats | None = None) -> Scalar:
    """Read a number that may be an eigenvalue of a matrix over this field."""
    given = unwrapped(given)
    if isinstance(given, Element | AlgebraicNumber):
        return given
    reader = EntryReader.within(field, floats)
    value = reader.in_one_field([reader.read(given)])[1][0]
    with suppress(InputError):
        return field.express([value])[0]
    return value


def is_same_number(first: Scalar, second: Scalar) -> bool:
    if first == second:
        return True
    if not any(isinstance(x, AlgebraicFunction) for x in (first, second)):
        return False
    with suppress(InputError):  # a root of a quadratic may be written out, with its radical
        return not first - second
    return False


def names_one_root(given: object, field: EntryField) -> bool:
    return not _is_polynomial(given, field.parameters)


def _is_polynomial(given: object, parameters: tuple[str, ...]) -> bool:
    if isinstance(given, str):  # root(x^3 - x - 1, 0) is a number
        return bool(_MENTIONS_X.search(given)) and "root" not in given and "x" not in parameters
    symbols = getattr(given, "free_symbols", ())
    return hasattr(given, "degree") or any(str(symbol) not in parameters for symbol in symbols)


def _factor(given: object, matrix: Operator, reader: EntryReader) -> Poly:
    field = matrix.field
    if isinstance(given, FiniteFieldElement):
        given = given.minpoly
    if isinstance(given, AlgebraicFunction) and given._field.base == field:
        given = given._field.modulus if given._poly.degree() > 0 else given._poly[0]
    if _is_polynomial(given, field.parameters):
        polynomial = read_polynomial(given, matrix, reader)
        factors = field.factor(polynomial) if polynomial.degree() > 0 else []
        if [power for _, power in factors] != [1]:
            raise InputError(
                f"the polynomial is not irreducible over {field}; ask for each factor in turn"
            )
        return factors[0][0]
    read = reader.read(given)
    if reader.target not in (None, field):
        raise InputError(f"it is in {reader.target}, and the matrix is over {field}; correct it")
    value = reader.in_one_field([read])[1][0]
    try:
        return field.poly([-field.express([value])[0], 1])
    except InputError:
        if not isinstance(value, AlgebraicNumber):
            raise InputError(f"it is not in {field}; give its polynomial") from None
    field.require_complex(f"it is not in {field}; give its polynomial")
    factors = field.factor(field.poly(value.minpoly.coeffs()))
    for factor, _ in factors:
        if len(factors) == 1 or value in field.complex_roots(factor, factor.degree()):
            return factor
    raise InputError(f"it is not in {field}; give its polynomial")
