"""This `RootSum` takes substitutions, and has integrals, limits and series, unlike SymPy's own."""

from __future__ import annotations

import sys
from collections.abc import Mapping

import mpmath
import sympy
from flint import fmpq

from jordan_fast._expressions import roots
from jordan_fast._expressions.balls import enclose, isolated_roots, rounded
from jordan_fast._expressions.precise import precision
from jordan_fast._expressions.tree import Node
from jordan_fast._functions.symbolic import holders, series
from jordan_fast._functions.symbolic.explicit_roots import written_out
from jordan_fast._functions.symbolic.growth import dominant_term
from jordan_fast._notation.precise_code import Formulas, from_ball, to_ball, without_floats
from jordan_fast._notation.sympy_trees import symbol_node, sympy_to_node
from jordan_fast._runtime.caching import cached_property

_GUARD_BITS = 64
_DOUBLINGS = 6
_VALUES = "jordan_fast._functions.symbolic.root_values"


class RootSum(holders.Integrable, sympy.RootSum):  # type: ignore[misc]
    # SymPy does not know that the root is a bound variable, and its `cse` and `expand` would take
    # the summand apart. They leave an atom whole.
    is_Atom = True

    @property
    def is_Function(self) -> bool:
        """Pass for a function in `solve` alone, which then says that it has no method.

        It would take anything else for a constant, and say that there is no solution.
        """
        return sys._getframe(1).f_code is sympy.solve.__code__

    def __new__(cls, *arguments: object, **keywords: object) -> sympy.Expr:
        """Build a sum, as `subs` does. It is `nan` if the summand divides by zero at the roots."""
        total = super().__new__(cls, *arguments, **keywords)
        return sympy.nan if any(map(_divides_by_zero, total.atoms(cls))) else total

    @classmethod
    def new(cls, poly: sympy.Poly, func: sympy.Lambda, auto: bool = True) -> sympy.Expr:
        """Build a sum over an irreducible polynomial. SymPy's own counts a constant only once."""
        if not func.expr.has(*func.variables):
            return poly.degree() * func.expr
        return super().new(poly, func, auto)

    @classmethod
    def _rational_case(cls, poly: sympy.Poly, func: sympy.Lambda) -> sympy.Expr:
        """Sum a rational function q over the roots, as the leading term of q f' modulo f over that
        of f.
        """
        (x,), modulus = func.variables, poly.as_expr(*func.variables)
        top, bottom = sympy.together(func.expr).as_numer_denom()
        inverse = sympy.invert(bottom, modulus, x) if bottom.has(x) else 1 / bottom
        remainder = sympy.Poly(top * inverse * modulus.diff(x), x).rem(sympy.Poly(modulus, x))
        return remainder.nth(poly.degree() - 1) / poly.LC()

    def _hashable_content(self) -> tuple[sympy.Basic, ...]:
        """Return what SymPy sorts by. It fails to compare two polynomials with parameters."""
        return self._coefficients, self.fun, sympy.sympify(self.auto)

    @cached_property
    def _coefficients(self) -> sympy.Tuple:
        return sympy.Tuple(*self.poly.all_coeffs())

    def doit(self, **hints: bool) -> sympy.Expr:
        """Write a term for each root."""
        return written_out(self) if hints.get("roots", True) else self

    def _binds(self, part: object) -> bool:
        return isinstance(part, sympy.Basic) and (part == self.fun or part.has(*self.fun.variables))

    def _xreplace(self, rule: Mapping[sympy.Basic, sympy.Basic]) -> tuple[sympy.Expr, bool]:
        """Leave alone what depends on the root. SymPy's integrators would take it for one value."""
        if isinstance(rule, dict):
            rule = {
                old: new
                for old, new in rule.items()
                if old == self or old in self.fun.variables or not self._binds(old)
            }
        return super()._xreplace(rule)  # type: ignore[no-any-return]

    def _eval_subs(self, old: sympy.Basic, new: sympy.Basic) -> sympy.Expr | None:
        if self._binds(old):
            return self
        (x,) = self.fun.variables
        # A float would round the coefficients and the weights, whose terms cancel.
        sums = (part for part in self.fun.expr.atoms(sympy.Add) if part.has(x))
        if new.has(sympy.Float) and any(part.has(old) for part in (self.expr, *sums)):
            return self._subs(old, without_floats(new))
        if not self.expr.has(old):
            return None
        coefficients = [c.subs(old, new) for c in self.poly.all_coeffs()]
        if coefficients[0] == 0 or any(c.has(sympy.nan, sympy.zoo) for c in coefficients):
            return sympy.nan  # a root has gone to infinity
        return None

    def _eval_is_meromorphic(self, x: sympy.Symbol, point: sympy.Expr) -> bool | None:
        return None if self.expr.has(x) else self.fun.expr.is_meromorphic(x, point)

    def _eval_nseries(self, x: sympy.Symbol, n: int, logx: object, cdir: int = 0) -> sympy.Expr:
        return series.series_of(self, x, n)

    def _eval_as_leading_term(self, x: sympy.Symbol, logx: object, cdir: int) -> sympy.Expr:
        if self.expr.has(x) or self.fun.expr.is_meromorphic(x, 0):
            return series.leading_term(self, x)
        return dominant_term(self, x, cdir)

    def _eval_rewrite_as_tractable(
        self, *_: object, limitvar: object = None, **__: object
    ) -> sympy.Expr:
        if self.has(limitvar):  # `limit` then takes the limit of each part
            raise sympy.PoleError("Gruntz's algorithm does not take a sum over roots")
        return self

    def _eval_derivative(self, symbol: sympy.Symbol) -> sympy.Expr:
        """Differentiate the sum.

        Its roots move with the parameters, which SymPy's own sum ignores.
        """
        (x,), summand = self.fun.variables, self.fun.expr
        modulus = self.poly.as_expr(x)
        speed = -modulus.diff(symbol) / modulus.diff(x)
        total = summand.diff(symbol) + (summand.diff(x) * speed if speed else 0)
        return self.new(self.poly, sympy.Lambda(x, total), self.auto)

    def _eval_evalf(self, prec: int) -> sympy.Expr | None:
        """Evaluate the sum.

        Its terms may cancel, so the precision rises until it stops changing.
        """
        if self.poly.free_symbols - {self.poly.gen}:
            return None
        total = previous = None
        for doubling in range(_DOUBLINGS):
            digits = ((prec + _GUARD_BITS) << doubling) * 3 // 10
            previous = total
            if (found := _roots(self.poly, digits)) is None:
                continue
            total = sympy.Add(*(self.fun(root).evalf(digits) for root in found))
            if not total.is_number or total.has(sympy.nan, sympy.zoo):
                return total
            if previous is not None and abs(total - previous) * 2**prec <= abs(total):
                return _without_noise(total, previous)
        return None if previous is None else _without_noise(total, previous)

    def _parts(self) -> Formulas:
        return Formulas([self.fun.expr, *self.poly.all_coeffs()], self.fun.variables[0])

    def _numpycode(self, printer: sympy.printing.Printer) -> str:
        """Write code for `lambdify`.

        Long weights would cancel in doubles, so they are rounded first.
        """
        (x,), summand = self.fun.variables, self.fun.expr
        sums = [part for part in summand.atoms(sympy.Add) if part.has(x) and part.is_polynomial(x)]
        is_rational = self.poly.domain.is_ZZ or self.poly.domain.is_QQ
        if not is_rational or any(part.free_symbols != {x} for part in sums):
            parts, name = self._parts(), printer._module_format(f"{_VALUES}.numpy_sum")
            functions = f"{parts.function(printer)}, {parts.precise_function()}"
            return f"{name}({functions}, {parts.inputs(printer)})"
        weights = {part: sympy.Dummy("w") for part in sums}
        names = ", ".join(map(printer._print, (x, *weights.values())))
        table = _weights_at_roots(self.poly, [x, *weights], x)
        terms = f"[{printer._print(summand.xreplace(weights))} for {names}, in {table}]"
        return f"{printer._module_format(f'{_VALUES}.total')}({terms})"

    _scipycode = _numpycode

    def _mpmathcode(self, printer: sympy.printing.Printer) -> str:
        parts, name = self._parts(), printer._module_format(f"{_VALUES}.mpmath_sum")
        return f"{name}({parts.precise_function()}, {parts.inputs(printer)})"


