"""The proofs of what is read off a transfer function, by the products C A^k B that define it.

A sum of terms Z_m binomial(k, m) t^(k-m), over the roots t of a polynomial of degree d, obeys that
polynomial's recurrence in k. So does C A^k B, if it is the minimal polynomial of A. Then the two
agree for ever if they agree d times, and the Z_m give C f(A) B for every f.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import power_sums, scaled
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.restriction import dense_of
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.subspaces import is_zero, of_rows
from jordan_fast._linalg.types import Matrix, Poly
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.realization import Realization
from jordan_fast._proof import guarded
from jordan_fast._proof.specialization import Specialization, identity_holds
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.time_limits import stoppable


def check_annihilated(rows: Matrix) -> None:
    """Check that Horner's rule for C m(A) has ended in zero, which makes N / m the function."""
    if not is_zero(rows):
        raise Refuted("the denominator of a transfer function does not annihilate its side")


def check_partial_fractions(
    realization: Realization, parts: Sequence[tuple[Poly, Sequence[Matrix]]]
) -> None:
    """Check the C Z_m B of each factor of A, which has one for each level of its longest chain."""
    field, width = realization.field, math.prod(realization.shape)
    count = sum(factor.degree() * len(components) for factor, components in parts)
    total = field.matrix(count, width)
    for factor, components in parts:
        # The sum over the conjugates of t puts the trace of t^k in the place of t^k.
        degree = factor.degree()
        traces = power_sums(factor, count + degree)
        for m, component in enumerate(components):
            layers = FieldMatrix.of(component)._coefficients if degree > 1 else [component]
            weights = [
                [traces[max(k - m, 0) + j] * math.comb(k, m) for j in range(degree)]
                for k in stoppable(range(count))
            ]
            coordinates = of_rows(field, [layer.entries() for layer in layers], width)
            total += exact.product(of_rows(field, weights, degree), coordinates)
    if total != _markov_parameters(realization, count):
        raise Refuted("a closed form does not give the powers of A between its sides")


def _markov_parameters(realization: Realization, count: int) -> Matrix:
    """Return the matrix whose row k has the entries of C A^k B."""
    is_turned = realization.is_tall
    thin = realization.transposed() if is_turned else realization
    rows, right, products = guarded.dense_copy(thin.left), guarded.dense_copy(thin.right), []
    for _ in range(count):
        product = exact.product(rows, right)
        products.append((product.transpose() if is_turned else product).entries())
        rows = thin.matrix.left_product(rows)
    return of_rows(realization.field, products, math.prod(realization.shape))


def check_rational_value(
    matrices: Sequence[Sparse], top: Poly, bottom: Poly, value: Sparse
) -> None:
    """Check that a value is C top(A) bottom(A)^-1 B, for the matrices C, A and B."""

    def test(at: Specialization) -> bool:
        left, matrix, right = (dense_of(at.sparse(each)) for each in matrices)

        def step(rows: Matrix) -> Matrix:
            return exact.product(rows, matrix)

        divisor = times_polynomial(matrix**0, at.poly(bottom), step)
        rows = times_polynomial(left, at.poly(top), step)
        expected = exact.product(rows, exact.solve(divisor, right))
        return expected == dense_of(at.sparse(value))

    if not identity_holds(value.field, test):
        raise Refuted("a rational function of A has the wrong value")


def check_division(matrix: Operator, solution: Matrix, divisor: Poly, rows: Matrix) -> None:
    """Check X q(A) = R, by products with A alone. For an invertible q(A), X is then R q(A)^-1."""
    if times_polynomial(solution, divisor, matrix.left_product) != rows:
        raise Refuted("a division by a polynomial in A is wrong")


def times_polynomial(rows: Matrix, polynomial: Poly, step: Callable[[Matrix], Matrix]) -> Matrix:
    """Return some rows times a polynomial in A, by Horner's rule, where `step` multiplies by A."""
    *lower, leading = polynomial.coeffs() or [0]
    total = rows if leading == 1 else scaled(rows, leading)
    for coefficient in stoppable(lower[::-1]):
        total = step(total) + scaled(rows, coefficient) if coefficient else step(total)
    return total
