"""Scalar functions, known by their Taylor coefficients at the eigenvalues."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from jordan_fast import InputError
from jordan_fast._forms.primary_roots import OTHER_ROOTS, REAL_LOGARITHMS
from jordan_fast._functions.symbolic.seams import formulas_around
from jordan_fast._functions.whole_powers import singular_power
from jordan_fast._linalg.field import Extension
from jordan_fast._linalg.types import Poly
from jordan_fast._notation.sympy_trees import load_sympy, to_sympy
from jordan_fast._runtime.errors import excerpt

if TYPE_CHECKING:
    from sympy import Expr


class Singular(InputError):
    """f lacks a value or a derivative that A needs."""


class Function:
    """A scalar function is known by its Taylor coefficients."""

    has_waves = False  # are its `parts` sines and cosines?
    is_analytic = True
    always_sums = False  # are the roots of a long factor summed over, also if it is irrational?

    def __init__(self, expression: Expr, variable: Expr) -> None:
        self.sympy = load_sympy()
        self._derivatives, self._x = [expression], variable

    def coefficient(self, m: int, point: Expr) -> Expr:
        """Return f^(m)(point) / m!."""
        if m and (formulas := formulas_around(self._derivatives[0], self._x, point)):
            return self._on_a_seam(m, point, [Function(f, self._x) for f in formulas])
        value = self._derivative(m).subs(self._x, point)
        if self._is_undefined(value):
            value = self._removable(m, point)
        if self._is_left_open(value):
            raise self._unknown(m, excerpt(str(point)))
        return value / math.factorial(m)

    def _on_a_seam(self, m: int, point: Expr, neighbours: list[Function]) -> Expr:
        """Return the coefficient that all the formulas around a point share, with those below."""
        shared = self.coefficient(0, point)
        for order in range(m + 1):
            values = [neighbour.coefficient(order, point) for neighbour in neighbours]
            shared = values[0] if order else shared
            if any(self.sympy.simplify(value - shared) != 0 for value in values):
                raise self._singular(m, excerpt(str(point)))
        return shared

    def parts(self, m: int, a: Expr, b: Expr) -> tuple[Expr, Expr]:
        """Return (u, v) such that the coefficients at a +- b I are u +- v I."""
        sympy = self.sympy
        above, below = (self.coefficient(m, a + sign * b * sympy.I) for sign in (1, -1))
        if all(symbol.is_real for symbol in above.free_symbols):
            above, below = sympy.expand_complex(above), sympy.expand_complex(below)
        return sympy.expand_mul((above + below) / 2), sympy.expand_mul(
            (above - below) / (2 * sympy.I)
        )

    def check(self, m: int, minpoly: Poly) -> None:
        """Raise Singular at a pole.

        SymPy does not notice a zero such as t^3 - t - 1 at an irrational t.
        """
        x, modulus = (
            self._x,
            self.sympy.Poly([to_sympy(c) for c in minpoly.coeffs()[::-1]], self._x),
        )

        def vanishes(part: Expr) -> bool:
            return bool(
                part.is_Add
                and part.has(x)
                and part.is_polynomial(x)
                and part.as_poly(x).rem(modulus).is_zero
            )

        value = self._derivative(m).replace(vanishes, lambda _: self.sympy.S.Zero)
        if self._is_undefined(value):
            refusal = self._unknown if value.has(self.sympy.nan) else self._singular  # 0 / 0
            raise refusal(m, f"that is a root of {excerpt(str(minpoly))}")
        if self._is_left_open(value):
            raise self._unknown(m, f"that is a root of {excerpt(str(minpoly))}")

    def at_the_roots(self, field: Extension) -> Function:
        """Return a function that agrees with this one near each root of the modulus."""
        return self

    def root_order(self) -> int | None:
        """Return p, if the function is x^(1/p)."""
        base, exponent = self._derivatives[0].as_base_exp()
        return (
            int(exponent.q)
            if base == self._x and exponent.is_Rational and exponent.p == 1
            else None
        )

    def advised(self, refusal: str) -> str:
        """Return a refusal, with what else to call if the function is a root or a logarithm."""
        formula = self._derivatives[0]
        base, exponent = formula.as_base_exp()
        if base == self._x and exponent.is_Rational and not exponent.is_Integer:
            return f"{refusal}. {OTHER_ROOTS}"
        return f"{refusal}. {REAL_LOGARITHMS}" if formula == self.sympy.log(self._x) else refusal

    def _derivative(self, m: int) -> Expr:
        while len(self._derivatives) <= m:
            self._derivatives.append(self._derivatives[-1].diff(self._x))
        return self._derivatives[m]

    def _is_undefined(self, value: Expr) -> bool:
        sympy = self.sympy
        ranges = value.atoms(sympy.Integral, sympy.Sum, sympy.Product, sympy.Rel)
        value = value.xreplace(  # infinity is no fault as the end of a range
            {part: part.xreplace(dict.fromkeys((sympy.oo, -sympy.oo), self._x)) for part in ranges}
        )
        expanded = value.replace(lambda part: part.is_Add and part.is_number, sympy.expand)
        return bool(expanded.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.AccumBounds))

    def _is_left_open(self, value: Expr) -> bool:
        """Tell whether SymPy has only named a value that may not exist, such as floor'(2)."""
        sympy = self.sympy
        steps = sympy.floor, sympy.ceiling, sympy.frac, sympy.Mod
        parts = sympy.re, sympy.im, sympy.arg, sympy.conjugate
        derivatives, spikes = value.atoms(sympy.Derivative), value.atoms(sympy.DiracDelta)
        is_rough = any(isinstance(each.expr, steps + parts) for each in derivatives)
        return is_rough or any(spike.args[0].is_zero for spike in spikes)

    def _removable(self, m: int, point: Expr) -> Expr:
        """Return the limit of a derivative at a point where its formula has no value."""
        sympy, where = self.sympy, excerpt(str(point))
        try:
            right, left = (sympy.limit(self._derivative(m), self._x, point, side) for side in "+-")
        except (ValueError, NotImplementedError, sympy.PoleError):
            raise self._unknown(m, where) from None
        if right.has(sympy.Limit) or left.has(sympy.Limit):
            raise self._unknown(m, where)
        if self._is_undefined(right) or right != left:
            raise self._singular(m, where)
        return right

    def _singular(self, m: int, where: str) -> Singular:
        return Singular(
            f"{_subject(m)} is singular at the eigenvalue {where}, so f(A) is not defined; "
            "use another f, or shift the matrix"
        )

    def _unknown(self, m: int, where: str) -> InputError:
        return InputError(
            f"{_subject(m)} has a formula that gives no value at the eigenvalue {where}; if it has "
            "one there, write f without the case that fails"
        )


