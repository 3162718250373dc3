"""The results of a matrix A that was scaled to B = D^-1 A D, to be rid of its square roots.

A and B have the same blocks, eigenvalues, cases and J, so those are B's as they stand. Whatever has
a row or a column for each of A's is carried back: the P of A is D times that of B.
"""

from __future__ import annotations

import operator
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Self, TypeVar, cast

from jordan_fast import InputError
from jordan_fast._domains.numbers.surds import square_root
from jordan_fast._expressions.tree import Node
from jordan_fast._forms.rescaling import Rescaling
from jordan_fast._input.arguments import Eigenvalue
from jordan_fast._input.scaling import Scaling
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._operators.operator import Operator
from jordan_fast._results import handover
from jordan_fast._results.chains import JordanChains
from jordan_fast._results.forms import (
    FrobeniusForm,
    JordanForm,
    JordanStructure,
    _Result,
    _Transformed,
)
from jordan_fast._results.output import SHOWN_ROWS, exact, numeric, saving
from jordan_fast._results.output.document import Equation, Part, Sentence, math
from jordan_fast._runtime.caching import cached_property
from jordan_fast._values.matrix import Matrix
from jordan_fast._values.storage import dense

if TYPE_CHECKING:
    import sympy
    from flint import acb_mat

R = TypeVar("R", bound=_Result)


class _Scaled(_Result):
    _unscaled: _Result  # the same kind of result, for B
    _scaling: Scaling

    @cached_property
    def _rescaling(self) -> Rescaling:
        return Rescaling(self._field, self._scaling.squares)

    def _again(self, matrix: Operator, values: Mapping[Node, Node]) -> Self:
        return cast(Self, scaled(self._unscaled._again(matrix, values), self._scaling))

    def _title(self) -> Sentence:
        title = super()._title()
        heading, _, proof = title.template.rpartition(" (")
        return title._replace(template=f"{heading}, once its square roots are scaled away ({proof}")

    def _items(self) -> saving.Items:
        items = super()._items()
        return items | {
            "version": saving.DERIVED_VERSION,
            "form": "scaled",
            "kind": items["form"],
            "scaling": [str(square) for square in self._scaling.squares],
        }

    def _matrices(
        self, labels: Sequence[str] | None = None, largest: int = SHOWN_ROWS
    ) -> list[Part]:
        """Return J, and P as D Q, which is far shorter than the product."""
        parts = super()._matrices(labels, largest)
        if not parts:
            return []
        *others, basis = parts
        assert isinstance(basis, Equation)
        diagonal = [[math("{}", square_root(square))] for square in self._scaling.squares]
        return [
            *others,
            Sentence("P is Q with each row multiplied by that of d."),
            Equation(math("d"), diagonal, labels=basis.labels),
            Equation(math("Q"), basis[1], labels=basis.labels),
        ]

    def _sparse_pair(self) -> list[Sparse]:
        raise InputError("P has square roots, which this format cannot hold; write .csv or .json")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Scaled) and (
            (self._scaling, self._unscaled) == (other._scaling, other._unscaled)
        )

    def __hash__(self) -> int:
        return hash(self._unscaled)

    def __reduce__(self) -> tuple[object, ...]:
        return scaled, (self._unscaled, self._scaling)


class _ScaledBasis(_Scaled, _Transformed):
    @property
    def P(self) -> Matrix:
        """Return the change of basis. Each entry is worked out when it is read."""
        return Matrix._of(self._rescaling.basis(self._layout), (self._matrix.labels, None))

    @property
    def P_inv(self) -> Matrix:
        """Return the inverse of P, computed on first use."""
        return Matrix._of(self._rescaling.inverse(self._layout), (None, self._matrix.labels))

    def to_sympy(
        self, *, normalize: bool = False, radicals: bool = False
    ) -> tuple[sympy.Matrix, sympy.Matrix]:
        """Return the two matrices in SymPy, as for any other form."""
        return exact.to_matrices(self._layout, normalize, radicals, self._scaling.squares)

    def to_numpy(self, *, normalize: bool = False) -> tuple[numeric.Array, numeric.Array]:
        """Return the two matrices, rounded, as for any other form."""
        return numeric.to_arrays(self._layout, normalize, self._scaling.squares)

    def to_acb(self, prec: int = 53) -> tuple[acb_mat, acb_mat]:
        """Return the two matrices as balls, each with `prec` correct bits."""
        _, form = super().to_acb(prec)
        basis = numeric.scaled_basis(self._layout, operator.index(prec), self._scaling.squares)
        return handover.balls(basis), form


class ScaledStructure(_Scaled, JordanStructure):
    """The `JordanStructure` of a scaled matrix."""

    def __eq__(self, other: object) -> bool:
        return self._unscaled == (other._unscaled if isinstance(other, _Scaled) else other)

    __hash__ = _Scaled.__hash__


class ScaledJordanForm(_ScaledBasis, JordanForm):
    """The `JordanForm` of a scaled matrix."""


class ScaledFrobeniusForm(_ScaledBasis, FrobeniusForm):
    """The `FrobeniusForm` of a scaled matrix."""


class ScaledChains(_Scaled, JordanChains):
    """The `JordanChains` of a scaled matrix. A sparse matrix has one field, so these are dense."""

    _unscaled: JordanChains
    __reduce__ = _Scaled.__reduce__  # type: ignore[assignment]

    def _carried_back(self, matrix: Matrix, *, rows: bool, columns: bool) -> Matrix:
        stored, labels = matrix._plain, self._matrix.labels
        table = dense(stored) if isinstance(stored, Sparse) else stored
        listed = self._rescaling.listed(table, rows=rows, columns=columns)
        return Matrix._of(listed, (labels if rows else None, labels if columns else None))

    @cached_property
    def P(self) -> Matrix:  # type: ignore[override]
        """Return the chains, as columns."""
        return self._carried_back(self._unscaled.P, rows=True, columns=False)

    @cached_property
    def P_left(self) -> Matrix:  # type: ignore[override]
        """Return the m x n matrix with P_left A = J P_left and P_left P = I, on first use."""
        return self._carried_back(self._unscaled.P_left, rows=False, columns=True)

    def projector(self, eigenvalue: Eigenvalue | None = None) -> Matrix:  # type: ignore[override]
        """Return the spectral projector of one eigenvalue, or with none, of all these chains."""
        own = self._unscaled
        projector = own.projector() if eigenvalue is None else own.projector(eigenvalue)
        return self._carried_back(projector, rows=True, columns=True)


_SCALED: dict[type, type[_Scaled]] = {
    JordanStructure: ScaledStructure,
    JordanForm: ScaledJordanForm,
    FrobeniusForm: ScaledFrobeniusForm,
    JordanChains: ScaledChains,
}


def scaled(result: R, scaling: Scaling) -> R:
    """Return the result for D B D^-1, given that for B."""
    own = object.__new__(_SCALED[type(result)])
    kept = {name: value for name, value in vars(result).items() if name.startswith("_")}
    vars(own).update(kept, _unscaled=result, _scaling=scaling)
    return cast(R, own)
