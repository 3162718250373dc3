"""Turn a chain of an irreducible f into a true Jordan chain for one root t of f.

With v the generator and l the size, the vectors (f^l / (x - t)^k)(A) v for k = 1 ... l form that
chain (Tajima, Ohara and Terui, arXiv:2209.04807). It is computed once, over K(t), and serves every
conjugate. The rows of the inverse are the coefficients of partial fractions over f^l.
"""

from __future__ import annotations

from functools import cached_property
from itertools import accumulate

from jordan_fast._errors import ProofError
from jordan_fast._exact.algebraic import NumberField
from jordan_fast._exact.chains import Chain, Decomposition, block_matrix, by_factor, starts_of
from jordan_fast._exact.extension import Extension, FiniteExtension
from jordan_fast._exact.fields import Field, Matrix, Poly, Scalar
from jordan_fast._exact.matrix import FieldMatrix
from jordan_fast._exact.polynomial import Polynomial


def chain_coordinates(field: Field, chain: Chain, polynomials: list[Poly]) -> Matrix:
    """One column for each q: the coordinates of q(A) v among the chain's columns of P."""
    degree, entries = chain.factor.degree(), []
    for polynomial in polynomials:
        digits = []
        for _ in range(chain.size):
            polynomial, digit = divmod(polynomial, chain.factor)
            digits.append([digit[k] for k in range(degree)])
        entries += [c for digit in reversed(digits) for c in digit]
    return field.matrix(len(polynomials), chain.length, entries).transpose()


def _divide_by_root(coefficients: list[Scalar], root: Scalar) -> tuple[list[Scalar], Scalar]:
    """The quotient and the remainder on division by x - root."""
    *quotient, remainder = accumulate(reversed(coefficients), lambda total, c: total * root + c)
    return quotient[::-1], remainder


class Eigenchains:
    """For each chain: its field, its true columns of P and its rows of P^-1, all on demand."""

    def __init__(self, decomposition: Decomposition) -> None:
        self.decomposition = decomposition
        self._base = base = decomposition.matrix.field
        self._starts = starts_of(decomposition.chains)
        self._columns: dict[int, Matrix] = {}
        self._rows: dict[int, Matrix] = {}
        kind = FiniteExtension if base.characteristic else NumberField
        self.fields: list[Extension | None] = []
        for factor, indices in by_factor(decomposition.chains):
            self.fields += [kind(base, factor) if factor.degree() > 1 else None] * len(indices)

    @cached_property
    def inverse(self) -> Matrix:
        """Of the rational P."""
        basis = self.decomposition.P
        return basis.inv() if basis.nrows() else basis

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

    def rows(self, c: int) -> Matrix:
        if c not in self._rows:
            found = self._base.submatrix(self.inverse, self._span(c), range(self._starts[-1]))
            field = self.fields[c]
            self._rows[c] = found if field is None else self._inverse_change(c, field) * found
        return self._rows[c]

    def _change(self, c: int, field: Extension) -> FieldMatrix:
        """The true chain in terms of the rational one, checked against the block of J."""
        chain, base, root = self.decomposition.chains[c], self._base, field.generator
        quotient, planes = [field(x) for x in (chain.factor**chain.size).coeffs()], []
        for _ in range(chain.size):
            quotient, _ = _divide_by_root(quotient, root)
            planes.append(
                [base.poly(row) for row in zip(*map(field.coordinates, quotient), strict=True)]
            )
        change = FieldMatrix(
            field, [chain_coordinates(base, chain, list(row)) for row in zip(*planes, strict=True)]
        )
        shift = block_matrix(base, [Chain(base.poly([0, 1]), chain.size)])
        image = change.__rmul__(block_matrix(base, [chain]))
        if image != change._times_generator() + change * shift or not any(
            change[k, 0] for k in range(field.degree)
        ):
            raise ProofError.of_a_fault("a chain over an extension field is wrong")
        return change

    def _inverse_change(self, c: int, field: Extension) -> Matrix:
        """Row k holds the coefficients of 1 / (x - t)^(k+1) in each x^i f^j / f^l."""
        chain, root = self.decomposition.chains[c], field.generator
        size, rest = chain.size, [field(x) for x in chain.factor.coeffs()]
        taylor: list[Scalar] = []
        while rest and len(taylor) <= size:
            rest, value = _divide_by_root(rest, root)
            taylor.append(value)

        def cut(series: Polynomial) -> Polynomial:
            return field.poly(series.coeffs()[:size])

        # Series in u = x - t. With f = u g, each x^i f^j / f^l is x^i u^j g^(j-l) / u^l.
        reciprocal = [1 / taylor[1]]
        for k in range(1, size):
            terms = (a * b for a, b in zip(taylor[2:], reciprocal[k - 1 :: -1], strict=False))
            reciprocal.append(-sum(terms, field(0)) * reciprocal[0])
        entries, level = [], field.poly([1])
        for j in reversed(range(size)):
            level = cut(level * field.poly(reciprocal))
            series = cut(field.poly([0] * j + level.coeffs()))
            for _ in range(field.degree):
                entries += [series[size - 1 - k] for k in range(size)]
                series = cut(series * field.poly([root, 1]))
        return field.matrix(chain.length, size, entries).transpose()
