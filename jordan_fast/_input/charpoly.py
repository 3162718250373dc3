"""This module reads the `charpoly=` option as a polynomial over the matrix's field."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, SupportsIndex, TypeGuard

from jordan_fast import InputError
from jordan_fast._domains.numbers.polynomials import polynomial_of
from jordan_fast._expressions.tree import Node
from jordan_fast._input.decimals import Floats
from jordan_fast._input.entries import EntryReader
from jordan_fast._linalg.arithmetic import monic
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._operators.operator import Operator

if TYPE_CHECKING:
    from jordan_fast._input.foreign import SymPyExpression


def read_charpoly(given: object, matrix: Operator, floats: Floats | None) -> Poly | None:
    if given is None:
        return None
    try:
        polynomial = read_polynomial(given, matrix, EntryReader.within(matrix.field, floats))
    except InputError as error:
        raise error.at("charpoly=") from None
    if polynomial.degree() != matrix.n or polynomial.leading_coefficient() not in (
        1,
        (-1) ** matrix.n,
    ):
        raise InputError(
            f"charpoly= must be monic of degree {matrix.n}, the size of the matrix; correct it, "
            "or leave it out and it will be found"
        )
    return monic(polynomial)


def read_polynomial(given: object, matrix: Operator, reader: EntryReader) -> Poly:
    field = matrix.field
    if isinstance(given, Mapping):
        return _from_roots(given, matrix, reader)
    if isinstance(given, str):
        from jordan_fast._input.expressions import parse

        if "x" in field.parameters:
            raise InputError("x is a parameter here; give a SymPy polynomial in another symbol")

        def constant(node: Node) -> Scalar:
            return reader.inside(field, [reader.evaluate(node)])[0]

        return polynomial_of(
            parse(given, reader.floats, True, reader.names), constant, field, matrix.n
        )
    if _is_of_sympy(given):
        own = [symbol for symbol in given.free_symbols if str(symbol) not in field.parameters]
        own = own or getattr(given, "gens", own)
        if len(own) > 1 or (polynomial := given.as_poly(*own)) is None:
            raise InputError("give a polynomial in one symbol")
        coefficients = polynomial.all_coeffs()[::-1]
    elif hasattr(given, "coeffs") and callable(given.coeffs):
        coefficients = given.coeffs()
    else:
        raise InputError(
            'give a python-flint or SymPy polynomial, a string such as "(x-2)^3", '
            "or {eigenvalue: multiplicity}"
        )
    return field.poly(reader.inside(field, [reader.read(c) for c in coefficients]))


def _is_of_sympy(given: object) -> TypeGuard[SymPyExpression]:
    return hasattr(given, "free_symbols")


def _from_roots(given: Mapping[object, object], matrix: Operator, reader: EntryReader) -> Poly:
    counts = [
        count.__index__() if isinstance(count, SupportsIndex) else -1 for count in given.values()
    ]
    if min(counts, default=0) < 0 or sum(counts) != matrix.n:
        raise InputError(f"the multiplicities must be whole numbers that add up to {matrix.n}")
    splitting, roots = reader.in_one_field([reader.read(root) for root in given])
    factors = [
        (splitting.poly([-root, 1]), int(count)) for root, count in zip(roots, counts, strict=True)
    ]
    coefficients = splitting.product_of_powers(factors).coeffs()
    return matrix.field.poly(reader.inside(matrix.field, [reader.read(c) for c in coefficients]))