def _subject(m: int) -> str:
    return f"a block of size {m + 1} or more needs derivative {m} of f, which" if m else "f"


class Kinked(Function):
    """This function has Abs or sign, which near a real point are plus or minus x, and 1."""

    is_analytic = False

    def _near(self, point: Expr) -> Expr:
        sympy = self.sympy

        def resolved(part: Expr) -> Expr:
            inner = part.args[0].subs(self._x, point)
            sign = sympy.Integer(1 if inner.is_positive else -1 if inner.is_negative else 0)
            return sign * (part.args[0] if isinstance(part, sympy.Abs) else 1) if sign else part

        return self._derivatives[0].replace(
            lambda e: isinstance(e, sympy.Abs | sympy.sign), resolved
        )

    def coefficient(self, m: int, point: Expr) -> Expr:
        near = self._near(point)
        if m and near.has(self.sympy.Abs, self.sympy.sign):
            kinks = near.atoms(self.sympy.Abs, self.sympy.sign)
            inner = [kink.args[0].subs(self._x, point) for kink in kinks]
            is_sure = any(value.is_zero or value.is_real is False for value in inner)
            raise (self._singular if is_sure else self._unknown)(m, excerpt(str(point)))
        return Function(near, self._x).coefficient(m, point)

    def at_the_roots(self, field: Extension) -> Function:
        roots = (to_sympy(field.conjugate(field.generator, k)) for k in range(field.degree))
        near, *others = {self._near(root) for root in roots}
        is_smooth = not others and not near.has(self.sympy.Abs, self.sympy.sign)
        return Function(near, self._x) if is_smooth else self

    def check(self, m: int, minpoly: Poly) -> None:
        super().check(0, minpoly)


