"""A root and the discriminant of a polynomial with parameters, as the functions that SymPy lacks.

SymPy takes an unknown function to be smooth everywhere, and guesses its series and limits. A root
is not smooth where two roots meet, so every such guess is replaced here by an answer or a refusal.
This module imports SymPy.
"""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations

import mpmath
import numpy as np
import sympy
from flint import fmpq, fmpq_poly
from numpy.typing import ArrayLike, NDArray

from jordan_fast import InputError
from jordan_fast._expressions import roots
from jordan_fast._expressions.balls import ordered_roots, to_complex
from jordan_fast._expressions.precise import acb, acb_poly, precision
from jordan_fast._notation import crootof, fractional_series
from jordan_fast._notation.precise_code import (
    Formulas,
    evaluated,
    from_ball,
    to_ball,
    without_floats,
)
from jordan_fast._runtime.errors import outside_the_package
from jordan_fast._runtime.time_limits import checkpoint

_DOUBLE_BITS = 256  # of the balls from which a root is rounded to a double
_DOUBLE_PRECISION, _EPSILON = 53, 2.0**-52
_DOUBLINGS = 6  # of the precision of the coefficients
_TOLERANCE = 1e-10  # of a root, relative to its size, if its coefficients were rounded
_STEPS = (sympy.Rational(1, 2**12), sympy.Rational(1, 2**30))  # from a point, to look for a jump
_ORDERS = (2, 4, 8, 16)  # that are tried for a first term that is not zero
_NOT_FINITE = (sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.AccumBounds)


class NoSeries(InputError, sympy.PoleError):  # type: ignore[misc]
    """A series or a limit is asked for at a point where roots meet, swap or have a pole."""

    def __init__(self, reason: str) -> None:
        super().__init__(
            f"no series or limit is known at this point, since {reason}; expand about another "
            "point, or substitute the value into the matrix and start from that"
        )

    def __reduce__(self) -> tuple[object, ...]:
        return InputError, self.args


def _rational_root(index: int, lower: Sequence[fmpq]) -> tuple[roots.Coefficients, int]:
    """Return the irreducible factor of a root of a monic polynomial, and its number in that."""
    factors = [(f / f.leading_coefficient(), k) for f, k in fmpq_poly([*lower, 1]).factor()[1]]
    squarefree = tuple(math.prod((f for f, _ in factors), start=fmpq_poly([1])).coeffs())

    def position(root: tuple[roots.Coefficients, int]) -> int:
        return roots.root_index(squarefree, lambda bits: roots.sorted_roots(root[0], bits)[root[1]])

    repeated = [
        (tuple(factor.coeffs()), number)
        for factor, multiplicity in factors
        for number in range(factor.degree())
        for _ in range(multiplicity)
    ]
    return sorted(repeated, key=position)[index]


def _root_ball(index: int, lower: Sequence[acb], bits: int) -> acb:
    """Enclose a root of a monic polynomial, whose other coefficients are exact binary numbers."""
    with precision(bits):
        root = ordered_roots([*lower, acb(1)], bits)[index]
    if root.is_finite() or not all(c.is_finite() and c.imag.is_zero() for c in lower):
        return root
    exact = [m * fmpq(2) ** int(e) for m, e in (c.real.mid().man_exp() for c in lower)]
    factor, number = _rational_root(index, exact)  # balls cannot isolate a multiple root
    return roots.sorted_roots(factor, bits)[number]


def _rounded_root(index: int, *lower: complex) -> complex:
    root = _root_ball(index, [acb(complex(c)) for c in lower], _DOUBLE_BITS)
    return to_complex(root) if root.is_finite() else complex(math.nan, math.nan)


def _settled_root(index: int, lower_at: Callable[[], Sequence[mpmath.mpc]]) -> mpmath.mpc:
    """Return a root at mpmath's precision. That of its coefficients rises until it settles."""
    wanted, found = mpmath.mp.prec, mpmath.nan
    for doubling in range(_DOUBLINGS):
        bits, previous = (2 * wanted + 64) << doubling, found
        with mpmath.workprec(bits), precision(bits):
            lower = lower_at()
            balls = [to_ball(c, bits - 16) for c in lower]
            found = from_ball(ordered_roots([*balls, acb(1)], bits)[index])
            if abs(found - previous) <= mpmath.ldexp(abs(found), -wanted):
                break
    else:  # roots meet here
        with mpmath.workprec(bits), precision(bits):
            found = from_ball(_root_ball(index, list(map(to_ball, lower)), 2 * bits))
    return +found


