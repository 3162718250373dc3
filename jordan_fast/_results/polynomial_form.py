"""`polynomial_form` returns the result that this module defines."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Self

from jordan_fast import InputError
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._expressions.tree import Node
from jordan_fast._forms.pencils.linearization import MatrixPolynomial
from jordan_fast._forms.pencils.substitution import in_the_companion, substituted
from jordan_fast._forms.pencils.true_form import TrueColumns
from jordan_fast._linalg import dense_or_sparse as stored
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.types import Matrix as PlainMatrix
from jordan_fast._results import handover
from jordan_fast._results.finite_spectrum import WithFinitePart
from jordan_fast._results.output import SHOWN_ROWS, numeric, pencil_arrays, saving, summary
from jordan_fast._results.output.document import Part, Sentence
from jordan_fast._results.output.numeric import Array
from jordan_fast._results.spectrum import Block, blocks_of
from jordan_fast._runtime.caching import cached_property
from jordan_fast._values.matrix import Matrix
from jordan_fast._values.polynomials import AnyPolynomial
from jordan_fast._values.wrapping import handed_out_copy

if TYPE_CHECKING:
    import sympy

    from jordan_fast._forms.cases.search import SpecialCase


class PolynomialForm(WithFinitePart):
    """A PolynomialForm has Smith's invariant factors of A0 + A1 s + ..., and its Jordan blocks.

    If the polynomial is regular, it also has a Jordan pair: the sum of A_k X J^k is zero.
    """

    _polynomial: MatrixPolynomial

    def __init__(self, polynomial: MatrixPolynomial, written: Sequence[Node] = ()) -> None:
        self.__dict__.update(
            _polynomial=polynomial, _finite=polynomial.finite, _kind="jordan", _as_given=written
        )

    @property
    def _chains(self) -> Sequence[Chain]:
        return self._polynomial.chains

    @property
    def _eigenvalue_count(self) -> int:
        return self._polynomial.eigenvalue_count

    @property
    def is_regular(self) -> bool:
        """Tell whether the polynomial is square, and its determinant is not identically zero."""
        return self._polynomial.is_regular

    @property
    def normal_rank(self) -> int:
        """Return the rank that the polynomial has wherever s is no eigenvalue."""
        return self._polynomial.normal_rank

    @property
    def infinite(self) -> list[int]:
        """Return the sizes of the blocks of the eigenvalue infinity, descending."""
        return list(self._polynomial.infinite)

    @property
    def invariant_factors(self) -> list[AnyPolynomial]:
        """Return the nonzero diagonal of Smith's form. Each is monic, and divides the next."""
        return [handover.polynomial(factor) for factor in self._polynomial.invariant_factors]

    @cached_property
    def blocks(self) -> tuple[Block, ...]:
        """Return the true Jordan blocks of the finite eigenvalues, in the order of J."""
        return blocks_of(self._layout)

    @cached_property
    def _columns(self) -> TrueColumns:
        self._require_regular()
        vectors = self._polynomial.X  # first, since it gives the chains too
        return TrueColumns(self._layout, vectors, 0)

    def _require_regular(self) -> None:
        if not self.is_regular:
            m, n = self._polynomial.shape
            raise InputError(
                f"only a regular polynomial has a Jordan pair, and this {m} x {n} one has the "
                f"normal rank {self.normal_rank}; read its invariant_factors or blocks"
            )

    @property
    def X(self) -> Matrix:
        """Return the Jordan chains as columns, with each eigenvector at its block's `start`."""
        return handed_out_copy(self._columns.matrix())

    @property
    def J(self) -> Matrix:
        """Return the Jordan form of the finite eigenvalues."""
        self._require_regular()
        return handed_out_copy(self._layout.J)

    def to_sympy(self) -> tuple[sympy.Matrix, sympy.Matrix]:
        """Return X and J in SymPy."""
        return self.X.to_sympy(), self.J.to_sympy()

    def to_numpy(self, *, normalize: bool = False) -> tuple[Array, Array]:
        """Return X and J, rounded.

        If X has very large or small columns, each chain is brought to about 1 by a power of two.
        With `normalize`, each chain is scaled so that its longest column has length 1.
        """
        columns = self._columns
        blocks = [[block.span] for block in self._layout.positions]
        (X,) = pencil_arrays.to_arrays([columns], blocks, normalize)
        return X, numeric.to_arrays(self._layout, normalize=False)[1]

    # Special values of parameters

    @property
    def _inputs(self) -> Sequence[PlainMatrix]:
        return [*map(stored.dense, self._polynomial.terms)]

    @property
    def _pencil_trees(self) -> Sequence[Node]:
        return in_the_companion(self._polynomial.shape, self._polynomial.degree, self._written)

    def _find_cases(self, field: FunctionField) -> list[SpecialCase]:
        """Return the companion pencil's cases. Its column indices are larger by d - 1."""
        degree, cases = self._polynomial.degree, []
        for case in super()._find_cases(field):
            columns = tuple(e - max(degree - 1, 0) for e in case.blocks.column_indices)
            infinite = case.blocks.infinite if degree else ()
            blocks = case.blocks._replace(column_indices=columns, infinite=infinite)
            cases.append(case._replace(blocks=blocks))
        return cases

    def _at(self, values: Mapping[Node, Node]) -> Self:
        names = [f"terms[{k}]" for k in range(self._polynomial.degree + 1)]
        field, terms, written = substituted(names, self._polynomial.shape, self._written, values)
        polynomial = MatrixPolynomial(field, terms)
        _ = polynomial.normal_rank  # within the time limit of `at`
        return type(self)(polynomial, written)

    # Output

    def _items(self) -> saving.Items:
        polynomial = self._polynomial
        pair: saving.Items = {"X": saving.rows_of(polynomial.X)} if self.is_regular else {}
        return {
            **saving.header("polynomial", self._field, saving.DERIVED_VERSION),
            "shape": list(polynomial.shape),
            "normal_rank": self.normal_rank,
            "invariant_factors": (
                [*map(saving.saved_number, factor.coeffs())]
                for factor in polynomial.invariant_factors
            ),
            "blocks": saving.saved_blocks(self._chains),
            "infinite": self.infinite,
            "terms": ([*saving.rows_of(stored.dense(term))] for term in polynomial.terms),
            **pair,
            **self._written_items(),
        }

    def _opening(self) -> list[Part]:
        (m, n), kind = self._polynomial.shape, "regular" if self.is_regular else "singular"
        subject = f"Form of a {m} x {n} matrix polynomial of degree {self._polynomial.degree}"
        return [
            summary.headline(subject, self._field),
            Sentence(f"It is {kind}, with normal rank {self.normal_rank}."),
        ]

    def _other_blocks(self) -> dict[str, list[int]]:
        return {"infinite blocks": self.infinite}

    def _matrices(
        self, labels: Sequence[str] | None = None, largest: int = SHOWN_ROWS
    ) -> list[Part]:
        count = self._eigenvalue_count
        if not (self.is_regular and count and max(count, *self._polynomial.shape) <= largest):
            return []
        named = {"J": self._layout.J, "X": self._columns.matrix()}
        legend, names = self._root_names()
        equations = summary.equations(named, largest, names)
        return [*legend, *equations] if equations else []

    def __eq__(self, other: object) -> bool:
        """Tell whether two results are of one polynomial. X is not unique."""
        if not isinstance(other, PolynomialForm) or self._field != other._field:
            return False
        return self._inputs == other._inputs

    def __hash__(self) -> int:
        return hash((self._polynomial.shape, self._polynomial.degree))

    def __reduce__(self) -> tuple[object, ...]:
        return PolynomialForm, (self._polynomial, self._as_given)
