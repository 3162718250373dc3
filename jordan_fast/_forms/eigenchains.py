"""Turn a chain of an irreducible f into a true Jordan chain for one root t of f.

With v the generator and l the size, the vectors (f^l / (x - t)^k)(A) v for k = 1 ... l form that
chain (Tajima, Ohara and Terui, arXiv:2209.04807). It is computed once, over K(t), and serves every
conjugate. The rows of the inverse are the coefficients of partial fractions over f^l.
"""

from __future__ import annotations

from itertools import accumulate

from jordan_fast._forms.inverse import inverse_of_basis
from jordan_fast._linalg.arithmetic import scaled
from jordan_fast._linalg.chains import Chain, by_factor, starts_of
from jordan_fast._linalg.field import Extension, Field
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._proof import derived
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._runtime.caching import cached_property
from jordan_fast._values.copy_on_write import CopyOnWrite


def chain_coordinates(field: Field, chain: Chain, polynomials: list[Poly]) -> Matrix:
    """Return one column for each q: the coordinates of q(A) v among the chain's columns of P."""
    degree, entries = chain.factor.degree(), []
    for polynomial in polynomials:
        digits = []
        for _ in range(chain.size):
            polynomial, digit = divmod(polynomial, chain.factor)
            digits.append([digit[k] for k in range(degree)])
        entries += [c for digit in reversed(digits) for c in digit]
    return field.matrix(len(polynomials), chain.length, entries).transpose()


def _divide_by_root(coefficients: list[Scalar], root: Scalar) -> tuple[list[Scalar], Scalar]:
    """Return the quotient and the remainder on division by x - root."""
    *quotient, remainder = accumulate(reversed(coefficients), lambda total, c: total * root + c)
    return quotient[::-1], remainder


def _quotients_by_the_root(field: Extension, chain: Chain) -> list[Matrix]:
    """Return the coordinates of each f^l / (x - t)^k in the chain, for each power of t."""
    base, d = field.base, field.degree
    if chain.size == 1:  # the quotient is the sum of all f_(i + j + 1) x^i t^j
        own = [*chain.factor.coeffs(), *[0] * d]
        return [base.matrix(d, 1, own[j + 1 : j + 1 + d]) for j in range(d)]
    quotient, coefficients = [field(x) for x in (chain.factor**chain.size).coeffs()], []
    for _ in range(chain.size):
        quotient, _ = _divide_by_root(quotient, field.generator)
        coefficients.append(
            [base.poly(row) for row in zip(*map(field.coordinates, quotient), strict=True)]
        )
    return [chain_coordinates(base, chain, list(row)) for row in zip(*coefficients, strict=True)]


class Eigenchains:
    """This gives each chain's field, its true columns of P and its rows of P^-1, on demand."""

    def __init__(self, decomposition: Decomposition) -> None:
        self.decomposition = decomposition
        self._base = base = decomposition.matrix.field
        self._starts = starts_of(decomposition.chains)
        self._columns: dict[int, Matrix] = {}
        self._rows: dict[int, tuple[Matrix, Scalar]] = {}
        self._column_entries: dict[tuple[int, int, int], Scalar] = {}
        self._row_entries: dict[tuple[int, int, int], Scalar] = {}
        self._changes: dict[int, FieldMatrix] = {}
        self.fields: list[Extension | None] = []
        for factor, indices in by_factor(decomposition.chains):
            self.fields += [base.adjoin(factor) if factor.degree() > 1 else None] * len(indices)

    @cached_property
    def inverse(self) -> CopyOnWrite:
        """Return the inverse of the rational P."""
        return CopyOnWrite(inverse_of_basis(self.decomposition))

    def eigenvalue(self, c: int) -> Scalar:
        field = self.fields[c]
        return -self.decomposition.chains[c].factor[0] if field is None else field.generator

    def _span(self, c: int) -> range:
        return range(self._starts[c], self._starts[c + 1])

    def columns(self, c: int) -> Matrix:
        if c not in self._columns:
            found = self._base.submatrix(
                self.decomposition.P, range(self._starts[-1]), self._span(c)
            )
            field = self.fields[c]
            self._columns[c] = found if field is None else self._change(c, field).__rmul__(found)
        return self._columns[c]

    def rows(self, c: int) -> tuple[Matrix, Scalar]:
        """Return a chain's rows of P^-1 as a matrix and a scalar, whose long fractions are best
        kept apart.
        """
        if c not in self._rows:
            inverse, field = self.inverse.take(), self.fields[c]
            found = self._base.submatrix(inverse, self._span(c), range(self._starts[-1]))
            if field is None:
                self._rows[c] = found, self._base(1)
            else:
                dual, scale = self._dual(c, field)
                self._rows[c] = dual * found, scale
        return self._rows[c]

    def column_entry(self, c: int, i: int, k: int) -> Scalar:
        """Return an entry of a chain's columns. Every conjugate asks for it, so it is kept."""
        if (c, i, k) not in self._column_entries:
            self._column_entries[c, i, k] = self.columns(c)[i, k]
        return self._column_entries[c, i, k]

    def row_entry(self, c: int, k: int, j: int) -> Scalar:
        if (c, k, j) not in self._row_entries:
            rows, scale = self.rows(c)
            self._row_entries[c, k, j] = rows[k, j] * scale
        return self._row_entries[c, k, j]

    def _change(self, c: int, field: Extension) -> FieldMatrix:
        """Return the true chain in terms of the rational one."""
        if c in self._changes:
            return self._changes[c]
        chain, base = self.decomposition.chains[c], self._base
        change = FieldMatrix(field, _quotients_by_the_root(field, chain))
        with derived.must_hold():
            derived.check_true_chain(base, chain, change)
        self._changes[c] = change
        return change

    def _dual(self, c: int, field: Extension) -> tuple[FieldMatrix, Scalar]:
        """Return the inverse rows of the change to a true chain, as a matrix and a scalar.

        Row k has the coefficient of 1 / (x - t)^(k+1) in each x^i f^j / f^l.
        """
        chain, root = self.decomposition.chains[c], field.generator
        size, rest = chain.size, [field(x) for x in chain.factor.coeffs()]
        taylor: list[Scalar] = []
        while rest and len(taylor) <= size:
            rest, value = _divide_by_root(rest, root)
            taylor.append(value)

        def cut(series: Poly) -> Poly:
            return field.poly(series.coeffs()[:size])

        # Series in u = x - t. With f = u g, each x^i f^j / f^l is x^i u^j g^(j-l) / u^l.
        # Dividing g by g(t) leaves the powers of 1 / g(t) outside, and the highest is the scalar.
        unit = 1 / taylor[1]
        reciprocal: list[Scalar] = [field(1)]
        for k in range(1, size):
            terms = (a * b for a, b in zip(taylor[2:], reciprocal[k - 1 :: -1], strict=False))
            reciprocal.append(-sum(terms, field(0)) * unit)
        entries, level = [], field.poly([1])
        for j in reversed(range(size)):
            level = cut(level * field.poly(reciprocal))
            series = scaled(cut(field.poly([*[0] * j, *level.coeffs()])), taylor[1] ** j)
            for _ in range(field.degree):
                entries += [series[size - 1 - k] for k in range(size)]
                series = cut(series * field.poly([root, 1]))
        dual, scale = (
            FieldMatrix.of(field.matrix(chain.length, size, entries)).transpose(),
            unit**size,
        )
        with derived.must_hold():
            derived.check_dual_rows(self._base, chain, self._change(c, field), dual, scale)
        return dual, scale
