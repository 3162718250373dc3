"""A chain of an irreducible f, over the field K of the entries, gives true Jordan chains.

Let v generate a chain of size l, and let t be a root of f. Then the vectors

    (f^l / (x - t)^k)(A) v,    for k = 1 ... l,

are a Jordan chain for the eigenvalue t (Tajima, Ohara and Terui, arXiv:2209.04807). It is computed
once, over K(t), and serves every conjugate. For f = x^2 + 1 and l = 1, it is A v + t v.

All the work is on polynomials. A chain's columns of the rational P are A^i f(A)^j v, so writing a
polynomial in base f gives its coordinates among them. The matching rows of the inverse come from
partial fractions over f^l.
"""

from __future__ import annotations

from jordan_fast._forms.inverse import inverse_of_basis
from jordan_fast._linalg.arithmetic import scaled
from jordan_fast._linalg.chains import Chain, by_factor, starts_of
from jordan_fast._linalg.field import Extension, Field
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._proof import derived
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.time_limits import checkpoint


def chain_coordinates(field: Field, chain: Chain, polynomials: list[Poly]) -> Matrix:
    """Return a column for each polynomial q: the coordinates of q(A) v in the chain's part of P.

    They are the digits of q in base f, from the highest, each with its constant term first.
    """
    degree, entries = chain.factor.degree(), []
    for polynomial in polynomials:
        checkpoint()
        digits, rest = [], polynomial
        for _ in range(chain.size):
            rest, digit = divmod(rest, chain.factor)
            digits.append(digit)
        entries += [digit[k] for digit in reversed(digits) for k in range(degree)]
    return field.matrix(len(polynomials), chain.length, entries).transpose()


class Eigenchains:
    """The true chains of a decomposition: their columns of P and rows of P^-1, made on demand.

    Chains are known by their numbers c. `fields[c]` is K(t), or None if the eigenvalue lies in K.
    """

    def __init__(self, decomposition: Decomposition) -> None:
        self.decomposition = decomposition
        self._base = decomposition.matrix.field
        self._starts = starts_of(decomposition.chains)
        self._columns: dict[int, Matrix] = {}
        self._rows: dict[int, tuple[Matrix, Scalar]] = {}
        self._column_entries: dict[tuple[int, int, int], Scalar] = {}
        self._row_entries: dict[tuple[int, int, int], Scalar] = {}
        self._changes: dict[int, FieldMatrix] = {}
        self.fields: list[Extension | None] = []
        for factor, numbers in by_factor(decomposition.chains):
            extension = self._base.adjoin(factor) if factor.degree() > 1 else None
            self.fields += [extension] * len(numbers)

    @cached_property
    def inverse(self) -> Matrix:
        """Return the inverse of the rational P."""
        return inverse_of_basis(self.decomposition)

    def eigenvalue(self, c: int) -> Scalar:
        field = self.fields[c]
        return -self.decomposition.chains[c].factor[0] if field is None else field.generator

    def columns(self, c: int) -> Matrix:
        """Return a true chain as an n x size matrix, with the eigenvector first."""
        if c not in self._columns:
            columns = self._base.submatrix(self.decomposition.P, self._all(), self._span(c))
            with derived.must_hold():
                self._sums_of_the_basis.check_copy(self._span(c), columns)
            if (field := self.fields[c]) is not None:
                columns = self.change(c, field).__rmul__(columns)
            self._columns[c] = columns
        return self._columns[c]

    def rows(self, c: int) -> tuple[Matrix, Scalar]:
        """Return a true chain's rows of P^-1, as a size x n matrix and a scalar to multiply it by.

        The scalar has long fractions, which are best kept out of the matrix.
        """
        if c not in self._rows:
            rows = self._base.submatrix(self.inverse, self._span(c), self._all())
            with derived.must_hold():
                self._sums_of_the_inverse.check_copy(self._span(c), rows.transpose())
            if (field := self.fields[c]) is None:
                self._rows[c] = rows, self._base(1)
            else:
                dual, scale = self.dual(c, field)
                self._rows[c] = dual * rows, scale
        return self._rows[c]

    def column_entry(self, c: int, i: int, k: int) -> Scalar:
        """Return entry (i, k) of `columns(c)`. Every conjugate asks for it, so it is kept."""
        if (c, i, k) not in self._column_entries:
            self._column_entries[c, i, k] = self.columns(c)[i, k]
        return self._column_entries[c, i, k]

    def row_entry(self, c: int, k: int, j: int) -> Scalar:
        """Return entry (k, j) of `rows(c)`, times their scalar. It is kept too."""
        if (c, k, j) not in self._row_entries:
            rows, scale = self.rows(c)
            self._row_entries[c, k, j] = rows[k, j] * scale
        return self._row_entries[c, k, j]

    @cached_property
    def _sums_of_the_basis(self) -> derived.ColumnSums:
        return derived.ColumnSums(self._base, self.decomposition.P)

    @cached_property
    def _sums_of_the_inverse(self) -> derived.ColumnSums:
        return derived.ColumnSums(self._base, self.inverse.transpose())

    def _all(self) -> range:
        return range(self._starts[-1])

    def _span(self, c: int) -> range:
        """Return the columns of the rational P that belong to a chain."""
        return range(self._starts[c], self._starts[c + 1])

    def change(self, c: int, field: Extension) -> FieldMatrix:
        """Return the checked length x size matrix that takes a rational chain to the true one."""
        if c not in self._changes:
            chain = self.decomposition.chains[c]
            change = _true_chain(field, chain)
            with derived.must_hold():
                derived.check_true_chain(self._base, chain, change)
            self._changes[c] = change
        return self._changes[c]

    def dual(self, c: int, field: Extension) -> tuple[FieldMatrix, Scalar]:
        """Return the checked rows that are dual to `change`, as a matrix and a scalar."""
        chain = self.decomposition.chains[c]
        dual, scale = _partial_fractions(field, chain)
        with derived.must_hold():
            derived.check_dual_rows(self._base, chain, self.change(c, field), dual, scale)
        return dual, scale


