"""f(A) in closed form: the sum of f^(m)(t) / m! times (A - t)^m on the space of each eigenvalue t.

Those matrices are exact numbers, computed over K(t). SymPy only writes the sum down.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from jordan_fast._errors import InputError, LimitError, excerpt
from jordan_fast._exact.chains import Decomposition, by_factor
from jordan_fast._exact.extension import Extension
from jordan_fast._exact.fields import QQ, Matrix, Scalar
from jordan_fast._exact.scaled import ScaledMatrix
from jordan_fast._exact.symbolic import load_sympy, to_sympy
from jordan_fast._forms.eigenchains import Eigenchains
from jordan_fast._limits import MAX_POWER_BITS

Term = tuple[Matrix, Any]


class Function:
    """A scalar function, known by its Taylor coefficients."""

    def __init__(self, expression: Any, variable: Any) -> None:
        self.sympy = load_sympy()
        self._derivatives, self._x = [expression], variable

    def coefficient(self, m: int, point: Any) -> Any:
        """f^(m)(point) / m!."""
        value = self._derivative(m).subs(self._x, point)
        if self._is_undefined(value):
            value = self._removable(m, point)
        return value / math.factorial(m)

    def parts(self, m: int, a: Any, b: Any) -> tuple[Any, Any]:
        """(u, v) such that the coefficients at a + b I and a - b I are u + v I and u - v I."""
        sympy = self.sympy
        above, below = (self.coefficient(m, a + sign * b * sympy.I) for sign in (1, -1))
        if all(symbol.is_real for symbol in above.free_symbols):
            above, below = sympy.expand_complex(above), sympy.expand_complex(below)
        return sympy.expand_mul((above + below) / 2), sympy.expand_mul(
            (above - below) / (2 * sympy.I)
        )

    def check(self, m: int, minpoly: Any) -> None:
        """SymPy does not notice a zero such as t^3 - t - 1 at an irrational t."""
        x, modulus = (
            self._x,
            self.sympy.Poly([to_sympy(c) for c in minpoly.coeffs()[::-1]], self._x),
        )

        def vanishes(part: Any) -> bool:
            return bool(
                part.is_Add
                and part.has(x)
                and part.is_polynomial(x)
                and part.as_poly(x).rem(modulus).is_zero
            )

        if self._is_undefined(self._derivative(m).replace(vanishes, lambda _: self.sympy.S.Zero)):
            raise self._singular(m, f"the roots of {minpoly}")

    def _derivative(self, m: int) -> Any:
        while len(self._derivatives) <= m:
            self._derivatives.append(self._derivatives[-1].diff(self._x))
        return self._derivatives[m]

    def _is_undefined(self, value: Any) -> bool:
        sympy = self.sympy
        expanded = value.replace(lambda part: part.is_Add and part.is_number, sympy.expand)
        return bool(expanded.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.AccumBounds))

    def _removable(self, m: int, point: Any) -> Any:
        try:
            value = self.sympy.limit(self._derivative(m), self._x, point, "+-")
        except (ValueError, NotImplementedError, self.sympy.PoleError):
            value = self.sympy.nan
        if self._is_undefined(value) or value.has(self.sympy.Limit):
            raise self._singular(m, str(point))
        return value

    def _singular(self, m: int, where: str) -> InputError:
        subject = f"a block of size {m + 1} or more needs derivative {m} of f, which" if m else "f"
        return InputError(
            f"{subject} is singular at the eigenvalue {excerpt(where)}, so f(A) is not defined; "
            "use another f, or shift the matrix"
        )


class Exponential(Function):
    """exp(x t)."""

    def __init__(self, t: Any) -> None:
        self.sympy, self._t = load_sympy(), t

    def coefficient(self, m: int, point: Any) -> Any:
        return self._t**m * self.sympy.exp(point * self._t) / math.factorial(m)

    def parts(self, m: int, a: Any, b: Any) -> tuple[Any, Any]:
        size = self.coefficient(m, a)
        return size * self.sympy.cos(b * self._t), size * self.sympy.sin(b * self._t)

    def check(self, m: int, minpoly: Any) -> None:
        """It has no singularity."""


class Power(Function):
    """x^k for a symbolic integer k."""

    def __init__(self, k: Any) -> None:
        self.sympy, self._k = load_sympy(), k

    def coefficient(self, m: int, point: Any) -> Any:
        if point == 0:
            if self._k.is_negative:
                raise singular_power()
            return self.sympy.KroneckerDelta(self._k, m)
        if point.is_negative and (point + 1).is_positive:  # SymPy finds no limit with (-1)**k
            sign = self.sympy.cos(self.sympy.pi * self._k, evaluate=False)
            return (-1) ** m * sign * self.coefficient(m, -point)
        choose = self.sympy.Mul(*(self._k - i for i in range(m))) / math.factorial(m)
        return choose * point ** (self._k - m)

    def parts(self, m: int, a: Any, b: Any) -> tuple[Any, Any]:
        sympy = self.sympy
        size = self.coefficient(m, sympy.sqrt(sympy.expand(a**2 + b**2)))
        angle = (self._k - m) * sympy.atan2(b, a)
        return size * sympy.cos(angle), size * sympy.sin(angle)

    def check(self, m: int, minpoly: Any) -> None:
        """Its only singularity is rational."""


def singular_power() -> InputError:
    return InputError("the matrix is singular, so it has no negative power; use k >= 0")


def integer_power(matrix: ScaledMatrix, k: int) -> Matrix:
    field, base = matrix.field, matrix.exact
    if k < 0 and not field.has_independent_rows(base):
        raise singular_power()
    base, result = base.inv() if k < 0 and matrix.n else base, field.identity(matrix.n)
    for bit in bin(abs(k))[2:]:
        if not field.characteristic and 2 * _bits(ScaledMatrix.of(field, result)) > MAX_POWER_BITS:
            raise LimitError(
                f"the entries of this power exceed {MAX_POWER_BITS:,} bits, the limit; "
                "use a symbol for k"
            )
        result = result * result * base if bit == "1" else result * result
    return result


def _bits(matrix: ScaledMatrix) -> int:
    return max(matrix.bits, matrix.denominator.bit_length())


def closed_form(found: Decomposition, function: Function) -> Any:
    sympy, n = function.sympy, found.matrix.n
    sums: list[list[Any]] = [[] for _ in range(n * n)]
    for field, eigenvalue, components in _components(found):
        if field is not None:
            for m in range(len(components)):
                function.check(m, eigenvalue.minpoly)
        if field is not None and field.degree > 2 and field.base is QQ:
            for total, term in zip(sums, _root_sums(field, components, function), strict=True):
                total.append(term)
            continue
        for m, component in enumerate(components):
            for matrix, factor in _terms(field, eigenvalue, component, m, function):
                number, rest = factor.as_coeff_Mul(rational=True)
                scale = QQ(int(number.p)) / int(number.q)
                for total, entry in zip(sums, matrix.entries(), strict=True):
                    if entry:
                        total.append(to_sympy(entry * scale) * rest)
    return sympy.Matrix(n, n, [sympy.Add(*total) for total in sums])


def _components(found: Decomposition) -> Iterator[tuple[Extension | None, Scalar, list[Matrix]]]:
    """For one root t of each factor: the projection on its space, times 1, A - t, (A - t)^2, ..."""
    chains = Eigenchains(found)
    for _, (first, *others) in by_factor(found.chains):
        eigenvalue, projection = (
            chains.eigenvalue(first),
            chains.columns(first) * chains.rows(first),
        )
        for c in others:
            projection += chains.columns(c) * chains.rows(c)
        components = [projection]
        while len(components) < found.chains[first].size:
            components.append(components[-1] * found.matrix.exact - components[-1] * eigenvalue)
        yield chains.fields[first], eigenvalue, components


def _terms(
    field: Extension | None, eigenvalue: Scalar, component: Matrix, m: int, function: Function
) -> list[Term]:
    """Matrices over the base field and their factors, for all the conjugates of one component."""
    if field is None:
        return [(component, function.coefficient(m, to_sympy(eigenvalue)))]
    planes = component._planes
    points = [to_sympy(field.conjugate(eigenvalue, i)) for i in range(field.degree)]
    if field.degree > 2:
        return [
            (plane, point**s * function.coefficient(m, point))
            for point in points
            for s, plane in enumerate(planes)
        ]
    middle = -field.modulus[1] / 2
    level, slope, a = planes[0] + planes[1] * middle, planes[1], to_sympy(middle)
    is_real = not isinstance(field.base, Extension) or field.base.generator.is_real
    if is_real and not eigenvalue.is_real:
        b = function.sympy.sqrt(to_sympy(field.modulus[0] - middle**2))
        u, v = function.parts(m, a, b)
        return [(level, 2 * u), (slope, -2 * b * v)]
    values = [(point, function.coefficient(m, point)) for point in points]
    return [
        term for point, value in values for term in ((level, value), (slope, (point - a) * value))
    ]


def _root_sums(field: Extension, components: list[Matrix], function: Function) -> Iterator[Any]:
    from jordan_fast._forms.root_sum import RootSum  # it imports SymPy

    sympy = function.sympy
    x = sympy.Dummy("r")
    modulus = sympy.PurePoly([to_sympy(c) for c in field.modulus.numer().coeffs()[::-1]], x)
    factors = [function.coefficient(m, x) for m in range(len(components))]
    build = RootSum if any(factor.is_rational_function(x) for factor in factors) else RootSum.new
    for entries in zip(*(component.entries() for component in components), strict=True):
        weights = [
            sympy.Add(*(to_sympy(c) * x**k for k, c in enumerate(e.coeffs()))) for e in entries
        ]
        summand = sympy.Add(
            *(weight * factor for weight, factor in zip(weights, factors, strict=True))
        )
        yield build(modulus, sympy.Lambda(x, summand))
