"""A closed form of f(A) sums f^(m)(t) / m! times (A - t)^m on the space of each eigenvalue t.

Those matrices are exact numbers, computed over K(t). SymPy only writes the sum down.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from flint import fmpq_poly

from jordan_fast._domains.numbers.algebraic import AlgebraicNumber
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._forms.spectral_components import SpectralPart
from jordan_fast._functions.symbolic import conjugates
from jordan_fast._functions.symbolic.conjugates import Term
from jordan_fast._functions.symbolic.functions import Function
from jordan_fast._linalg.field import Extension
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._notation.sympy_trees import load_sympy, to_sympy
from jordan_fast._runtime.time_limits import checkpoint

if TYPE_CHECKING:
    from sympy import Expr
    from sympy import Matrix as SympyMatrix


def closed_form(
    spectrum: Iterable[SpectralPart], shape: tuple[int, int], function: Function
) -> SympyMatrix:
    """Return f(A) from the spectral components, or C f(A) B from them between those sides."""
    sympy = function.sympy
    sums: list[list[Expr]] = [[] for _ in range(math.prod(shape))]
    for field, eigenvalue, components in spectrum:
        checkpoint()
        own = function if field is None else function.at_the_roots(field)
        if isinstance(eigenvalue, AlgebraicNumber) and field is not None:
            for m in range(len(components)):
                own.check(m, eigenvalue.minpoly)
        terms = None if field is None else _route(field, own)
        if field is not None and terms is None:
            for total, term in zip(sums, _root_sums(field, components, own), strict=True):
                total.append(term)
            continue
        for m, component in enumerate(components):
            if field is None or terms is None:
                parts: Iterable[Term] = [(component, own.coefficient(m, to_sympy(eigenvalue)))]
            else:
                parts = terms(field, component, m, own)
            for matrix, factor in parts:
                number, rest = factor.as_coeff_Mul(rational=True)
                scale = QQ(int(number.p)) / int(number.q)
                for total, entry in zip(sums, matrix.entries(), strict=True):
                    checkpoint()
                    if entry:
                        total.append(to_sympy(entry * scale) * rest)
    return sympy.Matrix(*shape, [sympy.Add(*total) for total in sums])


def _route(
    field: Extension, function: Function
) -> Callable[[Extension, Matrix, int, Function], Iterable[Term]] | None:
    """Choose how the terms of a factor are written, or return None for a sum over its roots."""
    if field.degree == 2:
        return conjugates.quadratic
    if function.has_waves and conjugates.is_biquadratic(field):
        return conjugates.biquadratic
    is_summed = function.is_analytic and (field.base is QQ or function.always_sums)
    return None if is_summed else conjugates.each_root


def _root_sums(field: Extension, components: list[Matrix], function: Function) -> Iterator[Expr]:
    from jordan_fast._functions.symbolic.root_sum import RootSum  # it imports SymPy

    sympy = function.sympy
    x, is_rational = sympy.Dummy("r"), isinstance(field.modulus, fmpq_poly)
    polynomial = field.modulus.numer() if isinstance(field.modulus, fmpq_poly) else field.modulus
    descending = [to_sympy(c) for c in reversed(polynomial.coeffs())]
    modulus = sympy.PurePoly(descending, x, domain=sympy.ZZ if is_rational else sympy.EX)
    factors = [function.coefficient(m, x) for m in range(len(components))]
    build = RootSum if any(factor.is_rational_function(x) for factor in factors) else RootSum.new
    powers = [x**k for k in range(field.degree)]

    coefficients = [
        zip(*(p.entries() for p in FieldMatrix.of(c)._coefficients)) for c in components
    ]
    for entries in zip(*coefficients, strict=True):
        checkpoint()
        weights = [polynomial_at(own, powers) for own in entries]
        summand = sympy.Add(*(w * factor for w, factor in zip(weights, factors, strict=True)))
        yield build(modulus, sympy.Lambda(x, summand))


def polynomial_at(coefficients: Sequence[Scalar], powers: Sequence[Expr]) -> Expr:
    """Return the sum of each coefficient times its power of a root."""
    sympy = load_sympy()

    def term(coefficient: Scalar, power: Expr) -> Expr:
        """Return one term.

        SymPy's own product would take long to find that there is nothing to do.
        """
        if coefficient == 1 or power == 1:
            return to_sympy(coefficient) * power
        return sympy.Mul(to_sympy(coefficient), power, evaluate=False)

    return sympy.Add(*(term(c, power) for c, power in zip(coefficients, powers) if c))