def _divide_by_root(coefficients: list[Scalar], root: Scalar) -> tuple[list[Scalar], Scalar]:
    """Return the quotient and the remainder on division by x - root, by Horner's rule.

    Both polynomials are lists of coefficients, with the constant term first.
    """
    values = [coefficients[-1]]
    for coefficient in reversed(coefficients[:-1]):
        checkpoint()
        values.append(values[-1] * root + coefficient)
    remainder = values.pop()
    return values[::-1], remainder


def _true_chain(field: Extension, chain: Chain) -> FieldMatrix:
    """Return the length x size matrix whose column k has the coordinates of f^l / (x - t)^(k+1)."""
    base, degree = field.base, field.degree
    if chain.size == 1:
        # f / (x - t) is the sum of f_(i + j + 1) x^i t^j, which needs no arithmetic.
        padded = [*chain.factor.coeffs(), *[0] * degree]
        layers = [base.matrix(degree, 1, padded[j + 1 : j + 1 + degree]) for j in range(degree)]
        return FieldMatrix(field, layers)
    quotient = [field(coefficient) for coefficient in (chain.factor**chain.size).coeffs()]
    by_power_of_t: list[list[Poly]] = [[] for _ in range(degree)]
    for _ in range(chain.size):
        quotient, _ = _divide_by_root(quotient, field.generator)
        coordinates = [field.coordinates(coefficient) for coefficient in quotient]
        for j, polynomials in enumerate(by_power_of_t):
            polynomials.append(base.poly(coefficient[j] for coefficient in coordinates))
    return FieldMatrix(field, [chain_coordinates(base, chain, layer) for layer in by_power_of_t])


def _partial_fractions(field: Extension, chain: Chain) -> tuple[FieldMatrix, Scalar]:
    """Return a size x length matrix and a scalar, whose product is dual to the true chain.

    Row k of the product has the coefficient of 1 / (x - t)^(k+1) in each x^i f^j / f^l. With
    u = x - t and f = u g, that fraction is x^i u^j g^(j-l) / u^l, so power series in u give it.

    Inverses in K(t) are dear and long. So the series are in h = g / g(t), which leaves the factor
    g(t)^(j-l). Its part g(t)^j goes into the matrix, and g(t)^-l is the scalar.
    """
    size, root = chain.size, field.generator
    cofactor = _taylor_coefficients(field, chain.factor, size + 1)[1:]  # the series of g
    slope = cofactor[0]
    inverse_slope = 1 / slope
    reciprocal = [field(1)]  # the series of 1 / h
    for _ in range(1, size):
        checkpoint()
        terms = (a * b for a, b in zip(cofactor[1:], reversed(reciprocal), strict=False))
        reciprocal.append(-sum(terms, field(0)) * inverse_slope)

    def truncated(series: Poly) -> Poly:
        return field.poly(series.coeffs()[:size])

    entries, reciprocal_power, x = [], field.poly([1]), field.poly([root, 1])
    for j in reversed(range(size)):  # in the order of the chain's columns
        reciprocal_power = truncated(reciprocal_power * field.poly(reciprocal))  # h^(j-l)
        shifted = field.poly([*[0] * j, *reciprocal_power.coeffs()])
        series = scaled(truncated(shifted), slope**j)
        for _ in range(field.degree):
            checkpoint()
            entries += [series[size - 1 - k] for k in range(size)]
            series = truncated(series * x)
    dual = FieldMatrix.of(field.matrix(chain.length, size, entries)).transpose()
    return dual, inverse_slope**size


def _taylor_coefficients(field: Extension, polynomial: Poly, count: int) -> list[Scalar]:
    """Return the coefficients of 1, x - t, (x - t)^2, ... in a polynomial: at most `count`."""
    rest, coefficients = [field(c) for c in polynomial.coeffs()], list[Scalar]()
    while rest and len(coefficients) < count:
        rest, value = _divide_by_root(rest, field.generator)
        coefficients.append(value)
    return coefficients
