"""Users get python-flint's polynomials in subclasses that go into SymPy, and are typeset."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

import flint

from jordan_fast._expressions.tree import X, shown_polynomial
from jordan_fast._linalg.types import Foreign, Poly
from jordan_fast._notation.sympy_trees import node_to_sympy
from jordan_fast._notation.typesetting import polynomial_latex

if TYPE_CHECKING:
    import sympy


class Convertible:
    """This lets a polynomial go into SymPy and into a notebook."""

    __slots__ = ()

    def to_sympy(self) -> sympy.Expr | sympy.Poly:
        """Return an expression in x, or over GF(p), a `Poly` with that modulus."""
        own: Foreign = self
        found = node_to_sympy(shown_polynomial(own))
        if not isinstance(own, flint.nmod_poly | flint.fmpz_mod_poly):
            return found
        return found.as_poly(node_to_sympy(X), modulus=int(own.modulus()))

    def _sympy_(self) -> sympy.Expr | sympy.Poly:
        return self.to_sympy()

    def _repr_latex_(self) -> str:
        return polynomial_latex(cast(Poly, self))


class _Flint(Convertible):
    __slots__ = ()

    def __reduce__(self) -> tuple[object, ...]:
        return polynomial_out, (cast(Poly, self) * 1,)


class _Rational(_Flint, flint.fmpq_poly): ...


class _WordResidues(_Flint, flint.nmod_poly): ...


class _Residues(_Flint, flint.fmpz_mod_poly): ...


class _Galois(_Flint, flint.fq_default_poly): ...


for _kind in (_Rational, _WordResidues, _Residues, _Galois):
    _kind.__name__ = _kind.__bases__[-1].__name__  # python-flint prints it as the constructor


def polynomial_out(poly: Poly) -> Poly:
    """Return a copy of a polynomial, as users get it."""
    own: Foreign = poly
    if isinstance(own, flint.fmpq_poly):
        own = _Rational(own)
    elif isinstance(own, flint.nmod_poly):
        own = _WordResidues(own, own.modulus())
    elif isinstance(own, flint.fmpz_mod_poly):
        own = _Residues(own, own.context())
    elif isinstance(own, flint.fq_default_poly):
        own = _Galois(own, own.context())
    return cast(Poly, own)
