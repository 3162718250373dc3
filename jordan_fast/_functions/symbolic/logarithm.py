"""A real logarithm is the principal one, except that a quarter turn stands in for the i of i pi."""

from __future__ import annotations

from typing import TYPE_CHECKING

from jordan_fast._forms.eigenchains import Eigenchains
from jordan_fast._forms.roots.census import places
from jordan_fast._forms.roots.eigenspaces import Eigenspace
from jordan_fast._forms.roots.signs import Place
from jordan_fast._functions.symbolic.eigenvalue_sums import (
    EigenvalueSum,
    has_a_root_sum,
    parts_of,
    point_of,
)
from jordan_fast._functions.symbolic.functions import Function
from jordan_fast._linalg.chains import by_factor
from jordan_fast._notation.sympy_trees import load_sympy, to_sympy
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._runtime.time_limits import stoppable

if TYPE_CHECKING:
    from sympy import Matrix as SympyMatrix


def real_logarithm(decomposition: Decomposition) -> SympyMatrix:
    """Return a real logarithm of a matrix that is known to have one."""
    field, chains = decomposition.matrix.field, Eigenchains(decomposition)
    total = EigenvalueSum(field, decomposition.matrix.n)
    for factor, numbers in stoppable(by_factor(decomposition.chains)):
        space = Eigenspace(chains, numbers)
        if space.longest > 1:
            total.add_trace(space, space.function(space.logarithm_series(), numbers))
        _add_scalar_logarithms(total, space, places(field, factor, is_real=True))
    return total.written()


def _add_scalar_logarithms(
    total: EigenvalueSum, space: Eigenspace, eigenvalues: list[tuple[int, Place]]
) -> None:
    """Add log t times the projector, for each root t of one factor."""
    sympy, field, one = load_sympy(), space.extension, [space.field(1)]
    projector = space.function(one, space.numbers)
    if negative := [conjugate for conjugate, place in eigenvalues if place is Place.NEGATIVE]:
        turn = space.quarter_turn(one, space.numbers)
        for conjugate in negative:
            total.add_at(space, conjugate, turn, sympy.pi)
    elif has_a_root_sum(space):
        x = sympy.Dummy("x")
        total.add_root_sum(space, projector, Function(sympy.log(x), x))
        return
    for conjugate, place in eigenvalues:
        point = to_sympy(point_of(space, conjugate))
        if field is None or place is not Place.PAIRED:
            modulus = -point if place is Place.NEGATIVE else point
            total.add_at(space, conjugate, projector, sympy.log(modulus))
        elif field.degree == 2:
            (a, b), norm = parts_of(field, conjugate), to_sympy(field.modulus[0])
            parts = sympy.log(norm) / 2, sympy.atan2(b, a)
            total.add_quadratic_pair(field, conjugate, projector, *parts)
        else:
            total.add_pair(field, conjugate, projector, sympy.log(point))
