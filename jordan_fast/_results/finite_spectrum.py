"""What the results for a pencil and for a matrix polynomial share: eigenvalues and parameters."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.functions.spelling import unspelled
from jordan_fast._expressions.tree import Node
from jordan_fast._forms.eigenvalues import multiplicities
from jordan_fast._forms.layout import Layout
from jordan_fast._forms.pencils.finite_part import FinitePart
from jordan_fast._forms.pencils.substitution import divides_by_a_parameter
from jordan_fast._forms.pencils.true_form import layout_of
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.dense import entries_of
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.types import Matrix
from jordan_fast._notation.json_trees import saved_tree
from jordan_fast._results.output import SHOWN_FACTORS, document, saving, summary
from jordan_fast._results.output.document import Part, Sentence, Table
from jordan_fast._results.parametric import Parametric
from jordan_fast._results.spectrum import Eigenvalues
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.deferred import defer

if TYPE_CHECKING:
    from jordan_fast._domains.functions import elements
    from jordan_fast._forms.cases import search
    from jordan_fast._forms.cases.search import SpecialCase
else:
    defer(globals(), "jordan_fast._forms.cases", "search")

_MOST_PRINTED_EIGENVALUES = 200  # beyond, printing a result does not set out to find them


class WithFinitePart(Parametric):
    """This result finds its finite eigenvalues when they are first read."""

    _finite: FinitePart
    _kind: str  # of the finite part's layout
    _as_given: Sequence[Node]  # the entries, if they have parameters and their trees are known

    @property
    def _field(self) -> EntryField:
        return self._finite.reduction.field

    @property
    def _chains(self) -> Sequence[Chain]:
        raise NotImplementedError

    @property
    def _eigenvalue_count(self) -> int:
        raise NotImplementedError

    @cached_property
    def _layout(self) -> Layout:
        return layout_of(self._field, self._chains, self._kind)

    @property
    def eigenvalues(self) -> Eigenvalues:
        """Return each finite eigenvalue with its algebraic multiplicity, found on first use."""
        return Eigenvalues.of(self._field, multiplicities(self._chains))

    @property
    def is_split(self) -> bool:
        """Tell whether every finite eigenvalue lies in the field of the entries."""
        return all(chain.factor.degree() == 1 for chain in self._chains)

    # Special values of parameters

    @property
    def _inputs(self) -> Sequence[Matrix]:
        """The matrices that the user gave."""
        raise NotImplementedError

    @property
    def _written(self) -> Sequence[Node]:
        return self._as_given or self._reduced_trees()

    @property
    def _pencil_trees(self) -> Sequence[Node]:
        """A tree for each entry of the pencil, which has the poles that were written."""
        return self._written

    def _reduced_trees(self) -> list[Node]:
        return [unspelled(entry) for matrix in self._inputs for entry in entries_of(matrix)]

    def _written_items(self) -> saving.Items:
        """Return the entries as they were given, to be saved if a pole may have cancelled."""
        pairs = zip(self._as_given, self._reduced_trees(), strict=True) if self._as_given else ()
        if any(given != reduced and divides_by_a_parameter(given) for given, reduced in pairs):
            return {"written": map(saved_tree, self._as_given)}
        return {}

    def _find_conditions(self, field: FunctionField) -> Sequence[elements.Formula]:
        return search.conditions_of_pencil(field, self._finite.reduction.dense, self._pencil_trees)

    def _find_cases(self, field: FunctionField) -> list[SpecialCase]:
        return search.cases_of_pencil(field, self._finite.reduction.dense, self._pencil_trees)

    # Output

    def _notes(self) -> list[Part]:
        return summary.special_values(self._field)

    def _opening(self) -> list[Part]:
        raise NotImplementedError

    def _other_blocks(self) -> dict[str, list[int]]:
        raise NotImplementedError

    def _around(self, spectrum: Sequence[Part]) -> list[Part]:
        named = self._other_blocks().items()
        rows = [[name, summary.sizes_text(sizes)] for name, sizes in named if sizes]
        others = [Table(["other blocks", "sizes"], rows)] if rows else []
        return [*self._opening(), *spectrum, *others]

    def _summary(self, most: int = SHOWN_FACTORS) -> list[Part]:
        return self._around(summary.spectrum(self._field, self._chains, most))

    def _glance(self) -> list[Part]:
        """Return the summary, without the eigenvalues if they are many."""
        if (count := self._eigenvalue_count) <= _MOST_PRINTED_EIGENVALUES:
            return self._summary()
        note = f"It has {count:,} finite eigenvalues; read eigenvalues or blocks to see them."
        return self._around([Sentence(note)])

    def _root_names(self) -> tuple[list[Part], list[Node | None]]:
        """Return a legend, and the name of the root in which each finite column is written."""
        layout, names, generators = self._layout, summary.RootNames(), list[Node | None]()
        for block in layout.positions:
            field = None if block.root is None else layout.eigenchains.fields[block.chain]
            generators += [names.name(field, block.root or 0)] * block.width
        return names.legend, generators

    def __repr__(self) -> str:
        return document.as_text(self._glance() + self._notes())

    def _repr_html_(self) -> str:
        return document.as_html(self._glance() + self._notes() + self._matrices())
