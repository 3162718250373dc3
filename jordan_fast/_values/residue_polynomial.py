"""SymPy polynomials that stay in GF(p).

The methods of SymPy's `Poly` respect its modulus, but many of SymPy's functions take its expression
and drop it: `solve` would find complex roots, and `factor` would work over the integers.

This module imports SymPy.
"""

from __future__ import annotations

from typing import NoReturn, SupportsIndex, cast

import sympy

from jordan_fast._values.callers import calling_package, is_asked_by

_ONLY_LOOKING = (
    ("sympy.printing", "_print"),
    ("sympy.core.basic", "is_same"),
    ("sympy.polys.polytools", "degree"),
)


class Poly(sympy.Poly):  # type: ignore[misc]
    """A `sympy.Poly` over GF(p) that gives its bare expression only to users and to printers.

    SymPy's printers know it by its name.
    """

    __slots__ = ()

    @property
    def expr(self) -> sympy.Expr:
        is_for_sympy = calling_package(skipped=("args", "as_expr")) == "sympy"
        if is_for_sympy and not any(is_asked_by(*reader) for reader in _ONLY_LOOKING):
            raise self._refusal()
        return super().expr

    @property
    def _iterable(self) -> bool:
        """Refuse the functions that copy this polynomial into a plain one, which asks this."""
        is_for_sympy = calling_package(skipped=("iterable", "__new__")) == "sympy"
        if is_for_sympy and is_asked_by("sympy.polys.polytools", "__new__"):
            raise self._refusal()
        return False

    def _at_a_polynomial(self, point: sympy.Expr) -> Poly:
        """Return the value at an expression, in its symbols alone. `compose` would keep x too."""
        variables = sorted(point.free_symbols, key=str)
        if (inner := point.as_poly(*variables, domain=self.domain)) is None:
            raise TypeError(f"{point} is no polynomial over {self.domain}; give a symbol")
        value = inner * 0
        for coefficient in self.all_coeffs():
            value = value * inner + coefficient
        return cast(Poly, self.new(value.rep, *variables))

    def nroots(self, *_: object, **__: object) -> NoReturn:
        raise self._refusal()

    def _refusal(self) -> TypeError:
        return TypeError(
            "SymPy would forget the modulus here; use this Poly's own methods, such "
            "as ground_roots(), gcd() and eval(), our polynomial's factor(), or as_expr() for "
            "integer coefficients"
        )

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[object, ...]:
        return over_residues, (self.as_expr(), self.gens, self.domain.characteristic(), type(self))


class PurePoly(Poly, sympy.PurePoly):  # type: ignore[misc]
    """The same, where the variable's name does not count."""

    __slots__ = ()


def over_residues(
    expression: sympy.Expr, variables: tuple[sympy.Expr, ...], p: int, kind: type[Poly] = Poly
) -> Poly:
    """Return an expression as a polynomial over GF(p), or over GF(p)[z] if it holds a generator."""
    domain, generators = sympy.GF(p), tuple(expression.free_symbols - set(variables))
    plain = sympy.Poly(expression, *variables, domain=domain[generators] if generators else domain)
    return cast(Poly, kind.new(plain.rep, *variables))