def mpmath_root(
    index: int, lower: Callable[..., Sequence[mpmath.mpc]], inputs: Sequence[object]
) -> mpmath.mpc:
    """Return a root, for the code from `lambdify`."""
    return _settled_root(index, lambda: evaluated(lower, inputs))


def numpy_root(
    index: int, lower: Callable[..., Sequence[mpmath.mpc]], inputs: Sequence[ArrayLike]
) -> complex | NDArray[np.inexact]:
    """Return a root in doubles, for the code from `lambdify`."""

    def root(*point: complex) -> complex:
        with mpmath.workprec(_DOUBLE_PRECISION), suppress(ZeroDivisionError):
            return complex(mpmath_root(index, lower, point))
        return complex(math.nan, math.nan)  # at a pole

    return _at_each_point(root, inputs)


def _at_each_point(
    root: Callable[..., complex], inputs: Sequence[ArrayLike]
) -> complex | NDArray[np.inexact]:
    """Return a number or an array, which is real if all its values are."""
    with np.errstate(all="ignore"):  # NumPy would report what Arb's own doubles did
        values = np.asarray(np.vectorize(root, otypes=[complex])(*inputs))
    if not values.ndim:
        return complex(values)
    return np.asarray(values if values.imag.any() else values.real)


def root_of_arrays(index: int, *lower: ArrayLike) -> complex | NDArray[np.inexact]:
    """Return a root for `lambdify`, where the coefficients come as doubles."""
    return _at_each_point(partial(_root_of_doubles, int(index)), lower)


def _root_of_doubles(index: int, *lower: complex) -> complex:
    """Return a root, and warn if the rounding of the coefficients may have spoilt it."""
    root = _rounded_root(index, *lower)
    with precision(_DOUBLE_BITS):
        polynomial = acb_poly([*(acb(complex(c)) for c in lower), acb(1)])
        centred = polynomial(acb_poly([acb(root), acb(1)])).coeffs()
        noise = _EPSILON * acb_poly([abs(c) for c in polynomial.coeffs()])(abs(root)).real
        # The root moves by about the least r for which a term c_k r^k matches the noise.
        terms = (abs(c) * (_TOLERANCE * abs(root)) ** k for k, c in enumerate(centred) if k)
        if all(term < noise for term in terms):
            warnings.warn(
                "this root is sensitive to its coefficients, which were rounded to doubles; call "
                'lambdify for "numpy" or "mpmath" without cse, and substitute with subs',
                RuntimeWarning,
                outside_the_package(),
            )
    return root


