"""`joint_form` returns the result that this module defines."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from jordan_fast._expressions.tree import Node
from jordan_fast._forms.joint_layout import JointLayout, Position
from jordan_fast._linalg import types as core
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.joint import JointComponent, JointSpace
from jordan_fast._linalg.types import Json
from jordan_fast._results.base import Result
from jordan_fast._results.documenting import describe_fields
from jordan_fast._results.output import SHOWN_FACTORS, SHOWN_ROWS, pencil_arrays, saving, summary
from jordan_fast._results.output.document import Part, Sentence, Table
from jordan_fast._results.output.numeric import Array
from jordan_fast._runtime.caching import cached_property
from jordan_fast._values.matrix import Matrix
from jordan_fast._values.scalar import Scalar
from jordan_fast._values.wrapping import handed_out_copy

if TYPE_CHECKING:
    import sympy

_SHOWN_MATRICES = 8


class JointPart(NamedTuple):
    """A JointPart is one common generalized eigenspace."""

    eigenvalues: tuple[Scalar, ...]
    size: int
    start: int


describe_fields(
    JointPart,
    eigenvalues="Each matrix has one eigenvalue on the part, and these are in the matrices' order.",
    size="The part has this dimension.",
    start="The part starts at this column of P, counted from 0.",
)


class JointForm(Result):
    """A JointForm has one P that makes commuting matrices triangular. It unpacks as `P, forms`."""

    _given: Sequence[core.Matrix]
    _layout: JointLayout

    def __init__(
        self,
        field: EntryField,
        matrices: Sequence[core.Matrix],
        spaces: Sequence[JointSpace],
    ) -> None:
        self.__dict__.update(_given=matrices, _layout=JointLayout(field, matrices, spaces))

    @property
    def _field(self) -> EntryField:
        return self._layout.field

    @property
    def P(self) -> Matrix:
        """Return the change of basis. A part's columns lie in the field of its eigenvalues."""
        return handed_out_copy(self._layout.P)

    @property
    def P_inv(self) -> Matrix:
        """Return the inverse of P, computed on first use."""
        return handed_out_copy(self._layout.P_inv)

    @property
    def forms(self) -> list[Matrix]:
        """Return each P^-1 A P. It is upper triangular, and diagonal if A is diagonalizable."""
        return [handed_out_copy(self._layout.form(k)) for k in range(len(self._given))]

    def _parts(self, most: int | None = None) -> Iterator[JointPart]:
        layout = self._layout
        for at in layout.positions[:most]:
            eigenvalues = tuple(map(Scalar._of, layout.eigenvalues(at)))
            yield JointPart(eigenvalues, layout.spaces[at.component].size, at.start)

    @cached_property
    def parts(self) -> tuple[JointPart, ...]:
        """Return the diagonal blocks that the forms share. No two have the same eigenvalues."""
        return tuple(self._parts())

    @property
    def eigenvalues(self) -> dict[tuple[Scalar, ...], int]:
        """Return the eigenvalues of each part, with its size."""
        return {part.eigenvalues: part.size for part in self.parts}

    @property
    def is_split(self) -> bool:
        """Tell whether every eigenvalue lies in the field of the entries."""
        return self._layout.is_split

    def __iter__(self) -> Iterator[Matrix | list[Matrix]]:
        return iter((self.P, self.forms))

    def to_sympy(self) -> tuple[sympy.Matrix, list[sympy.Matrix]]:
        """Return P and the forms in SymPy."""
        return self.P.to_sympy(), [form.to_sympy() for form in self.forms]

    def to_numpy(self, *, normalize: bool = False) -> tuple[Array, list[Array]]:
        """Return P and the forms, rounded.

        If P has very large or small columns, each part's are brought to about 1 by a power of two.
        With `normalize`, each part is scaled so that its longest column has length 1.
        """
        layout = self._layout
        forms = [layout.form(k) for k in range(len(self._given))]
        if self._field.characteristic:
            P, *arrays = pencil_arrays.residues(self._field, [layout.P, *forms], normalize)
            return P, arrays
        parts = [[range(start, start + size)] for _, size, start in self.parts]
        (P,) = pencil_arrays.balanced([pencil_arrays.table_of(layout.P)], parts, normalize)
        return P, [*map(pencil_arrays.unscaled, forms)]

    def _items(self) -> saving.Items:
        def saved(own: JointComponent) -> Json:
            factor = own.extension.modulus if own.extension else own.base.poly([0, 1])
            return {
                "factor": [*map(saving.saved_number, factor.coeffs())],
                "size": own.size,
                "columns": [*saving.rows_of(own.basis.transpose())],
                "forms": [[*saving.rows_of(form)] for form in own.forms],
            }

        return {
            **saving.header("joint", self._field),
            "n": self._layout.n,
            "matrices": ([*saving.rows_of(matrix)] for matrix in self._given),
            "components": map(saved, self._layout.components),
        }

    def _summary(self, most: int = SHOWN_FACTORS) -> list[Part]:
        n, count, total = self._layout.n, len(self._given), len(self._layout.positions)
        subject = f"Joint form of {count} {'matrix' if count == 1 else 'matrices'}, {n} x {n},"
        shown = range(min(count, _SHOWN_MATRICES))
        header = ["size", *(f"eigenvalue of A{k}" for k in shown), *["..."] * (count > len(shown))]
        names, rows = summary.RootNames(), []
        for at, (values, size, _) in zip(self._layout.positions, self._parts(most)):
            # A complex number is told by its own formula, and a finite field's root by its name.
            root = self._root(names, at) if self._field.characteristic else None
            cells = [summary.eigenvalue_cell(values[k]._plain, root) for k in shown]
            rows.append([str(size), *cells, "..."][: len(header)])
        more = [Sentence(f"... and {total - most} more parts")] * (total > most)
        table = [Table(header, rows)] * bool(n)
        return [summary.headline(subject, self._field), *table, *more, *names.legend]

    def _root(self, names: summary.RootNames, at: Position) -> Node | None:
        return names.name(self._layout.spaces[at.component].extension, at.root)

    def _matrices(
        self, labels: Sequence[str] | None = None, largest: int = SHOWN_ROWS
    ) -> list[Part]:
        if not 0 < self._layout.n <= largest:
            return []
        forms = {f"F{k}": self._layout.form(k) for k in range(len(self._given))}
        note = Sentence("F0, F1 and so on are the forms of the matrices, in the basis P.")
        names = summary.RootNames()
        roots = [self._root(names, at) for at in self._layout.owners]
        legend = [] if self._field.characteristic else names.legend  # or the summary has it
        found = summary.equations({**forms, "P": self._layout.P}, largest, roots)
        return found and [note, *legend, *found]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, JointForm) and all(
            list(ours) == list(theirs)
            for ours, theirs in (
                ([self._field, len(self._given)], [other._field, len(other._given)]),
                (self._layout.components, other._layout.components),
            )
        )

    def __hash__(self) -> int:
        return hash(tuple(self._layout.positions))

    def __reduce__(self) -> tuple[object, ...]:
        return JointForm, (self._field, self._given, self._layout.spaces)
