"""A sum over the roots of a polynomial is written out here, as SymPy's terms or as our numbers."""

from __future__ import annotations

import sympy
from flint import fmpq

from jordan_fast._domains.numbers.algebraic import AlgebraicNumber
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._notation.unevaluated import IndexedRoot


def written_out(total: sympy.RootSum) -> sympy.Expr:
    """Return a term for each root, in radicals only where those are short."""
    return sympy.Add(*map(total.fun, written_roots(total)))


def written_roots(total: sympy.RootSum) -> list[sympy.Expr]:
    poly = sympy.Poly(total.poly.all_coeffs(), total.poly.gen)
    found = sympy.roots(poly, multiple=True, cubics=False, quartics=False)
    if len(found) < poly.degree():
        lower = poly.monic().all_coeffs()[:0:-1]
        return [IndexedRoot(k, *lower) for k in range(poly.degree())]
    return list(found)


def exact_roots(total: sympy.RootSum) -> list[AlgebraicNumber] | None:
    """Return the roots, if the polynomial is rational and irreducible."""
    coefficients = total.poly.monic().all_coeffs()[::-1]
    if not all(c.is_Rational for c in coefficients):
        return None
    poly = QQ.poly(fmpq(int(c.p), int(c.q)) for c in coefficients)
    if poly.degree() < 2 or QQ.factor(poly) != [(poly, 1)]:
        return None
    return [z for z in QQ.complex_roots(poly, poly.degree()) if isinstance(z, AlgebraicNumber)]


def real_part(root: AlgebraicNumber) -> fmpq | AlgebraicNumber:
    """Return the real part, as a number that can be put in order."""
    part = root.real
    assert isinstance(part, fmpq | AlgebraicNumber)
    return part