class IndexedRoot(sympy.Function):  # type: ignore[misc]
    """IndexedRoot(k, c_0, ..., c_(d-1)) is root number k of x^d + ... + c_1 x + c_0.

    The real roots come first, ascending, and then the others by their real parts. So roots may swap
    numbers where two meet, or have one real part. With rational coefficients it is a `CRootOf`.
    """

    @classmethod
    def eval(cls, index: sympy.Integer, *lower: sympy.Expr) -> sympy.Expr | None:
        if not index.is_number:  # `periodicity` and its like take it for the argument
            raise InputError(f"the number of a root must be an integer, not {index}")
        if any(c.has(*_NOT_FINITE) and not c.free_symbols for c in lower):
            return sympy.nan
        if not all(c.is_Rational for c in lower):
            return None
        factor, number = _rational_root(int(index), [fmpq(int(c.p), int(c.q)) for c in lower])
        return crootof.from_index(factor, number)

    def _polynomial(self, x: sympy.Expr) -> sympy.Expr:
        return sympy.Add(*(c * x**k for k, c in enumerate([*self.args[1:], 1])))

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        x = sympy.Dummy()
        return -(self ** (argindex - 2)) / self._polynomial(x).diff(x).subs(x, self)

    # Numbers

    def _eval_subs(self, old: sympy.Basic, new: sympy.Basic) -> sympy.Expr | None:
        """Keep a float from rounding the coefficients."""
        if not (new.has(sympy.Float) and self.has(old)):
            return None
        exact = [c.subs(old, without_floats(new)) for c in self.args[1:]]
        if any(c.free_symbols or c.has(*_NOT_FINITE) for c in exact):
            return IndexedRoot(self.args[0], *exact)
        bits = max(number._prec for number in new.atoms(sympy.Float))
        return IndexedRoot(self.args[0], *exact, evaluate=False)._eval_evalf(bits)

    def _eval_evalf(self, prec: int) -> sympy.Expr | None:
        if self.free_symbols:
            return None
        index, lower = int(self.args[0]), list(map(without_floats, self.args[1:]))
        floats = self.atoms(sympy.Float)
        if floats and min(number._prec for number in floats) <= _DOUBLE_PRECISION:
            _root_of_doubles(index, *map(complex, lower))  # for its warning
        with mpmath.workprec(prec):
            root = _settled_root(index, lambda: [c._to_mpmath(mpmath.mp.prec) for c in lower])
            return sympy.Expr._from_mpmath(root, prec)

    _imp_ = staticmethod(root_of_arrays)  # for the modules of `lambdify` that get no code here

    def _call(self, printer: sympy.printing.Printer, function: str) -> str:
        lower, name = Formulas(self.args[1:]), printer._module_format(f"{__name__}.{function}")
        return f"{name}({int(self.args[0])}, {lower.precise_function()}, {lower.inputs(printer)})"

    def _numpycode(self, printer: sympy.printing.Printer) -> str:
        if all(c.is_Symbol or c.is_number for c in self.args[1:]):  # as `cse` leaves them
            name = printer._module_format(f"{__name__}.root_of_arrays")
            return f"{name}({', '.join(map(printer._print, self.args))})"
        return self._call(printer, "numpy_root")

    _scipycode = _pythoncode = _numpycode

    def _mpmathcode(self, printer: sympy.printing.Printer) -> str:
        return self._call(printer, "mpmath_root")

    # Series and limits

    def _eval_is_meromorphic(self, x: sympy.Symbol, point: sympy.Expr) -> bool | None:
        """Tell whether the root is smooth at a point, and refuse where it is not even continuous.

        This is the one question whose refusal `limit` passes on. After any other, it takes the
        value at the point for the limit.
        """
        if not self.has(x):
            return True
        step = sympy.Dummy(real=True)
        if point.is_infinite:
            germ = _Germ(self, x, sympy.sign(point) / step, step)
            sides = [1]
        else:
            germ = _Germ(self, x, point + step, step)
            is_edge = point == 0 and x.is_nonnegative
            sides = [1] if is_edge else [1, -1]
        if germ.may_branch and all(germ.leading_term(side) is not None for side in sides):
            return None  # `limit` goes on to the leading term, which is known on each side
        for side in sides:
            germ.require_continuous(side)
        is_smooth = all(c.is_meromorphic(x, point) for c in self.args[1:])
        return True if is_smooth and not germ.may_branch else None

    def _eval_nseries(self, x: sympy.Symbol, n: int, logx: object, cdir: int = 0) -> sympy.Expr:
        if not self.has(x):
            return self
        germ = _Germ(self, x, x, x)
        if germ.may_branch:
            if (terms := germ.fractional_series(-1 if cdir == -1 else 1, n)) is None:
                raise NoSeries(
                    "roots meet there, and fractional powers are worked out only for quotients of "
                    "polynomials in one symbol"
                )
            return terms + sympy.Order(x**n, x)
        germ.require_continuous(-1 if cdir == -1 else 1)
        return germ.taylor_polynomial(math.ceil(n)) + sympy.Order(x**n, x)

    def _eval_as_leading_term(self, x: sympy.Symbol, logx: object, cdir: int) -> sympy.Expr:
        germ = _Germ(self, x, x, x)
        side = -1 if cdir == -1 else 1
        if germ.may_branch and (term := germ.leading_term(side)) is not None:
            return term
        germ.require_continuous(side)
        if not germ.may_vanish:
            return germ.value
        for n in _ORDERS:
            if terms := self._eval_nseries(x, n, logx, cdir).removeO():
                return terms.as_leading_term(x)
        raise NoSeries(f"the first {_ORDERS[-1]} terms are zero")

    def _eval_rewrite_as_tractable(
        self, *_: object, limitvar: object = None, **__: object
    ) -> sympy.Expr:
        if self.has(limitvar):  # `limit` then takes the limit of each part
            raise sympy.PoleError("Gruntz's algorithm does not take a root without a formula")
        return self

    # Printing

    def _shown(self) -> sympy.Expr:
        taken = {str(symbol) for symbol in self.free_symbols}
        names = ("x", "y", "w", "s", *(f"x{k}" for k in range(len(taken) + 1)))
        return self._polynomial(sympy.Symbol(next(name for name in names if name not in taken)))

    def _latex(self, printer: sympy.printing.Printer, exp: str | None = None) -> str:
        inside = rf"{printer._print(self._shown())}, {self.args[0]}"
        return rf"\operatorname{{root}}\left({inside}\right)" + (f"^{{{exp}}}" if exp else "")


