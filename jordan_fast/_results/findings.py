"""The lists of cases and of branches. Each is saved with the result that it follows from."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from os import PathLike
from typing import TYPE_CHECKING, TypeVar

from jordan_fast._expressions.tree import Node
from jordan_fast._linalg.types import Json
from jordan_fast._results.base import Result
from jordan_fast._results.cases import Branch, Case
from jordan_fast._runtime.deferred import defer

if TYPE_CHECKING:
    from jordan_fast._notation import json_trees
    from jordan_fast._results.output import files, saving
else:
    defer(globals(), "jordan_fast._notation", "json_trees")
    defer(globals(), "jordan_fast._results.output", "files", "saving")

Record = TypeVar("Record")


class _Findings(list[Record]):
    def __init__(self, records: Iterable[Record], source: Result) -> None:
        super().__init__(records)
        self._source = source

    def _items(self) -> saving.Items:
        raise NotImplementedError

    def _header(self, kind: str) -> saving.Items:
        source: dict[str, Json] = {
            key: list(value) if isinstance(value, Iterator) else value
            for key, value in self._source._items().items()
        }
        field = self._source._field
        if saving.field_items(field).items() <= source.items():  # the records are saved as text
            source |= saving.field_items(field, as_shown=True)
        version = saving.DERIVED_VERSION
        return {"format": saving.FORMAT, "version": version, "form": kind, "of": source}

    def save(self, path: str | PathLike[str]) -> None:
        """Write versioned JSON that `load` proves again. The file appears whole or not at all."""
        files.write_whole(path, saving.json_pieces(self._items()))


class Cases(_Findings[Case]):
    """The list that `cases` returns."""

    def _items(self) -> saving.Items:
        records: Iterator[Json] = (
            {
                "conditions": [str(condition) for condition in case.conditions],
                "sizes": [list(sizes) for sizes in case.sizes],
                "infinite": list(case.infinite),
                "column_indices": list(case.column_indices),
                "row_indices": list(case.row_indices),
            }
            for case in self
        )
        return self._header("cases") | {"cases": records}


class Branches(_Findings[Branch]):
    """The list that `splitting` returns."""

    def __init__(self, records: Iterable[Branch], source: Result, value: Node) -> None:
        super().__init__(records, source)
        self._value = value

    def _items(self) -> saving.Items:
        records: Iterator[Json] = (
            {
                "eigenvalue": str(eigenvalue),
                "exponent": "none" if exponent is None else str(exponent),
                "coefficient": str(coefficient),
            }
            for eigenvalue, exponent, coefficient in self
        )
        value = json_trees.saved_tree(self._value)
        return self._header("branches") | {"value": value, "branches": records}
