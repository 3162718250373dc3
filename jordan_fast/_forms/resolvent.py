"""The spectral components of a matrix with parameters are the residues of its resolvent.

Near an eigenvalue t, the resolvent (x - A)^-1 is the sum of Z_m / (x - t)^(m+1), and of terms that
stay finite. The Z_m are the spectral components. For A = [[a, 1], [0, b]], the corner of the
resolvent is 1 / ((x - a) (x - b)). So for t = a, that of Z_0 is 1 / (a - b).

That needs no P, and no inverse in the field of an eigenvalue, both of which would swell. The
resolvent is built one strongly connected block at a time, and its denominators stay factored.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

from flint import fmpq

from jordan_fast._domains.functions.elements import RationalFunction
from jordan_fast._domains.functions.factoring import terms_of
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.functions.quotients import Divisors, Quotient
from jordan_fast._domains.functions.ring import Terms
from jordan_fast._forms.transfer import Transfer
from jordan_fast._linalg.field import Factors, merged
from jordan_fast._linalg.sparse import strong_blocks
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._operators.parametric.base import ParametricOperator
from jordan_fast._operators.parametric.berkowitz import block_charpoly, scaled_block
from jordan_fast._operators.realization import Realization
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.residues import Residues, check_residues, check_residues_between
from jordan_fast._runtime.time_limits import checkpoint

_Row = dict[int, Quotient]  # the nonzero entries, by column
_Series = list[Quotient]  # the first coefficients of a power series, from the constant term


def residues(matrix: ParametricOperator) -> list[Residues]:
    """Return the checked spectral components of each irreducible factor, in block order."""
    field, n, divisors = matrix.field, matrix.n, Divisors(matrix.field.ring)
    # The resolvent X has x X = I + A X. A block's rows of that involve earlier blocks' rows only.
    resolvent: dict[int, _Row] = {}
    all_factors: Factors = []
    for nodes in strong_blocks(matrix.nonzeros):
        charpoly = block_charpoly(matrix, nodes)
        factors = field.factor(charpoly)
        inverse = _block_resolvent(matrix, nodes, charpoly, factors, divisors)
        sides = [_right_hand_side(matrix, i, resolvent, divisors) for i in nodes]
        for i, weights in zip(nodes, inverse, strict=True):
            resolvent[i] = _combination(weights, sides)
        all_factors += factors
    distinct = [factor for factor, _ in merged(field, all_factors)]
    field.confirm_distinct_roots(distinct)
    entries = {i * n + j: entry for i, row in resolvent.items() for j, entry in row.items()}
    parts = [_Root(field, factor, divisors).residues(entries) for factor in distinct]
    with must_hold():
        check_residues(matrix, parts)
    return parts


def residues_between(
    field: FunctionField, realization: Realization, transfer: Transfer
) -> list[Residues]:
    """Return the checked C Z B for each spectral component Z, from a minimal realization."""
    divisors, entries = Divisors(field.ring), {}
    scale, x = _reciprocal(transfer.factors, divisors), divisors.whole(field.ring.x)
    for position, coefficients in enumerate(transfer.numerators.transpose().tolist()):
        numerator = divisors.whole(field.ring.zero)
        for coefficient in reversed(coefficients):
            checkpoint()
            numerator = numerator * x + divisors.of(_function(coefficient))
        if numerator:
            entries[position] = _cancelled(numerator * scale)
    distinct = [factor for factor, _ in transfer.factors]
    field.confirm_distinct_roots(distinct)
    parts = [_Root(field, factor, divisors).residues(entries) for factor in distinct]
    with must_hold():
        check_residues_between(field, realization, parts, [size for _, size in transfer.factors])
    return parts


def _right_hand_side(
    matrix: ParametricOperator, i: int, resolvent: dict[int, _Row], divisors: Divisors
) -> _Row:
    """Return row i of I + A X, as far as the rows of X from earlier blocks give it."""
    earlier = [j for j in matrix.nonzeros[i] if j in resolvent]
    weights = [divisors.of(_function(matrix.exact[i, j])) for j in earlier]
    row = _combination(weights, [resolvent[j] for j in earlier])
    row[i] = divisors.whole(divisors.ring.one)  # no earlier block's row reaches column i
    return row


def _combination(weights: Sequence[Quotient], rows: Sequence[_Row]) -> _Row:
    """Return the sum of each weight times its row, in lowest terms."""
    total: _Row = {}
    for weight, row in zip(weights, rows, strict=True):
        for j, entry in row.items():
            checkpoint()
            term = weight * entry
            total[j] = total[j] + term if j in total else term
    return {j: _cancelled(entry) for j, entry in total.items() if entry}


def _block_resolvent(
    matrix: ParametricOperator,
    nodes: Sequence[int],
    charpoly: Poly,
    factors: Factors,
    divisors: Divisors,
) -> list[list[Quotient]]:
    """Return the rows of (x - B)^-1, for the k x k block B of these nodes.

    That is the adjugate of x - B, over the characteristic polynomial, which has these factors.
    """
    ring = divisors.ring
    numerators, denominator = scaled_block(matrix, nodes)
    adjugate = _adjugate(matrix, numerators, denominator, charpoly)
    scale = divisors.whole(ring.one)
    for _ in range(len(nodes) - 1):
        scale *= divisors.inverse(denominator)
    scale = (scale * _reciprocal(factors, divisors)).cancelled()
    return [[_cancelled(divisors.whole(entry) * scale) for entry in row] for row in adjugate]


def _reciprocal(factors: Factors, divisors: Divisors) -> Quotient:
    """Return 1 over the product of some powers of monic irreducible polynomials."""
    ring = divisors.ring
    total = divisors.whole(ring.one)
    for factor, power in factors:
        # A divisor has no denominator, and so is the monic factor times its leading coefficient.
        divisor = terms_of(ring, factor)
        leading = ring.power(ring.coefficients(divisor)[-1], power)
        total *= Quotient(divisors, leading, fmpq(1), Counter({divisors.number_of(divisor): power}))
    return total


def _adjugate(
    matrix: ParametricOperator, numerators: list[list[Terms]], denominator: Terms, charpoly: Poly
) -> list[list[Terms]]:
    """Return d^(k-1) times the adjugate of x - B, for the k x k matrix B = N / d.

    That is the adjugate of y - N at y = d x, which has no denominators. If N has the polynomial
    y^k + c_1 y^(k-1) + ..., it is the sum of H_j y^(k-1-j), for H_0 = I and H_j = N H_(j-1) + c_j.
    """
    ring, span = matrix.field.ring, range(len(numerators))
    nonzeros = [[(m, entry) for m, entry in enumerate(row) if entry] for row in numerators]
    y = denominator * ring.x
    horner = [[ring.one if i == j else ring.zero for j in span] for i in span]
    adjugate = horner
    for step in range(1, len(span)):
        # The roots of N are d times those of B, so this c_j has no denominator either.
        power = RationalFunction(ring, ring.power(denominator, step))
        coefficient = (_function(charpoly[len(span) - step]) * power)._top
        next_horner, next_adjugate = [], []
        for i in span:
            checkpoint()
            row = [ring.dot([(entry, horner[m][j]) for m, entry in nonzeros[i]]) for j in span]
            row[i] = row[i] + coefficient
            next_horner.append(row)
            next_adjugate.append([ring.times(adjugate[i][j], y) + row[j] for j in span])
        horner, adjugate = next_horner, next_adjugate
    return adjugate


def _cancelled(quotient: Quotient) -> Quotient:
    checkpoint()
    return quotient.cancelled()


def _function(value: Scalar) -> RationalFunction:
    """Narrow the type of an element of a field of functions."""
    assert isinstance(value, RationalFunction)
    return value


class _Root:
    """This takes residues at a root t of one irreducible factor F. In them, x stands for t."""

    def __init__(self, field: FunctionField, factor: Poly, divisors: Divisors) -> None:
        self._field, self._factor, self._divisors = field, factor, divisors
        self._modulus = field.poly(factor.coeffs())
        self._divisor = terms_of(divisors.ring, factor)
        self._zero = divisors.whole(divisors.ring.zero)
        self._one = divisors.whole(divisors.ring.one)
        self._inverses: dict[int, Quotient] = {}

    def residues(self, entries: dict[int, Quotient]) -> Residues:
        """Return the components, from the resolvent's nonzero entries by their positions.

        An entry G / F^l is G(t + u) (u / F(t + u))^l / u^l, for u = x - t. So the first l terms of
        that product of series are its entries in Z_(l-1), ..., Z_0.
        """
        number = self._divisors.number_of(self._divisor)
        highest_order = max(entry.powers[number] for entry in entries.values())
        reciprocal_powers = self._reciprocal_powers(highest_order)
        components: list[dict[int, list[Quotient]]] = [{} for _ in range(highest_order)]
        for position, entry in entries.items():
            order = entry.powers[number]
            if not order:
                continue
            numerator = _taylor_series(entry.without(number), order)
            series = self._series_product(numerator, reciprocal_powers[order - 1])
            for m, coefficient in enumerate(reversed(series)):
                coordinates = self._simplified(coefficient)
                if any(coordinates):
                    components[m][position] = coordinates
        return Residues(self._factor, [component for component in components if component])

    def _series_product(self, first: _Series, second: _Series) -> _Series:
        """Return as many terms of the product as the first series has."""
        product = []
        for k in range(len(first)):
            checkpoint()
            product.append(sum((first[i] * second[k - i] for i in range(k + 1)), self._zero))
        return product

    def _reciprocal_powers(self, count: int) -> list[_Series]:
        """Return `count` terms of (u / F(t + u))^l, for each l from 1 to `count`."""
        # The constant term is F(t), which is 0.
        _, slope, *higher = _taylor_series(self._divisors.whole(self._divisor), count + 1)
        reciprocal = [self._divisors.inverse(slope.top)]
        for _ in range(1, count):
            checkpoint()
            terms = (a * b for a, b in zip(higher, reversed(reciprocal), strict=False))
            reciprocal.append(sum(terms, self._zero) * reciprocal[0] * fmpq(-1))
        powers = [reciprocal]
        while len(powers) < count:
            powers.append(self._series_product(powers[-1], reciprocal))
        return powers

    def _simplified(self, value: Quotient) -> list[Quotient]:
        """Return a value at the root in the form that `Residues` asks for.

        A root of degree 1 or 2 has a formula, so there x is removed, above and below the line.
        """
        divisors, factor = self._divisors, self._factor
        if factor.degree() > 2:
            return [_cancelled(value)]
        rationalized = divisors.whole(value.top) * value.scale
        for number in value.powers.elements():
            checkpoint()
            rationalized *= self._inverse(number)
        constant, slope = self._remainder(rationalized.top)
        if factor.degree() == 1:
            coordinates = [constant]
        else:  # on 1 and on t less the mean of the roots, which is -F_1 / 2
            coordinates = [constant - slope * factor[1] / 2, slope]
        scale = Quotient(divisors, self._one.top, rationalized.scale, rationalized.powers)
        return [_cancelled(divisors.of(coordinate) * scale) for coordinate in coordinates]

    def _remainder(self, terms: Terms) -> tuple[RationalFunction, RationalFunction]:
        """Return the a and b with `terms` = a + b x modulo F, whose degree is 1 or 2."""
        ring = self._divisors.ring
        polynomial = self._field.poly([RationalFunction(ring, c) for c in ring.coefficients(terms)])
        remainder = polynomial % self._modulus
        return _function(remainder[0]), _function(remainder[1])

    def _inverse(self, number: int) -> Quotient:
        """Return the inverse of a divisor at the root, with no x below the line.

        That is its conjugate over its norm. The conjugate of a + b t is a - b F_1 - b t.
        """
        if number not in self._inverses:
            divisors = self._divisors
            a, b = self._remainder(divisors.terms[number])
            norm, conjugate = a, self._one
            if b:
                constant = a - b * self._factor[1]
                norm = a * constant + b**2 * self._factor[0]
                root = divisors.whole(divisors.ring.x)
                conjugate = divisors.of(constant) + divisors.of(-b) * root
            parts = [conjugate, divisors.whole(norm._bottom), divisors.inverse(norm._top)]
            self._inverses[number] = math.prod(parts, start=self._one).cancelled()
        return self._inverses[number]


def _taylor_series(function: Quotient, count: int) -> _Series:
    """Return `count` terms of function(x + u), as a series in u."""
    series = [function]
    for k in range(1, count):
        checkpoint()
        series.append(series[-1].derivative() * fmpq(1, k))
    return series
