"""Every result is immutable, and can be printed, typeset and saved."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from typing import TYPE_CHECKING

from jordan_fast._linalg.field import EntryField
from jordan_fast._results.output import SHOWN_FACTORS, SHOWN_ROWS
from jordan_fast._runtime.deferred import defer

if TYPE_CHECKING:
    from jordan_fast._results.output import document, files, saving
    from jordan_fast._results.output.document import Part
else:
    defer(globals(), "jordan_fast._results.output", "document", "files", "saving")


class Immutable:
    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a {type(self).__name__} cannot be changed")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"a {type(self).__name__} cannot be changed")


class Result(Immutable):
    @property
    def _field(self) -> EntryField:
        raise NotImplementedError

    def _items(self) -> saving.Items:
        raise NotImplementedError

    def _summary(self, most: int = SHOWN_FACTORS) -> list[Part]:
        raise NotImplementedError

    def _notes(self) -> list[Part]:
        return []

    def _matrices(
        self, labels: Sequence[str] | None = None, largest: int = SHOWN_ROWS
    ) -> list[Part]:
        return []

    def save(self, path: str | PathLike[str]) -> None:
        """Write versioned JSON that `load` proves again. The file appears whole or not at all."""
        files.write_whole(path, saving.json_pieces(self._items()))

    @property
    def parameters(self) -> list[str]:
        """Return the names of the parameters, sorted; empty for a matrix of numbers."""
        return list(self._field.parameters)

    def __repr__(self) -> str:
        return document.as_text(self._summary() + self._notes())

    def _repr_html_(self) -> str:
        return document.as_html(self._summary() + self._notes() + self._matrices())