def in_general(value: sympy.Expr) -> sympy.Expr:
    """Give each symbol a rational value with nothing special about it but the right sign."""
    symbols = sorted(value.free_symbols, key=sympy.default_sort_key)
    sizes = (sympy.Rational(389 + 211 * k * k, 1009) for k in range(len(symbols)))
    return value.subs({s: -size if s.is_nonpositive else size for s, size in zip(symbols, sizes)})


def may_be_zero(value: sympy.Expr) -> bool:
    """Tell whether a formula cannot be told from zero, at general values of its symbols."""
    try:
        number = in_general(value).evalf(15, strict=True)
    except sympy.PrecisionExhausted:
        return True
    return not number.is_number or number.has(*_NOT_FINITE) or bool(number.is_zero)


class _Germ:
    """A root near one point: its parameter `x` is `path`, as the real variable `step` nears 0."""

    def __init__(
        self, root: IndexedRoot, x: sympy.Symbol, path: sympy.Expr, step: sympy.Symbol
    ) -> None:
        self._index, self._step = int(root.args[0]), step
        self._lower = [c.subs(x, path) for c in root.args[1:]]
        self._at_point = [sympy.limit(c, step, 0) for c in self._lower]
        if any(c.has(*_NOT_FINITE, sympy.Limit) for c in self._at_point):
            raise NoSeries("a coefficient of the polynomial has no finite limit there")
        self.value = IndexedRoot(self._index, *self._at_point)
        self.may_branch = may_be_zero(Discriminant(*self._at_point, 1).doit())
        self.may_vanish = may_be_zero(self._at_point[0]) and may_be_zero(self.value)

    def fractional_series(self, side: int, order: sympy.Expr) -> sympy.Expr | None:
        """Return the terms of the Puiseux series below an order, or None if they are not known."""
        return fractional_series.expansion(self._index, self._lower, self._step, side, order)

    def leading_term(self, side: int) -> sympy.Expr | None:
        for order in (sympy.Rational(1, len(self._lower)), 1, *_ORDERS):
            if (terms := self.fractional_series(side, order)) != 0:
                return None if terms is None else terms.as_leading_term(self._step, cdir=side)
        return None

    def _numbers(self, lower: Sequence[sympy.Expr]) -> list[complex]:
        return [complex(c) for c in in_general(sympy.Tuple(*lower))]

    def require_continuous(self, side: int) -> None:
        """Refuse if just beside the point, on this side, the root's number belongs to another."""
        at_point = self._numbers(self._at_point)
        limits = [_rounded_root(k, *at_point) for k in range(len(at_point))]
        if not np.isfinite(limits).all():
            raise NoSeries("roots meet there")
        for step in _STEPS:
            nearby = self._numbers([c.subs(self._step, side * step) for c in self._lower])
            is_real = not any(c.imag for c in (*at_point, *nearby))
            if not (self.may_branch or _has_ties(limits, is_real)):
                return
            root = _rounded_root(self._index, *nearby)
            nearest = min(limits, key=lambda limit: abs(limit - root))
            if nearest != limits[self._index] or not np.isfinite(root):
                raise NoSeries("the roots change their order there, and so this one jumps")

    def taylor_polynomial(self, n: int) -> sympy.Expr:
        """Return the terms below order n of a simple root, each found from those before it.

        If y is right below order m, then p(y) starts with a term e x^m, and the next term of y is
        -e x^m / p'(y_0).
        """
        x, root = self._step, sympy.Dummy("r")
        lower = [c.series(x, 0, max(n, 1)).removeO() for c in self._lower]
        if not all(c.is_polynomial(x) for c in lower):
            raise NoSeries("a coefficient of the polynomial has no Taylor series there")
        modulus = sympy.Poly([1, *self._at_point[::-1]], root).as_expr()
        slope = modulus.diff(root)
        if all(c.is_Rational for c in self._at_point):  # then a term that is zero looks so
            modulus = sympy.minimal_polynomial(self.value, root)
            inverse = weight = sympy.invert(slope, modulus, root)
        else:
            inverse, weight = sympy.Dummy("w"), 1 / slope
        terms = [root]
        for m in range(1, n):
            checkpoint()
            known, total = sympy.Poly(terms[::-1], x), sympy.Poly(1, x)
            for c in reversed(lower):
                total = (total * known + sympy.Poly(c, x)).slice(0, m + 1)
            terms.append(sympy.rem(sympy.expand(-total.nth(m) * inverse), modulus, root))
        if inverse is not weight:
            terms = [term.subs(inverse, weight) for term in terms]
        return sympy.Add(
            *(c.subs(root, self.value) * x**m for m, c in enumerate(terms[: max(n, 0)]))
        )


