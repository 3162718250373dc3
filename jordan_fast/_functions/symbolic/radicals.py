"""This module knows which roots SymPy can write in radicals.

Its callers expect a refusal of the rest.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Poly
from jordan_fast._notation.sympy_trees import load_sympy, to_sympy
from jordan_fast._runtime.errors import require

if TYPE_CHECKING:
    from sympy import Expr


def short_radicals(field: Field, factor: Poly, required: bool) -> list[Expr]:
    """Return all the roots of a rational factor past the quadratics, or none if SymPy's are long.

    If radicals are `required`, a factor without any is refused where SymPy refuses it.
    """
    sympy, degree = load_sympy(), factor.degree()
    if field is not QQ or degree <= 2:
        return []
    poly = sympy.Poly([to_sympy(c) for c in factor.coeffs()[::-1]], sympy.Symbol("x"))
    found = sympy.roots(poly, multiple=True, cubics=False, quartics=False)
    if len(found) == degree:
        return list(found)
    if required and degree > 4 and _refuses_other_roots() and len(sympy.roots(poly)) < degree:
        raise require("sympy.matrices.exceptions", "sympy").MatrixError(
            "SymPy cannot go on with eigenvalues in CRootOf form; use sympy_backend.jordan_form, "
            "or jordan_fast's expm, matrix_power and matrix_function"
        )
    return []


def _refuses_other_roots() -> bool:
    return tuple(map(int, load_sympy().__version__.split(".")[:2])) < (1, 15)