holders.register(RootSum)


def _divides_by_zero(total: RootSum) -> bool:
    (x,) = total.fun.variables
    divisors = (power.base for power in total.fun.expr.atoms(sympy.Pow) if power.exp.is_negative)
    polynomials = [d.as_poly(x) for d in divisors if d.has(x) and d.is_polynomial(x)]
    return any(p.rem(sympy.Poly(total.poly.all_coeffs(), x)).is_zero for p in polynomials)


def _roots(poly: sympy.Poly, digits: int) -> list[sympy.Expr] | None:
    """Return the roots as floats, or None if so many digits do not tell them apart."""
    with mpmath.workdps(digits), precision(bits := mpmath.mp.prec):
        coefficients = [to_ball(c._to_mpmath(bits)) for c in reversed(poly.all_coeffs())]
        found = isolated_roots(coefficients, bits)
        return found and [sympy.Expr._from_mpmath(from_ball(root), bits) for root in found]


def _without_noise(total: sympy.Expr, previous: sympy.Expr) -> sympy.Expr:
    """Drop a real or imaginary part that only shrank when the precision was doubled."""
    parts = zip(total.as_real_imag(), previous.as_real_imag(), strict=True)
    real, imaginary = (new if abs(new - old) < abs(new) else sympy.S.Zero for new, old in parts)
    return real + sympy.I * imaginary


def _weights_at_roots(
    modulus: sympy.Poly, weights: list[sympy.Expr], x: sympy.Symbol
) -> list[tuple[complex, ...]]:
    def tree_of(weight: sympy.Expr) -> Node:
        return sympy_to_node(weight, lambda number: fmpq(*float(number).as_integer_ratio()))

    monic = tuple(tree_of(c).args[0] for c in modulus.monic().all_coeffs()[::-1])
    nodes, name = list(map(tree_of, weights)), symbol_node(x)

    def value(node: Node, k: int) -> complex:
        return rounded(lambda bits: enclose(node, {name: roots.sorted_roots(monic, bits)[k]}, bits))

    return [tuple(value(node, k) for node in nodes) for k in range(len(monic) - 1)]
