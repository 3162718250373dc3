"""The `charpoly=` option, as a polynomial over the matrix's field."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from jordan_fast._errors import InputError
from jordan_fast._exact.algebraic import FieldNumber
from jordan_fast._exact.expression import Node
from jordan_fast._exact.extension import Extension
from jordan_fast._exact.fields import QQ, Field, Poly, Scalar, product_of_powers
from jordan_fast._exact.scaled import ScaledMatrix
from jordan_fast._exact.tower import polynomial_of
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.expressions import parse


def read_charpoly(given: Any, matrix: ScaledMatrix, floats: str | None) -> Poly | None:
    if given is None:
        return None
    try:
        polynomial = _polynomial(given, matrix, EntryReader(floats))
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
    return polynomial / polynomial.leading_coefficient()


def _polynomial(given: Any, matrix: ScaledMatrix, reader: EntryReader) -> Poly:
    field = matrix.field
    if isinstance(given, Mapping):
        return _from_roots(given, matrix, reader)
    if isinstance(given, str):

        def constant(node: Node) -> Scalar:
            return values_inside(field, reader, [reader.evaluate(node)])[0]

        return polynomial_of(parse(given, reader.floats, in_x=True), constant, field, matrix.n)
    if hasattr(given, "free_symbols"):
        if (
            len(given.free_symbols) > 1
            or (polynomial := given.as_poly(*given.free_symbols)) is None
        ):
            raise InputError("give a polynomial in one symbol")
        coefficients = polynomial.all_coeffs()[::-1]
    elif callable(getattr(given, "coeffs", None)):
        coefficients = given.coeffs()
    else:
        raise InputError(
            'give a python-flint or SymPy polynomial, a string such as "(x-2)^3", '
            "or {eigenvalue: multiplicity}"
        )
    return field.poly(values_inside(field, reader, [reader.read(c) for c in coefficients]))


def _from_roots(given: Mapping[Any, Any], matrix: ScaledMatrix, reader: EntryReader) -> Poly:
    counts = list(given.values())
    if (
        not all(hasattr(count, "__index__") and count >= 0 for count in counts)
        or sum(counts) != matrix.n
    ):
        raise InputError(f"the multiplicities must be whole numbers that add up to {matrix.n}")
    splitting, roots = reader.in_one_field([reader.read(root) for root in given])
    factors = [
        (splitting.poly([-root, 1]), int(count)) for root, count in zip(roots, counts, strict=True)
    ]
    coefficients = product_of_powers(splitting, factors).coeffs()
    return matrix.field.poly(
        values_inside(matrix.field, reader, [reader.read(c) for c in coefficients])
    )


def values_inside(field: Field, reader: EntryReader, values: list[Any]) -> list[Scalar]:
    """The values as elements of `field`."""
    generator = [reader.read(field.generator)] if isinstance(field, Extension) else []
    common, moved = reader.in_one_field([*values, *generator])
    if common.degree != field.degree:
        raise InputError("its numbers are not in the field of the matrix's entries; correct it")
    if field.characteristic and any(QQ(x).q % field.characteristic == 0 for x in moved):
        raise InputError("the modulus divides a denominator; correct it")
    if not isinstance(field, Extension):
        return [field(value) for value in moved]
    powers = [moved[-1] ** k for k in range(field.degree)]
    basis, wanted = (_coordinates(row) for row in (powers, moved[:-1]))
    return [field.element(row) for row in (wanted * basis.inv()).tolist()]


def _coordinates(values: Any) -> Any:
    rows: list[FieldNumber] = list(values)
    return QQ.matrix(len(rows), len(rows[0].coeffs()), [c for row in rows for c in row.coeffs()])
