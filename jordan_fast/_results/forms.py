"""The forms and the structure are immutable results, which this module defines."""

from __future__ import annotations

import operator
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Self

from flint import acb_mat

from jordan_fast import InputError
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._expressions.tree import Node
from jordan_fast._forms.canonical import frobenius_decomposition, jordan_decomposition
from jordan_fast._forms.eigenvalues import multiplicities
from jordan_fast._forms.layout import Layout
from jordan_fast._input.arguments import Expression
from jordan_fast._input.decimals import Floats
from jordan_fast._linalg.chains import Chain, charpoly_of, minpoly_of
from jordan_fast._linalg.field import EntryField, Factors, merged
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._operators.operator import Operator
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._results.output import SHOWN_FACTORS, SHOWN_ROWS
from jordan_fast._results.parametric import Parametric
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.deferred import defer
from jordan_fast._runtime.time_limits import bounded

if TYPE_CHECKING:
    import sympy
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from jordan_fast._domains.functions import elements
    from jordan_fast._forms import special_values
    from jordan_fast._forms.cases import branches, search
    from jordan_fast._results import cases, findings, handover, spectrum
    from jordan_fast._results.findings import Branches
    from jordan_fast._results.output import (
        document,
        exact,
        numeric,
        parameter_plots,
        plot,
        saving,
        summary,
    )
    from jordan_fast._results.output.document import Part
    from jordan_fast._results.output.numeric import Array
    from jordan_fast._results.spectrum import Block, Eigenvalues
    from jordan_fast._values.matrix import Matrix
    from jordan_fast._values.polynomials import AnyPolynomial
else:
    defer(globals(), "jordan_fast._forms", "special_values")
    defer(globals(), "jordan_fast._forms.cases", "branches", "search")
    defer(globals(), "jordan_fast._results", "cases", "findings", "handover", "spectrum")
    defer(globals(), "jordan_fast._results.output", "exact", "numeric", "plot", "saving", "summary")
    defer(globals(), "jordan_fast._results.output", "parameter_plots")


class _Result(Parametric):
    _matrix: Operator
    _chains: Sequence[Chain]
    _kind: str

    @property
    def _field(self) -> EntryField:
        return self._matrix.field

    def _factors(self) -> Factors:
        return multiplicities(self._chains)

    @property
    def eigenvalues(self) -> Eigenvalues:
        """Return each eigenvalue with its algebraic multiplicity, in the order of the blocks."""
        return spectrum.Eigenvalues.of(self._matrix.field, self._factors())

    @property
    def is_split(self) -> bool:
        """Tell whether every eigenvalue of A lies in the field of its entries."""
        return all(factor.degree() == 1 for factor, _ in self._factors())

    @cached_property
    def _special_values(self) -> special_values.SpecialValues:
        return special_values.SpecialValues(self._matrix)

    def _proved_chains(self) -> Sequence[Chain]:
        """Return all the Jordan blocks of A, which not every kind of result has."""
        return driver.structure(self._matrix)

    def _find_conditions(self, field: FunctionField) -> Sequence[elements.Formula]:
        return self._special_values.conditions()

    def _find_cases(self, field: FunctionField) -> list[search.SpecialCase]:
        return search.cases_of_matrix(self._special_values, self._matrix, self._proved_chains)

    def _at(self, values: Mapping[Node, Node]) -> Self:
        return self._again(special_values.substituted(self._matrix, values), values)

    @bounded
    def splitting(
        self,
        values: Mapping[str, Expression] | Mapping[sympy.Symbol, Expression],
        *,
        floats: Floats | None = None,
        timeout: float | None = None,
    ) -> Branches:
        """List how each of the n eigenvalues leaves its value, as the one parameter c leaves c0.

        `values` is `{c: c0}`, for any algebraic number c0. Each `Branch` has the first term of a
        Puiseux series, for c just above c0. The list has a `save` of its own.
        """
        if len(self.parameters) != 1:
            raise InputError(
                f"the splitting is found for one parameter, and there are {len(self.parameters)}; "
                "give the others values with at(), or put a parameter into the matrix"
            )
        nodes = handover.algebraic_values(self._field, values, floats)
        if not nodes:
            raise InputError(
                f'give the value of the parameter, as in {{"{self.parameters[0]}": 0}}'
            )
        return self._splitting(*nodes.values())

    def _splitting(self, value: Node) -> Branches:
        terms = branches.first_terms(self._matrix, self._proved_chains, value)
        return findings.Branches(map(cases.branch_of, terms), self, value)

    def _again(self, matrix: Operator, values: Mapping[Node, Node]) -> Self:
        raise NotImplementedError

    def _items(self) -> saving.Items:
        return saving.structure_items(self._matrix, self._chains)

    def _title(self) -> document.Sentence:
        return summary.title(self._kind, self._matrix.field, self._matrix.n)

    def _summary(self, most: int = SHOWN_FACTORS) -> list[Part]:
        return [self._title(), *summary.spectrum(self._matrix.field, self._chains, most)]

    def _notes(self) -> list[Part]:
        return summary.special_values(self._field)


