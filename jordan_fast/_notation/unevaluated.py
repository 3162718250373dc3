"""This module holds functions of a polynomial with parameters, which SymPy lacks.

This module imports it.
"""

from __future__ import annotations

import mpmath
import sympy

from jordan_fast._expressions.balls import ordered_roots
from jordan_fast._expressions.precise import acb, arb, bare, precision


def _numeric_root(index: int, coefficients: list[acb], bits: int) -> acb:
    with precision(bits):
        return ordered_roots([*coefficients, acb(1)], bits)[index]


class IndexedRoot(sympy.Function):  # type: ignore[misc]
    """IndexedRoot(k, c_0, ..., c_(d-1)) is root number k of x^d + ... + c_1 x + c_0.

    With rational coefficients it becomes a `CRootOf`. Roots may swap numbers where two meet.
    """

    @classmethod
    def eval(cls, index: sympy.Integer, *lower: sympy.Expr) -> sympy.Expr | None:
        if all(c.is_Rational for c in lower):
            return sympy.CRootOf(sympy.Poly([1, *lower[::-1]], sympy.Symbol("x")), int(index))
        return None

    def _polynomial(self, x: sympy.Expr) -> sympy.Expr:
        return sympy.Add(*(c * x**k for k, c in enumerate([*self.args[1:], 1])))

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        x = sympy.Dummy()
        return -(self ** (argindex - 2)) / self._polynomial(x).diff(x).subs(x, self)

    def _eval_evalf(self, prec: int) -> sympy.Expr | None:
        if self.free_symbols:
            return None
        digits = prec // 3 + 20
        parts = (c.evalf(2 * digits).as_real_imag() for c in self.args[1:])
        with precision(8 * digits):
            lower = [
                acb(arb(str(real)).mid(), arb(str(imaginary)).mid()) for real, imaginary in parts
            ]
        root = _numeric_root(int(self.args[0]), lower, 8 * digits)
        if not root.is_finite():
            return sympy.nan
        with mpmath.workdps(digits):
            real, imaginary = (
                sympy.Float(0 if x.contains(0) else mpmath.mpf(bare(x.mid())), digits)
                for x in (root.real, root.imag)
            )
        return real + sympy.I * imaginary

    @staticmethod
    def _imp_(index: int, *lower: complex) -> complex:
        """Compute the value for `lambdify`."""
        return complex(_numeric_root(index, [acb(complex(c)) for c in lower], 256))

    def _shown(self) -> sympy.Expr:
        taken = {str(symbol) for symbol in self.free_symbols}
        names = ("x", "y", "w", "s", *(f"x{k}" for k in range(len(taken) + 1)))
        return self._polynomial(sympy.Symbol(next(name for name in names if name not in taken)))

    def _latex(self, printer: sympy.printing.Printer, exp: str | None = None) -> str:
        inside = rf"{printer._print(self._shown())}, {self.args[0]}"
        return rf"\operatorname{{root}}\left({inside}\right)" + (f"^{{{exp}}}" if exp else "")


class Discriminant(sympy.Function):  # type: ignore[misc]
    """That of c_0 + c_1 x + ... + c_d x^d. `doit()` expands it."""

    @classmethod
    def eval(cls, *coefficients: sympy.Expr) -> sympy.Expr | None:
        return None if any(c.free_symbols for c in coefficients) else cls._expanded(coefficients)

    @staticmethod
    def _expanded(coefficients: tuple[sympy.Expr, ...]) -> sympy.Expr:
        first, *rest = coefficients[::-1]
        if first == 0:
            return (
                rest[0] ** 2 * Discriminant._expanded(coefficients[:-1])
                if rest[1:]
                else sympy.S.One
            )
        return sympy.Poly([first, *rest], sympy.Dummy()).discriminant() if rest[1:] else sympy.S.One

    def doit(self, **hints: bool) -> sympy.Expr:
        return self._expanded(self.args)
