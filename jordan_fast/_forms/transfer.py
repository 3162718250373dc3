"""The transfer function C (x - A)^-1 B gives every C f(A) B, as the residues of f times it.

It is N(x) / m(x), for the minimal polynomial m of A and a p x q matrix N of polynomials. That needs
no P, and nothing of the size of A but some products with the thinner side.

For the corner of [[0, 1], [1, 1]] it is 1 / (x^2 - x - 1). The residues at the two roots give
Binet's formula. For f = 1 / (1 - s x), the one at the pole of f gives s / (1 - s - s^2), in which
no root appears.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from jordan_fast._forms.spectral_components import SpectralPart
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import monic, scaled
from jordan_fast._linalg.chains import Chain, by_factor
from jordan_fast._linalg.field import Extension, Factors, Field
from jordan_fast._linalg.subspaces import of_rows
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._operators.realization import Realization
from jordan_fast._proof import guarded
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.transfer import check_annihilated, check_partial_fractions
from jordan_fast._runtime.time_limits import checkpoint, stoppable


class Transfer(NamedTuple):
    """N / m. Row k of `numerators` has the coefficients of x^k in the entries of N, row by row."""

    numerators: Matrix
    factors: Factors  # of m, in block order
    denominator: Poly


def transfer_function(realization: Realization, chains: Sequence[Chain]) -> Transfer:
    """Return N / m, given the proved blocks of A.

    C (m(x) - m(A)) / (x - A) has the steps of Horner's rule for C m(A) as its coefficients.
    """
    field, (p, q) = realization.field, realization.shape
    factors = [(factor, chains[longest].size) for factor, (longest, *_) in by_factor(chains)]
    denominator = field.product_of_powers(factors)
    thin = realization.transposed() if realization.is_tall else realization
    left, right = map(guarded.dense_copy, (thin.left, thin.right))
    rows, coefficients = left, []
    for k in reversed(range(denominator.degree())):
        product = exact.product(rows, right)
        coefficients.append((product.transpose() if realization.is_tall else product).entries())
        rows = thin.matrix.left_product(rows) + scaled(left, denominator[k])
    with must_hold():
        check_annihilated(rows)
    return Transfer(of_rows(field, coefficients[::-1], p * q), factors, denominator)


def partial_fractions(realization: Realization, transfer: Transfer) -> list[SpectralPart]:
    """Return the proved C Z B, for each spectral component Z of a matrix of numbers."""
    field, (p, q) = realization.field, realization.shape
    numerators = [field.poly(entry) for entry in transfer.numerators.transpose().tolist()]
    parts, claims = [], []
    for factor, size in transfer.factors:
        extension = field.adjoin(factor) if factor.degree() > 1 else None
        root = -factor[0] if extension is None else extension.generator
        # With u = x - t, the first terms of N / (m / u^size) are Z_(size-1), ..., Z_0.
        divisor = _taylor_series(transfer.denominator, factor, extension, 2 * size)[size:]
        reciprocal = 1 / divisor[0]
        entries = [
            _quotient(_taylor_series(numerator, factor, extension, size), divisor, reciprocal)
            for numerator in numerators
        ]
        own = field if extension is None else extension
        components = [own.matrix(p, q, terms) for terms in zip(*entries, strict=True)][::-1]
        parts.append(SpectralPart(extension, root, components))
        claims.append((factor, components))
    with must_hold():
        check_partial_fractions(realization, claims)
    return parts


def _taylor_series(
    polynomial: Poly, factor: Poly, extension: Extension | None, count: int
) -> list[Scalar]:
    """Return the coefficients of 1, x - t, (x - t)^2, ... at a root t, in characteristic 0."""
    series = []
    for k in stoppable(range(1, count + 1)):
        value = polynomial % factor
        series.append(value[0] if extension is None else extension.element(value.coeffs()))
        polynomial = scaled(polynomial.derivative(), 1 / (factor.leading_coefficient() * k))
    return series


def _quotient(series: list[Scalar], divisor: list[Scalar], reciprocal: Scalar) -> list[Scalar]:
    """Divide one power series by another, whose constant term has this reciprocal."""
    quotient: list[Scalar] = []
    for term in series:
        for known, weight in zip(reversed(quotient), divisor[1:], strict=False):
            checkpoint()
            term -= known * weight
        quotient.append(term * reciprocal)
    return quotient


def rational_weights(field: Field, top: Poly, bottom: Poly, denominator: Poly) -> Matrix | None:
    """Return the row w with C f(A) B = the sum of w_k N_k, for f = top / bottom in lowest terms.

    None says that f has a pole at an eigenvalue. The polynomial part of f is summed over the roots
    of m. The rest is summed over its own poles, with the other sign, as all residues add up to 0.
    """
    count, scale = denominator.degree(), 1 / bottom.leading_coefficient()
    bottom = monic(bottom)
    whole, rest = divmod(scaled(top, scale), bottom)
    weights = _residues(field, whole, denominator, count)
    if bottom.degree():
        common, inverse, _ = (denominator % bottom).xgcd(bottom)
        if common.degree():
            return None
        weights -= _residues(field, rest * inverse, bottom, count)
    return weights


def _residues(field: Field, top: Poly, bottom: Poly, count: int) -> Matrix:
    """Return the row of the sums of all residues of x^k top / bottom, for a monic `bottom`."""
    x, remainder, sums = field.poly([0, 1]), top, []
    for _ in stoppable(range(count)):
        remainder %= bottom
        sums.append(remainder[bottom.degree() - 1])
        remainder *= x
    return of_rows(field, [sums], count)