class _Complete(_Result):
    """This result has every block."""

    @property
    def charpoly(self) -> AnyPolynomial:
        """Return the characteristic polynomial, monic."""
        return handover.polynomial(charpoly_of(self._matrix.field, self._chains))


class _Plotted(_Result):
    @bounded
    def plot(
        self, ax: Axes | Sequence[Axes] | None = None, *, timeout: float | None = None
    ) -> Figure:
        """Return a Matplotlib figure of the spectrum and of each eigenvalue's blocks.

        Given one `Axes`, it draws the spectrum there, or over a finite field the blocks. Given two,
        it draws both.

        With one parameter it draws the eigenvalues against it, and marks the special values. With
        two it draws the real cases. Limits that are set on a given `Axes` choose the range.
        """
        field, heading = self._field, self._title().template
        if isinstance(field, FunctionField) and self._chains:
            obstacle = search.why_no_cases(field)
            if len(field.parameters) == 1:
                found = None if obstacle else self._cases
                return parameter_plots.draw_eigenvalues(field, self._factors(), found, heading, ax)
            if len(field.parameters) == 2:
                if not obstacle:
                    return parameter_plots.draw_cases(field, self._cases, heading, ax)
                parameter_plots.warn_of_missing_cases(obstacle)
        return plot.draw(field, self._chains, heading, ax)


class _Spectral(_Complete, _Plotted):
    @property
    def minpoly(self) -> AnyPolynomial:
        """Return the minimal polynomial, monic."""
        return handover.polynomial(minpoly_of(self._matrix.field, self._chains))

    @property
    def is_diagonalizable(self) -> bool:
        """Tell whether A is diagonalizable over the algebraic closure."""
        return all(chain.size == 1 for chain in self._chains)


class JordanStructure(_Spectral):
    """A JordanStructure has the blocks of the rational Jordan form, without P."""

    _is_proved: bool

    def __init__(self, matrix: Operator, chains: Sequence[Chain], is_proved: bool) -> None:
        chains = [Chain(chain.factor, chain.size) for chain in chains]
        self.__dict__.update(
            _matrix=matrix.bare(), _chains=chains, _kind="structure", _is_proved=is_proved
        )

    @cached_property
    def blocks(self) -> tuple[Block, ...]:
        """Return the blocks, as in the rational Jordan form."""
        return spectrum.rational_blocks(self._chains)

    def _again(self, matrix: Operator, values: Mapping[Node, Node]) -> Self:
        return type(self)(matrix, driver.structure(matrix), True)

    def _proved_chains(self) -> Sequence[Chain]:
        return self._chains if self._is_proved else super()._proved_chains()

    def _title(self) -> document.Sentence:
        return summary.title(self._kind, self._matrix.field, self._matrix.n, self._is_proved)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, JordanStructure) and (
            (self._matrix.field, self._chains) == (other._matrix.field, other._chains)
        )

    def __hash__(self) -> int:
        return hash(tuple(chain.length for chain in self._chains))

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self._matrix, self._chains, self._is_proved)


