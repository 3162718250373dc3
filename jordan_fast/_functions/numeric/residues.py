"""Any C f(A) B with few entries is enclosed as the sum of the residues of f N / m, with no P.

N / m is the exact transfer function. So the product is the sum of w_j N_j over the coefficients of
N, where w_j is the sum of the residues of f x^j / m. Those weights take n^2 operations on balls.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from jordan_fast._domains.numbers.algebraic import ball
from jordan_fast._expressions.precise import acb, acb_mat, acb_poly, bare, call, precision
from jordan_fast._expressions.roots import precisions
from jordan_fast._forms.eigenvalues import roots_of
from jordan_fast._forms.transfer import Transfer
from jordan_fast._functions.numeric.doubles import Values, all_precisions, rounded_parts
from jordan_fast._functions.numeric.enclosures import enclosed, enclosed_eigenvalue
from jordan_fast._functions.numeric.functions import Function, taylor_weights
from jordan_fast._functions.numeric.sparse_balls import BALL_BYTES, BallArray
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.sparse import values_of
from jordan_fast._linalg.types import Poly
from jordan_fast._runtime.limits import check_matrix
from jordan_fast._runtime.time_limits import checkpoint, stoppable

_BITS_FOR_A_DEGREE = 4  # that the value of a polynomial near a root may lose


class _Roots:
    """The roots of one factor. Newton's method sharpens them far quicker than a new search does."""

    def __init__(self, field: Field, factor: Poly) -> None:
        self._factor, self._roots = factor, roots_of(field, factor)
        self._spare = _BITS_FOR_A_DEGREE * factor.degree()
        first = next(precisions(self._spare))
        with precision(first):
            self._balls = [enclosed_eigenvalue(root, first) for root in stoppable(self._roots)]

    def enclosed(self, bits: int) -> list[acb]:
        with precision(bits + self._spare):
            polynomial = acb_poly([ball(c, bits + self._spare) for c in self._factor.coeffs()])
            slope = polynomial.derivative()
            for k, root in enumerate(stoppable(self._roots)):
                found = _sharpened(self._balls[k], polynomial, slope, bits)
                self._balls[k] = enclosed_eigenvalue(root, bits) if found is None else found
        return self._balls


def _sharpened(root: acb, polynomial: acb_poly, slope: acb_poly, bits: int) -> acb | None:
    """Return a ball of so many bits round the same root, or None if Newton's steps stall.

    For a ball X that holds a root, and c in it, c - p(c) / p'(X) holds that root too.
    """
    while (accuracy := root.rel_accuracy_bits()) < bits:
        step = root.mid() - polynomial(root.mid()) / slope(root)
        if not step.is_finite() or step.rel_accuracy_bits() <= accuracy:
            return None
        root = acb(step.real) if root.imag.is_zero() else step
    return root


class Residues:
    """The products C f(A) B of one transfer function, at any precision."""

    def __init__(self, field: Field, transfer: Transfer, shape: tuple[int, int]) -> None:
        self._field, self._transfer, self._shape = field, transfer, shape
        self._roots = [(_Roots(field, factor), size) for factor, size in transfer.factors]

    def rounded(self, functions: Sequence[Function]) -> Values:
        """Return the product for each function."""
        everywhere = np.ones((len(functions), *self._shape), bool)
        found, precisions = None, all_precisions()
        while found is None:
            balls = self.enclosed(functions, next(precisions))
            found = rounded_parts(balls.ravel(), (everywhere, everywhere))
        return found.reshape(everywhere.shape)

    def enclosed(self, functions: Sequence[Function], bits: int) -> BallArray:
        """Enclose the product for each function: in real balls, if it is known to be real."""
        numerators = self._transfer.numerators
        degree, width = numerators.nrows(), numerators.ncols()
        check_matrix(degree + len(functions), degree + width, 2 * BALL_BYTES + bits // 4)
        with precision(bits):
            points = [(t, size) for roots, size in self._roots for t in roots.enclosed(bits)]
            table, rows = self._residues(points, bits), []
            coefficients = acb_mat(enclosed(numerators, self._field, bits))
            for function in functions:
                series, is_real = taylor_weights(function, points, self._field.is_real, bits)
                total = acb_mat([series]) * table * coefficients
                rows.append(values_of(bare(total.real if is_real else total).entries()))
        return np.stack(rows).reshape(len(functions), *self._shape)

    def _residues(self, points: Sequence[tuple[acb, int]], bits: int) -> acb_mat:
        """Return the residues of u^a x^j / m at each root t, for u = x - t and a below its size.

        There is a row for each t and a, and a column for each j.
        """
        minimal = acb_poly([ball(c, bits) for c in self._transfer.denominator.coeffs()])
        taylor = [minimal]  # at a point, these give the coefficients of 1, u, u^2, ... in m
        while len(taylor) < 2 * max(size for _, size in points):
            checkpoint()
            taylor.append(taylor[-1].derivative() * (1 / acb(len(taylor))))
        first: list[acb] = []
        for point, size in stoppable(points):
            first += _reciprocal([term(point) for term in taylor[size : 2 * size]])[::-1]
        # x is t + u, so each column is t times the last, plus that one moved up by a row.
        roots = values_of(bare(point) for point, size in points for _ in range(size))
        ends = np.cumsum([size for _, size in points]) - 1
        inner, columns = np.setdiff1d(np.arange(len(roots)), ends), [values_of(bare(first))]
        while len(columns) < len(roots):
            checkpoint()
            column = call(np.multiply, columns[-1], roots)
            column[inner] = call(np.add, column[inner], columns[-1][inner + 1])
            columns.append(column)
        return acb_mat(np.transpose(columns).tolist())


def _reciprocal(series: Sequence[acb]) -> list[acb]:
    """Return as many terms of 1 over a power series."""
    terms = [1 / series[0]]
    while len(terms) < len(series):
        checkpoint()
        terms.append(-sum((a * b for a, b in zip(series[1:], terms[::-1])), acb(0)) * terms[0])
    return terms