class Exponential(Function):
    """This function is exp(x t)."""

    has_waves = True

    def __init__(self, t: Expr, always_sums: bool = False) -> None:
        self.sympy, self._t, self.always_sums = load_sympy(), t, always_sums

    def coefficient(self, m: int, point: Expr) -> Expr:
        return self._t**m * self.sympy.exp(point * self._t) / math.factorial(m)

    def parts(self, m: int, a: Expr, b: Expr) -> tuple[Expr, Expr]:
        size = self.coefficient(m, a)
        return size * self.sympy.cos(b * self._t), size * self.sympy.sin(b * self._t)

    def check(self, m: int, minpoly: Poly) -> None:
        """Check nothing, since the exponential has no singularity."""

    def advised(self, refusal: str) -> str:
        return refusal


class ExponentialLimit(Exponential):
    """This function is exp(x t) at an infinite t, and nan wherever that is not proved.

    SymPy takes 0 times anything for 0, and lets infinity swallow terms. Only nan survives both.
    """

    def coefficient(self, m: int, point: Expr) -> Expr:
        value, oo = super().coefficient(m, point), self.sympy.oo
        return value if value in (0, oo, -oo) else self.sympy.nan

    def parts(self, m: int, a: Expr, b: Expr) -> tuple[Expr, Expr]:
        """Return zeros if the waves die away. They are bounded only if b is real."""
        dies = self.coefficient(m, a) == 0 and b.is_real
        value = self.sympy.S.Zero if dies else self.sympy.nan
        return value, value


class Power(Function):
    """This function is x^k for a symbol k.

    Unless k is an integer, it is right wherever it has a value.
    """

    has_waves = True

    def __init__(self, k: Expr) -> None:
        self.sympy, self._k = load_sympy(), k

    def coefficient(self, m: int, point: Expr) -> Expr:
        if point == 0:
            if self._k.is_negative:
                raise singular_power()
            return self._at_zero(m)
        if point.is_negative and (point + 1).is_positive:  # SymPy finds no limit with (-1)**k
            sign = self.sympy.cos(self.sympy.pi * self._k, evaluate=False)
            sign += self.sympy.I * self.sympy.sin(self.sympy.pi * self._k)
            return (-1) ** m * sign * self.coefficient(m, -point)
        choose = self.sympy.Mul(*(self._k - i for i in range(m))) / math.factorial(m)
        return choose * point ** (self._k - m)

    def _at_zero(self, m: int) -> Expr:
        """Return the coefficient at 0, as 0 / 0 where there is none.

        SymPy takes limits of no Piecewise.
        """
        sympy, k = self.sympy, self._k
        if k.is_integer:
            return sympy.KroneckerDelta(k, m)
        is_defined = sympy.Heaviside(k - m, 1) + sum(sympy.KroneckerDelta(k, i) for i in range(m))
        return (
            sympy.KroneckerDelta(k, m) / is_defined if k.is_integer is None else 1 / is_defined - 1
        )

    def parts(self, m: int, a: Expr, b: Expr) -> tuple[Expr, Expr]:
        sympy = self.sympy
        if (a.free_symbols or b.free_symbols) and not (a.is_real and b.is_positive):
            return super().parts(m, a, b)
        size = self.coefficient(m, sympy.sqrt(sympy.expand(a**2 + b**2)))
        angle = (self._k - m) * sympy.atan2(b, a)
        return size * sympy.cos(angle), size * sympy.sin(angle)

    def check(self, m: int, minpoly: Poly) -> None:
        """Check nothing, since the only singularity of a power is rational."""

    def advised(self, refusal: str) -> str:
        return refusal
