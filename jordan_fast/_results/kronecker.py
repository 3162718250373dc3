"""`kronecker_form` returns the result that this module defines."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from jordan_fast._forms.eigenvalues import multiplicities
from jordan_fast._forms.pencils.transformations import Transformations
from jordan_fast._linalg.chains import Chain, block_matrix
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.pencil import Partition, Pencil
from jordan_fast._results.base import Result
from jordan_fast._results.output import SHOWN_FACTORS, SHOWN_ROWS, saving, summary
from jordan_fast._results.output.document import Part, Sentence, Table
from jordan_fast._results.spectrum import Block, Eigenvalues, rational_blocks
from jordan_fast._runtime.caching import cached_property
from jordan_fast._values.matrix import Matrix
from jordan_fast._values.wrapping import handed_out_copy

if TYPE_CHECKING:
    import sympy


class KroneckerForm(Result):
    """A KroneckerForm has invertible S and T that bring a pencil A - s B to its canonical form.

    Its diagonal has the column blocks, the finite eigenvalues, the infinite blocks and the row
    blocks, in this order. For a regular pencil it is Weierstrass's form.
    """

    _given: tuple[EntryField, Pencil]
    _partition: Partition
    _chains: Sequence[Chain]
    _transformations: Transformations

    def __init__(
        self,
        field: EntryField,
        pencil: Pencil,
        partition: Partition,
        chains: Sequence[Chain],
        transformations: Transformations,
    ) -> None:
        self.__dict__.update(
            _given=(field, pencil),
            _partition=partition,
            _chains=chains,
            _transformations=transformations,
        )

    @property
    def _field(self) -> EntryField:
        return self._given[0]

    @cached_property
    def _form(self) -> Pencil:
        return self._partition.form(self._field, block_matrix(self._field, self._chains))

    @property
    def S(self) -> Matrix:
        """Return the transformation of the rows, computed on first use."""
        return handed_out_copy(self._transformations.S)

    @property
    def T(self) -> Matrix:
        """Return the transformation of the columns, computed on first use."""
        return handed_out_copy(self._transformations.T)

    @property
    def A(self) -> Matrix:
        """Return S A T."""
        return handed_out_copy(self._form.A)

    @property
    def B(self) -> Matrix:
        """Return S B T."""
        return handed_out_copy(self._form.B)

    @property
    def column_indices(self) -> list[int]:
        """Return the e of each e x (e + 1) block, ascending."""
        return list(self._partition.column_indices)

    @cached_property
    def blocks(self) -> tuple[Block, ...]:
        """Return the blocks of the finite eigenvalues. Each `start` is a column of T."""
        return rational_blocks(self._chains, first_column=self._partition.corner[1])

    @property
    def infinite(self) -> list[int]:
        """Return the sizes of the blocks of the eigenvalue infinity, descending."""
        return list(self._partition.infinite)

    @property
    def row_indices(self) -> list[int]:
        """Return the e of each (e + 1) x e block, ascending."""
        return list(self._partition.row_indices)

    @property
    def is_regular(self) -> bool:
        """Tell whether the pencil is square, and det(A - s B) is not the zero polynomial."""
        return not (self._partition.column_indices or self._partition.row_indices)

    @property
    def normal_rank(self) -> int:
        """Return the rank that A - s B has wherever s is no eigenvalue."""
        return self._partition.normal_rank

    @property
    def index(self) -> int:
        """Return the size of the largest infinite block, or 0 if there is none."""
        return max(self._partition.infinite, default=0)

    @property
    def eigenvalues(self) -> Eigenvalues:
        """Return each finite eigenvalue with its algebraic multiplicity."""
        return Eigenvalues.of(self._field, multiplicities(self._chains))

    @property
    def is_split(self) -> bool:
        """Tell whether every finite eigenvalue lies in the field of the entries."""
        return all(chain.factor.degree() == 1 for chain in self._chains)

    def to_sympy(self) -> tuple[sympy.Matrix, sympy.Matrix]:
        """Return S and T in SymPy."""
        return self.S.to_sympy(), self.T.to_sympy()

    def _items(self) -> saving.Items:
        (field, pencil), own = self._given, self._transformations
        matrices = {"A": pencil.A, "B": pencil.B, "S": own.S, "T": own.T}
        return {
            **saving.header("kronecker", field),
            "shape": list(pencil.shape),
            "column_indices": self.column_indices,
            "blocks": saving.saved_blocks(self._chains, self._partition.corner[1]),
            "infinite": self.infinite,
            "row_indices": self.row_indices,
            **{name: saving.rows_of(matrix) for name, matrix in matrices.items()},
        }

    def _summary(self, most: int = SHOWN_FACTORS) -> list[Part]:
        (m, n), kind = self._partition.shape, "regular" if self.is_regular else "singular"
        named = {
            "column indices": self.column_indices,
            "infinite blocks": self.infinite,
            "row indices": self.row_indices,
        }
        rows = [[name, summary.sizes_text(sizes)] for name, sizes in named.items() if sizes]
        return [
            summary.headline(f"Kronecker form of a {m} x {n} pencil", self._field),
            Sentence(f"It is {kind}, with normal rank {self.normal_rank} and index {self.index}."),
            *summary.spectrum(self._field, self._chains, most),
            *[Table(["other blocks", "sizes"], rows)] * bool(rows),
        ]

    def _matrices(
        self, labels: Sequence[str] | None = None, largest: int = SHOWN_ROWS
    ) -> list[Part]:
        if not 0 < max(self._partition.shape) <= largest:
            return []
        form, transformations = self._form, self._transformations
        named = {"SAT": form.A, "SBT": form.B, "S": transformations.S, "T": transformations.T}
        return summary.equations(named, largest)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, KroneckerForm)
            and self._given == other._given
            and (self.T, self.S) == (other.T, other.S)
        )

    def __hash__(self) -> int:
        return hash(self._partition.shape)

    def __reduce__(self) -> tuple[object, ...]:
        return KroneckerForm, (*self._given, self._partition, self._chains, self._transformations)