class _Transformed(_Complete):
    _layout: Layout

    def __init__(self, found: Decomposition, kind: str) -> None:
        layout = Layout(found, "rational" if kind == "frobenius" else kind)
        self.__dict__.update(_matrix=found.matrix, _chains=found.chains, _kind=kind, _layout=layout)

    @property
    def P(self) -> Matrix:
        """Return the change of basis.

        Each read gives a copy: writing to one changes nothing else.
        """
        return handover.basis(self._layout)

    @property
    def P_inv(self) -> Matrix:
        """Return the inverse of P, computed on first use."""
        return handover.inverse_of_basis(self._layout)

    def __iter__(self) -> Iterator[Matrix]:
        return iter((self.P, handover.form(self._layout)))

    def to_sympy(
        self, *, normalize: bool = False, radicals: bool = False
    ) -> tuple[sympy.Matrix, sympy.Matrix]:
        """Return the two matrices in SymPy: radicals for quadratics, and `CRootOf` beyond.

        With `normalize`, each chain is scaled so that its longest column has length 1. With
        `radicals`, a root is written in nested square roots wherever those suffice.
        """
        return exact.to_matrices(self._layout, normalize, radicals)

    def to_numpy(self, *, normalize: bool = False) -> tuple[Array, Array]:
        """Return the two matrices, rounded.

        A chain that would overflow is scaled by a power of two.

        With `normalize`, each chain is scaled so that its longest column has length 1.
        """
        return numeric.to_arrays(self._layout, normalize)

    def to_acb(self, prec: int = 53) -> tuple[acb_mat, acb_mat]:
        """Return the two matrices as balls that hold the exact entries, each with `prec` correct
        bits.
        """
        if not hasattr(prec, "__index__") or not 1 <= prec <= 2**24:
            raise InputError(f"prec must be a number of bits from 1 to {2**24:,}, not {prec!r}")
        basis, form = numeric.to_balls(self._layout, operator.index(prec))
        return handover.balls(basis), handover.balls(form)

    def _items(self) -> saving.Items:
        return saving.form_items(self._layout, self._kind)

    def _matrices(
        self, labels: Sequence[str] | None = None, largest: int = SHOWN_ROWS
    ) -> list[Part]:
        labels = labels or summary.names_of(self._matrix.labels)
        return summary.matrices(
            self._layout, "F" if self._kind == "frobenius" else "J", labels, largest
        )

    def _sparse_pair(self) -> list[Sparse]:
        found, field = self._layout.decomposition, self._matrix.field
        return [Sparse.of_dense(field, each, range(self._matrix.n)) for each in (found.P, found.J)]

    def _identity(self) -> tuple[object, ...]:
        found = self._layout.decomposition
        return (
            "rational" if self._layout.is_rational else self._kind,
            self._matrix.field,
            found.P,
            found.J,
        )

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, _Transformed)
            and type(other) is type(self)
            and self._identity() == other._identity()
        )

    def __hash__(self) -> int:
        return hash(tuple(chain.length for chain in self._chains))

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self._layout.decomposition, self._kind)


class JordanForm(_Transformed, _Spectral):
    """A JordanForm has P and J with A P = P J, proved. It unpacks as `P, J`."""

    def __init__(self, decomposition: Decomposition, kind: str) -> None:
        super().__init__(decomposition, kind)
        if kind == "real" and isinstance(self._field, FunctionField):
            _ = self._layout.positions  # refuse now, if it is unknown which eigenvalues are real

    def _again(self, matrix: Operator, values: Mapping[Node, Node]) -> Self:
        return type(self)(jordan_decomposition(matrix, Settings(), self._kind), self._kind)

    def _proved_chains(self) -> Sequence[Chain]:
        return self._chains

    @property
    def J(self) -> Matrix:
        """Return the Jordan form."""
        return handover.form(self._layout)

    @cached_property
    def blocks(self) -> tuple[Block, ...]:
        """Return the blocks in the order of J."""
        return spectrum.blocks_of(self._layout)


class FrobeniusForm(_Transformed):
    """A FrobeniusForm has P and F with A P = P F, proved. It unpacks as `P, F`."""

    def _again(self, matrix: Operator, values: Mapping[Node, Node]) -> Self:
        return type(self)(frobenius_decomposition(matrix, Settings()), "frobenius")

    @property
    def F(self) -> Matrix:
        """Return the companion matrices of the invariant factors."""
        return handover.form(self._layout)

    @property
    def invariant_factors(self) -> list[AnyPolynomial]:
        """Return the invariant factors.

        Each divides the next, and the last is the minimal polynomial.
        """
        return [handover.polynomial(chain.factor) for chain in self._chains]

    @property
    def minpoly(self) -> AnyPolynomial:
        """Return the minimal polynomial, which is the last invariant factor."""
        return handover.polynomial(minpoly_of(self._matrix.field, self._chains[-1:]))

    def _factors(self) -> Factors:
        field = self._matrix.field
        return merged(
            field,
            [pair for chain in self._chains for pair in field.irreducible_factors(chain.factor)],
        )

    def _summary(self, most: int = SHOWN_FACTORS) -> list[Part]:
        return [self._title(), *summary.invariant_factors(self._chains, most)]
