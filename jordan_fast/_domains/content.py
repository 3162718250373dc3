"""The content of a vector is the common factor that it can be divided by, to read more simply.

That of (2/3, 4, 2i) is 2/3, which leaves (1, 6, 3i). That of (a^2, a/2) is a/2.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce

from flint import fmpq, fmpz

from jordan_fast._domains.functions.elements import RationalFunction, as_function, primitive
from jordan_fast._kernels import conversion
from jordan_fast._linalg.arithmetic import scaled
from jordan_fast._linalg.extension import Element
from jordan_fast._linalg.field import CoordinateField, Field
from jordan_fast._linalg.types import Matrix, Scalar


def _coordinates(value: Scalar) -> Iterator[Scalar]:
    """Yield a value's nonzero coordinates in the lowest field of its tower."""
    if isinstance(value, Element):
        for coefficient in value._poly.coeffs():
            yield from _coordinates(coefficient)
    elif value != 0:
        yield value


def content_of(values: Sequence[Scalar]) -> Scalar | int:
    """Return what to divide by for coprime integers or coprime polynomials; 1 in a finite field."""
    coordinates = [x for value in values for x in _coordinates(value)]
    if coordinates and isinstance(first := coordinates[0], RationalFunction):
        # `primitive` makes its last entry start positive, and here that is wanted of the first.
        backwards = [as_function(x) for x in reversed(coordinates)]
        return first / primitive(first._ring, backwards)[-1]
    numerator, denominator = fmpz(0), fmpz(1)
    for coordinate in coordinates:
        if isinstance(coordinate, fmpq):
            numerator, denominator = numerator.gcd(coordinate.p), denominator.lcm(coordinate.q)
    return fmpq(numerator, denominator) if numerator else 1


def primitive_matrix(field: Field, matrix: Matrix) -> Matrix:
    """Return a matrix that is not zero, divided by the content of its entries."""
    if field.characteristic:
        return matrix
    if isinstance(field, CoordinateField):
        layers, _ = field.to_coefficients(matrix)
        divisor = reduce(fmpz.gcd, map(conversion.content, layers))
        return field.from_coefficients([layer / divisor for layer in layers])
    return scaled(matrix, 1 / field(content_of(matrix.entries())))


def without_content(values: Sequence[Scalar]) -> list[Scalar]:
    """Return the values, each divided by their content."""
    divisor = content_of(values)
    return [value / divisor for value in values]
