"""The exact matrices of which a complex root or a real logarithm is a combination.

On the chains of an eigenvalue t that is not 0, A is t (1 + u) for a nilpotent u. Its roots there
are y (1 + u)^(1/k), for y^k = t, and its logarithms are log t + log(1 + u). Both series end, and
lie over K(t), so that one matrix serves every conjugate of t. Only y and log t are left to SymPy.

On two chains of one size, the *quarter turn* R takes the first to the second, and that to minus the
first. It commutes with A and has R^2 = -1, so it is a real stand-in for i.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from flint import fmpq

from jordan_fast._forms.eigenchains import Eigenchains
from jordan_fast._forms.roots.finite import inflated
from jordan_fast._forms.spectral_components import outer_product
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import put, scaled
from jordan_fast._linalg.field import CoordinateField, Field
from jordan_fast._linalg.subspaces import consecutive_ranges, of_rows, side_by_side, stacked
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._proof import roots as proof
from jordan_fast._proof.derived import must_hold
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.time_limits import checkpoint, stoppable

_FACTORED_DEGREE = 256  # over Q; a longer f(x^k) is not worth factoring for a shorter formula


class Eigenspace:
    """The true chains of a root t of one factor, which are known by their numbers."""

    def __init__(self, chains: Eigenchains, numbers: Sequence[int]) -> None:
        self._factor, self.numbers = chains.decomposition.chains[numbers[0]].factor, numbers
        self.base: Field = chains.decomposition.matrix.field
        self.extension = chains.fields[numbers[0]]
        self.field = self.extension or self.base
        self.eigenvalue = chains.eigenvalue(numbers[0])
        self.sizes = {c: chains.decomposition.chains[c].size for c in numbers}
        self.longest = self.sizes[numbers[0]]
        sizes = list(self.sizes.values())
        self._spans = dict(zip(numbers, consecutive_ranges(sizes), strict=True))
        self._dimension = sum(sizes)
        self._chains = chains
        self._roots: dict[int, tuple[Scalar, Poly] | None] = {}  # by their orders

    @cached_property
    def _basis(self) -> tuple[Matrix, Matrix]:
        """Return the chains' columns of P, and their rows of P^-1."""
        chains, sizes = self._chains, list(self.sizes.values())
        columns = side_by_side(self.field, [chains.columns(c) for c in stoppable(self.numbers)])
        rows = stacked(self.field, [scaled(*chains.rows(c)) for c in stoppable(self.numbers)])
        matrix = chains.decomposition.matrix.exact
        with must_hold():
            proof.check_chains(
                self.base, self.extension, matrix, self.eigenvalue, sizes, columns, rows
            )
        return columns, rows

    def function(self, series: Sequence[Scalar], numbers: Sequence[int]) -> Matrix:
        """Return the n x n matrix that is a series in A - t on some chains, and 0 on the rest."""
        return self._of_series(series, [(c, c, 1) for c in numbers])

    def quarter_turn(self, series: Sequence[Scalar], numbers: Sequence[int]) -> Matrix:
        """Return R times that matrix, where each chain is paired with its neighbour in the list."""
        with must_hold():
            proof.check_pairs([self.sizes[c] for c in numbers])
        pairs = zip(numbers[::2], numbers[1::2], strict=True)
        return self._of_series(series, [link for i, j in pairs for link in ((j, i, 1), (i, j, -1))])

    def _of_series(self, series: Sequence[Scalar], links: list[tuple[int, int, int]]) -> Matrix:
        """Return the series, from chain j to chain i and with a sign, for each (i, j, sign)."""
        block = self.field.matrix(self._dimension, self._dimension)
        for i, j, sign in links:
            for offset, row in enumerate(self._spans[i]):
                checkpoint()
                for column, coefficient in zip(self._spans[j][offset:], series, strict=False):
                    put(block, row, column, coefficient * sign)
        return self._in_the_standard_basis(block)

    def woven(self, groups: Sequence[Sequence[int]], k: int) -> Matrix:
        """Return a k-th root of A on the chains of 0, which has one block for each group of them.

        That block's chain takes a vector from each of the group's in turn, the longest first.
        """
        block, spans = self.field.matrix(self._dimension, self._dimension), self._spans
        for group in stoppable(groups):
            levels = range(self.sizes[group[0]])
            chain = [spans[c][level] for level in levels for c in group if level < self.sizes[c]]
            for row, column in pairwise(chain):
                block[row, column] = 1
        with must_hold():
            proof.check_nilpotent_root(self.field, block, k, list(self.sizes.values()))
        return self._in_the_standard_basis(block)

    def _in_the_standard_basis(self, block: Matrix) -> Matrix:
        """Return the n x n matrix that acts on the chains as a block does, and is 0 on others."""
        columns, rows = self._basis
        matrix = outer_product(self.extension, exact.product(columns, block), rows)
        with must_hold():
            proof.check_in_the_basis(self.base, self.extension, (columns, block, rows), matrix)
        return matrix

    def root_series(self, k: int) -> list[Scalar]:
        """Return the coefficients of (1 + u)^(1/k), in powers of A - t = t u."""
        series = [self.field(1)]
        for m in stoppable(range(1, self.longest)):
            series.append(series[-1] * self.field((fmpq(1, k) - m + 1) / m) / self.eigenvalue)
        with must_hold():
            proof.check_root_series(self.eigenvalue, k, series)
        return series

    def logarithm_series(self) -> list[Scalar]:
        """Return the coefficients of log(1 + u), in powers of A - t = t u."""
        series, term = [self.field(0)], self.field(-1)
        for m in stoppable(range(1, self.longest)):
            term = -term / self.eigenvalue
            series.append(term / m)
        with must_hold():
            proof.check_logarithm_series(self.eigenvalue, series)
        return series

    def root_in_the_field(self, k: int) -> tuple[Scalar, Poly] | None:
        """Return a y in the number field K(t) with y^k = t, and its polynomial; or else None.

        With it, the square roots of B^2 include B as it was written, and not in nested radicals.
        It is a root of a factor g of f(x^k) that has the degree of f.
        """
        if k not in self._roots:
            self._roots[k] = self._find_root(k)
        return self._roots[k]

    def _find_root(self, k: int) -> tuple[Scalar, Poly] | None:
        factor = self._factor
        is_worth_it = self.base.degree * factor.degree() * k <= _FACTORED_DEGREE
        if not (is_worth_it and isinstance(self.base, CoordinateField)):
            return None
        minpoly = self.base.factor(inflated(self.base, factor, k))[0][0]
        if minpoly.degree() > factor.degree():
            return None
        root = -minpoly[0] if self.extension is None else self._in_powers_of_t(minpoly, k)
        with must_hold():
            proof.check_scalar_root(root, k, self.eigenvalue)
        return root, minpoly

    def _in_powers_of_t(self, minpoly: Poly, k: int) -> Scalar:
        """Return a root y of an irreducible polynomial, as a polynomial in t = y^k."""
        own, degree = self.base.adjoin(minpoly), minpoly.degree()
        t, powers = own.generator**k, [own(1)]
        for _ in stoppable(range(1, degree)):
            powers.append(powers[-1] * t)
        table = of_rows(self.base, [own.coordinates(power) for power in powers], degree)
        wanted = of_rows(self.base, [own.coordinates(own.generator)], degree)
        return self.field.element(exact.divide_right(wanted, table).entries())
