"""`intertwiners` and `centralizer` return the result that this module defines."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, overload

from jordan_fast import LimitError
from jordan_fast._forms.intertwiners import Homomorphisms
from jordan_fast._forms.modules.homomorphisms import CommonHomomorphisms
from jordan_fast._linalg import types as core
from jordan_fast._linalg.field import EntryField
from jordan_fast._results.base import Result
from jordan_fast._results.output import SHOWN_FACTORS, SHOWN_ROWS, saving, summary
from jordan_fast._results.output.document import Part, Sentence
from jordan_fast._runtime.limits import MAX_SIZE
from jordan_fast._values.matrix import Matrix
from jordan_fast._values.wrapping import handed_out_copy

if TYPE_CHECKING:
    import sympy

Space = Homomorphisms | CommonHomomorphisms


class Intertwiners(Result, Sequence[Matrix]):
    """This sequence is a basis of the X with A X = X B. Each is built and proved as it is read."""

    _space: Space
    _loaded: Sequence[core.Matrix] | None  # the basis that a file had

    def __init__(self, space: Space, loaded: Sequence[core.Matrix] | None = None) -> None:
        self.__dict__.update(_space=space, _loaded=loaded)

    @property
    def _field(self) -> EntryField:
        return self._space.field

    @property
    def _shape(self) -> tuple[int, int]:
        return self._space.shape

    def __len__(self) -> int:
        return self._space.dimension

    @overload
    def __getitem__(self, index: int) -> Matrix: ...
    @overload
    def __getitem__(self, index: slice) -> list[Matrix]: ...
    def __getitem__(self, index: int | slice) -> Matrix | list[Matrix]:
        if isinstance(index, slice):
            return [self[k] for k in range(len(self))[index]]
        try:
            k = range(len(self))[index]
        except IndexError:
            raise IndexError(f"the basis has {len(self)} matrices, and no number {index}") from None
        return handed_out_copy(self._solution(k))

    def _solution(self, k: int) -> core.Matrix:
        return self._space.solution(k) if self._loaded is None else self._loaded[k]

    def to_sympy(self) -> list[sympy.Matrix]:
        """Return the basis in SymPy."""
        return [solution.to_sympy() for solution in self]

    def _items(self) -> saving.Items:
        m, n = self._shape
        if len(self) * m * n > MAX_SIZE**2:
            raise LimitError(
                f"the basis has {len(self):,} matrices of {m} x {n}, and a file may hold "
                f"{MAX_SIZE**2:,} entries; read the ones that you need, or pickle it"
            )
        space = self._space
        A: Iterator[core.Json]
        B: Iterator[core.Json]
        if isinstance(space, Homomorphisms):
            header = saving.header("intertwiners", self._field)
            A, B = saving.rows_of(space.first.exact), saving.rows_of(space.second.exact)
        else:
            header = saving.header("common_intertwiners", self._field, saving.DERIVED_VERSION)
            A, B = (([*saving.rows_of(each)] for each in side) for side in space.modules)
        return {
            **header,
            "shape": [m, n],
            "dimension": len(self),
            "A": A,
            "B": B,
            "basis": ([*saving.rows_of(self._solution(k))] for k in range(len(self))),
        }

    def _summary(self, most: int = SHOWN_FACTORS) -> list[Part]:
        (m, n), other = self._shape, "A" if self._space.is_centralizer else "B"
        equation = f"A X = X {other}"
        if isinstance(self._space, CommonHomomorphisms):
            equation = f"A[k] X = X {other}[k] for each k below {len(self._space.modules.source)}"
        return [
            summary.headline(f"Basis of the {m} x {n} matrices X with {equation},", self._field),
            Sentence(f"The dimension is {len(self):,}."),
        ]

    def _matrices(
        self, labels: Sequence[str] | None = None, largest: int = SHOWN_ROWS
    ) -> list[Part]:
        if max(self._shape) > largest:
            return []
        shown = summary.equations(
            {f"X{k}": self._solution(k) for k in range(len(self))[:largest]}, largest
        )
        more = [Sentence(f"... and {len(self) - largest:,} more")] * (len(self) > largest)
        return shown and shown + more

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Intertwiners)
            and (self._field, self._shape, len(self)) == (other._field, other._shape, len(other))
            and all(ours == theirs for ours, theirs in zip(self, other, strict=True))
        )

    def __hash__(self) -> int:
        return hash((self._shape, len(self)))

    def __reduce__(self) -> tuple[object, ...]:
        return Intertwiners, (self._space, self._loaded)