def _has_ties(values: Sequence[complex], is_real: bool) -> bool:
    """Tell whether a small change of a polynomial, real or not, may reorder its simple roots."""
    if not is_real and not all(z.imag for z in values):
        return True
    rivals = [z for z in values if z.imag > 0] if is_real else values
    size = max(map(abs, values))
    return any(abs(z.real - w.real) <= 1e-12 * size for z, w in combinations(rivals, 2))


class Discriminant(sympy.Function):  # type: ignore[misc]
    """The discriminant of c_0 + c_1 x + ... + c_d x^d, which is long. `doit()` expands it.

    Whatever needs its value works with that expansion.
    """

    @classmethod
    def eval(cls, *coefficients: sympy.Expr) -> sympy.Expr | None:
        return None if any(c.free_symbols for c in coefficients) else _discriminant(coefficients)

    def doit(self, **hints: bool) -> sympy.Expr:
        is_deep = hints.get("deep", True)
        return _discriminant([c.doit(**hints) for c in self.args] if is_deep else self.args)

    def _eval_derivative(self, x: sympy.Symbol) -> sympy.Expr:
        return self.doit(deep=False).diff(x)

    def _eval_is_meromorphic(self, x: sympy.Symbol, point: sympy.Expr) -> bool | None:
        return True if all(c.is_meromorphic(x, point) for c in self.args) else None

    def _eval_nseries(self, x: sympy.Symbol, n: int, logx: object, cdir: int = 0) -> sympy.Expr:
        return self.doit(deep=False).nseries(x, n=n, logx=logx, cdir=cdir)

    def _eval_as_leading_term(self, x: sympy.Symbol, logx: object, cdir: int) -> sympy.Expr:
        return self.doit(deep=False).as_leading_term(x, logx=logx, cdir=cdir)

    def _eval_rewrite_as_tractable(self, *_: object, **__: object) -> sympy.Expr:
        return self.doit(deep=False)

    def _code(self, printer: sympy.printing.Printer) -> str:
        return f"({printer._print(self.doit(deep=False))})"

    _pythoncode = _numpycode = _scipycode = _mpmathcode = _code


def _discriminant(coefficients: Sequence[sympy.Expr]) -> sympy.Expr:
    """Return the discriminant for the degree that the list has, even if it ends in zeros."""
    if len(coefficients) < 3:
        return sympy.S.One
    if coefficients[-1] == 0:
        return coefficients[-2] ** 2 * _discriminant(coefficients[:-1])
    return sympy.Poly(coefficients[::-1], sympy.Dummy()).discriminant()
