"""Code from `lambdify` that can work a formula out again, at any precision, from the same inputs.

Roots are far more sensitive to the coefficients than to the parameters. With a carrier frequency of
10^6, a cubic's coefficients in doubles have lost its roots, while the parameters still fix them. So
the code holds the coefficients as a function for mpmath. This module imports SymPy.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

import mpmath
import sympy
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction
from sympy.printing.pycode import MpmathPrinter

from jordan_fast._expressions.precise import acb, arb, bare
from jordan_fast._runtime.imports import imported

T = TypeVar("T")

_FUNCTIONS = (sympy.exp, sympy.log, TrigonometricFunction, HyperbolicFunction)
_ELEMENTARY = (sympy.Add, sympy.Mul, sympy.Pow, *_FUNCTIONS)
_MODULES = ("mpmath", "jordan_fast")  # that such code may name


def _inputs(part: sympy.Expr, bound: set[sympy.Symbol]) -> Iterator[sympy.Expr]:
    """Yield the symbols, and the functions of them that only the caller's modules may know."""
    symbols = part.free_symbols
    if isinstance(part, _ELEMENTARY):
        for own in part.args:
            yield from _inputs(own, bound)
    elif symbols & bound:
        yield from sorted(symbols - bound, key=sympy.default_sort_key)
    elif symbols or isinstance(part, sympy.core.function.AppliedUndef):
        yield part


class Formulas:
    """Formulas as code for one function of their inputs. `root` stays a variable in them."""

    def __init__(self, formulas: Sequence[sympy.Expr], root: sympy.Symbol | None = None) -> None:
        bound = set() if root is None else {root}
        parts = dict.fromkeys(part for formula in formulas for part in _inputs(formula, bound))
        # Nested sums each have names of their own.
        self._names = {part: sympy.Symbol(f"_v{sympy.Dummy().dummy_index}") for part in parts}
        self._formulas, self._root = [f.xreplace(self._names) for f in formulas], root

    def inputs(self, printer: sympy.printing.Printer) -> str:
        return f"[{', '.join(map(printer._print, self._names))}]"

    def function(self, printer: sympy.printing.Printer, modules: Sequence[str] = ()) -> str:
        """Return code for the list of values. With a root, the first is a function of that."""
        values = [printer._print(formula) for formula in self._formulas]
        if self._root is not None:
            values[0] = f"lambda {printer._print(self._root)}: {values[0]}"
        names = ", ".join([*modules, *map(str, self._names.values())])
        return f"lambda {names}: [{', '.join(values)}]"

    def precise_function(self) -> str:
        """Return that code for `evaluated`."""
        settings = {"fully_qualified_modules": True, "allow_unknown_functions": True}
        return self.function(_Printer(settings), _MODULES)


class _Printer(MpmathPrinter):  # type: ignore[misc]
    def _print_ImaginaryUnit(self, _: sympy.Expr) -> str:
        return "mpmath.j"  # Python's own 1j would round a long integer that it multiplies


def evaluated(function: Callable[..., T], inputs: Sequence[object]) -> T:
    """Call a `precise_function` at mpmath's working precision. The inputs count as exact."""
    return function(*map(imported, _MODULES), *map(mpmath.mpmathify, inputs))


def to_ball(number: mpmath.mpc, bits: int | None = None) -> acb:
    """Return a ball around a number that has so many correct bits, or is exact."""
    number = mpmath.mpmathify(number)
    real, height = (arb(mpmath.mpf(part)) for part in (number.real, number.imag))
    ball = acb(real, height)
    if bits is None:
        return ball
    error = arb(0, abs(ball).upper() * arb(2) ** -bits)
    return ball + acb(error, error if number.imag else 0)


def from_ball(ball: acb) -> mpmath.mpc:
    """Return the middle of a ball. A part that cannot be told from zero becomes zero."""
    if not ball.is_finite():
        return mpmath.nan
    real, height = (
        mpmath.mpf(0 if x.contains(0) else bare(x.mid())) for x in (ball.real, ball.imag)
    )
    return mpmath.mpc(real, height) if height else real


def without_floats(formula: sympy.Expr) -> sympy.Expr:
    """Return a formula with the exact fraction in the place of each float."""
    return formula.xreplace({f: sympy.Rational(f) for f in formula.atoms(sympy.Float)})
