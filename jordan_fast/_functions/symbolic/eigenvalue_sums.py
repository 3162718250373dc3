"""A SymPy matrix is gathered here, from exact matrices over K(t) and weights at single roots t.

A closed form of f(A) treats all the roots of a factor alike. A root of A, or a real logarithm, may
choose another branch at each of them, and even on each chain.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from jordan_fast._domains.functions.extension import FunctionExtension
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._forms.roots.eigenspaces import Eigenspace
from jordan_fast._forms.spectral_components import SpectralPart
from jordan_fast._functions.symbolic.closed import closed_form, polynomial_at
from jordan_fast._functions.symbolic.conjugates import about_the_mean
from jordan_fast._functions.symbolic.functions import Function
from jordan_fast._linalg.arithmetic import scaled
from jordan_fast._linalg.field import Extension, Field
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._notation.sympy_trees import load_sympy, to_sympy
from jordan_fast._runtime.time_limits import stoppable

if TYPE_CHECKING:
    from sympy import Expr
    from sympy import Matrix as SympyMatrix


def point_of(space: Eigenspace, conjugate: int) -> Scalar:
    """Return one of the eigenvalues for which the space stands."""
    if space.extension is None:
        return space.eigenvalue
    return space.extension.conjugate(space.eigenvalue, conjugate)


def parts_of(field: Extension, conjugate: int) -> tuple[Expr, Expr]:
    """Return the real and the imaginary part of a root of a real quadratic."""
    scale, rest = _imaginary_part(field, conjugate)
    return to_sympy(-field.modulus[1] / 2), to_sympy(scale) * rest


def _imaginary_part(field: Extension, conjugate: int) -> tuple[Scalar, Expr]:
    """Return that imaginary part as a product, of which the first factor lies in the base."""
    if isinstance(field, FunctionExtension):
        outside, inside = field.radical
        return outside if conjugate else -outside, load_sympy().sqrt(to_sympy(-inside))
    return field.base(1), to_sympy(field.part(field.conjugate(field.generator, conjugate), True))


def has_a_root_sum(space: Eigenspace) -> bool:
    """Tell whether a sum over all the conjugates is best left to a `RootSum`."""
    return space.base is QQ and space.field.degree > 2


class EigenvalueSum:
    """An n x n sum. Like terms are added up over the field of A, before SymPy sees them."""

    def __init__(self, field: Field, n: int) -> None:
        self._sympy, self._field, self._n = load_sympy(), field, n
        self._by_weight: dict[Expr, Matrix] = {}
        self._terms: list[list[Expr]] = [[] for _ in range(n * n)]

    def add(self, matrix: Matrix, weight: Expr | int = 1) -> None:
        """Add a multiple of a matrix over the field of A."""
        for term in self._sympy.Add.make_args(self._sympy.expand_mul(weight, deep=False)):
            number, rest = term.as_coeff_Mul(rational=True)
            part = scaled(matrix, self._field(QQ(int(number.p)) / int(number.q)))
            earlier = self._by_weight.get(rest)
            self._by_weight[rest] = part if earlier is None else earlier + part

    def add_at(self, space: Eigenspace, conjugate: int, matrix: Matrix, weight: Expr) -> None:
        """Add a multiple of a matrix over K(t), with one of the conjugates for t."""
        field = space.extension
        if field is None:
            self.add(matrix, weight)
        elif field.degree == 2:
            level, slope = about_the_mean(field, matrix)
            radical = field.conjugate(field.generator + field.modulus[1] / 2, conjugate)
            self.add(level, weight)
            self.add(slope, weight * to_sympy(radical))
        else:
            for terms, value in self._values(field, conjugate, matrix, weight):
                terms.append(value)

    def add_quadratic_pair(
        self, field: Extension, conjugate: int, matrix: Matrix, u: Expr, v: Expr
    ) -> None:
        """Add u + v I times the matrix at a root of a real quadratic, and the complex conjugate."""
        scale, rest = _imaginary_part(field, conjugate)
        level, slope = about_the_mean(field, matrix)
        self.add(level, 2 * u)
        self.add(scaled(slope, scale), -2 * rest * v)

    def add_pair(self, field: Extension, conjugate: int, matrix: Matrix, weight: Expr) -> None:
        """Do the same for a longer factor, whose roots have no short real parts."""
        for terms, value in self._values(field, conjugate, matrix, weight):
            terms.append(self._sympy.Mul(2, self._sympy.re(value, evaluate=False), evaluate=False))

    def _values(
        self, field: Extension, conjugate: int, matrix: Matrix, weight: Expr
    ) -> Iterator[tuple[list[Expr], Expr]]:
        """Yield each entry's list of terms and its new one, unless that is zero."""
        point = to_sympy(field.conjugate(field.generator, conjugate))
        powers = [point**s for s in range(field.degree)]
        layers = (layer.entries() for layer in FieldMatrix.of(matrix)._coefficients)
        for terms, coefficients in stoppable(zip(self._terms, zip(*layers), strict=True)):
            if any(coefficients):
                yield terms, polynomial_at(coefficients, powers) * weight

    def add_trace(self, space: Eigenspace, matrix: Matrix, weight: Expr | int = 1) -> None:
        """Add the same multiple of a matrix at every conjugate. That sum lies over A's field."""
        if space.extension is None:
            self.add(matrix, weight)
            return
        layers = FieldMatrix.of(matrix)._coefficients
        for layer, trace in stoppable(zip(layers, space.extension.traces, strict=True)):
            self.add(scaled(layer, trace), weight)

    def add_root_sum(self, space: Eigenspace, matrix: Matrix, function: Function) -> None:
        """Add f(t) times a matrix, at every conjugate t."""
        part = SpectralPart(space.extension, space.eigenvalue, [matrix])
        sums = closed_form([part], (self._n, self._n), function)
        for terms, term in zip(self._terms, sums.flat(), strict=True):
            terms.append(term)

    def written(self) -> SympyMatrix:
        """Return the sum. Nothing may be added after that."""
        for weight, matrix in self._by_weight.items():
            for terms, entry in stoppable(zip(self._terms, matrix.entries(), strict=True)):
                if entry:
                    terms.append(to_sympy(entry) * weight)
        entries = [self._sympy.Add(*terms) for terms in stoppable(self._terms)]
        return self._sympy.Matrix(self._n, self._n, entries)
