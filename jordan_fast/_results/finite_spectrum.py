"""The results for a pencil and for a matrix polynomial tell of their finite eigenvalues alike."""

from __future__ import annotations

from collections.abc import Sequence

from jordan_fast._expressions.tree import Node
from jordan_fast._forms.eigenvalues import multiplicities
from jordan_fast._forms.layout import Layout
from jordan_fast._forms.pencils.finite_part import FinitePart
from jordan_fast._forms.pencils.true_form import layout_of
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.field import EntryField
from jordan_fast._results.base import Result
from jordan_fast._results.output import SHOWN_FACTORS, document, summary
from jordan_fast._results.output.document import Part, Sentence, Table
from jordan_fast._results.spectrum import Eigenvalues
from jordan_fast._runtime.caching import cached_property

_MOST_PRINTED_EIGENVALUES = 200  # beyond, printing a result does not set out to find them


class WithFinitePart(Result):
    """This result finds its finite eigenvalues when they are first read."""

    _finite: FinitePart
    _kind: str  # of the finite part's layout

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
