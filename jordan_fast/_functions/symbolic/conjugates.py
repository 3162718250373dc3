"""The roots of one factor give these terms of f(A), where they have formulas."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from jordan_fast._domains.numbers.algebraic import is_real
from jordan_fast._functions.symbolic.functions import Function
from jordan_fast._linalg.arithmetic import composed, scaled
from jordan_fast._linalg.field import Extension
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.types import Matrix, Poly
from jordan_fast._notation.sympy_trees import to_sympy

if TYPE_CHECKING:
    from sympy import Expr

Term = tuple[Matrix, "Expr"]  # over the base field, and its factor


def _points(field: Extension) -> list[Expr]:
    return [to_sympy(field.conjugate(field.generator, i)) for i in range(field.degree)]


def each_root(field: Extension, component: Matrix, m: int, function: Function) -> list[Term]:
    return [
        (coefficient, point**s * function.coefficient(m, point))
        for point in _points(field)
        for s, coefficient in enumerate(FieldMatrix.of(component)._coefficients)
    ]


def about_the_mean(field: Extension, matrix: Matrix) -> tuple[Matrix, Matrix]:
    """Return U and V in U + V (t - a), where a is the mean of the two roots of a quadratic."""
    constant, slope = FieldMatrix.of(matrix)._coefficients
    return constant + scaled(slope, -field.modulus[1] / 2), slope


def quadratic(field: Extension, component: Matrix, m: int, function: Function) -> list[Term]:
    (level, slope), middle = about_the_mean(field, component), -field.modulus[1] / 2
    a = to_sympy(middle)
    if field.base.is_real and not is_real(field.generator):
        b = function.sympy.sqrt(to_sympy(field.modulus[0] - middle**2))
        u, v = function.parts(m, a, b)
        return [(level, 2 * u), (slope, -2 * b * v)]
    values = [(point, function.coefficient(m, point)) for point in _points(field)]
    return [
        term for point, value in values for term in ((level, value), (slope, (point - a) * value))
    ]


def _centred(field: Extension) -> Poly:
    """Return the modulus, with the mean of its roots moved to zero."""
    modulus = field.modulus
    return composed(modulus, field.base.poly([-modulus[field.degree - 1] / field.degree, 1]))


def is_biquadratic(field: Extension) -> bool:
    return field.degree == 4 and field.base.is_real and not _centred(field)[1]


def biquadratic(field: Extension, component: Matrix, m: int, function: Function) -> Iterator[Term]:
    sympy, coefficients = function.sympy, FieldMatrix.of(component)._coefficients
    for a, b in _upper_roots(field, function):
        if b == 0:
            u, v = function.coefficient(m, a) / 2, 0
        else:
            u, v = function.parts(m, a, b)
        real, imaginary = sympy.S.One, sympy.S.Zero
        for coefficient in coefficients:
            for part, wave in ((real, 2 * u), (imaginary, -2 * v)):
                yield from (
                    (coefficient, term * wave) for term in sympy.Add.make_args(part) if term
                )
            real, imaginary = map(
                sympy.expand, (real * a - imaginary * b, real * b + imaginary * a)
            )


def _upper_roots(field: Extension, function: Function) -> Iterator[tuple[Expr, Expr]]:
    """Yield the real and imaginary parts of the roots that are not below the real axis."""
    sqrt, centred = function.sympy.sqrt, _centred(field)
    mean, p, q = map(to_sympy, (-field.modulus[3] / 4, centred[2] / 2, centred[0]))
    if (square := to_sympy(centred[2] ** 2 / 4 - centred[0])) < 0:
        yield from ((mean + s * sqrt((sqrt(q) - p) / 2), sqrt((sqrt(q) + p) / 2)) for s in (-1, 1))
        return
    for y in (-p - sqrt(square), -p + sqrt(square)):
        yield from [(mean, sqrt(-y))] if y < 0 else [(mean + s * sqrt(y), 0) for s in (-1, 1)]
