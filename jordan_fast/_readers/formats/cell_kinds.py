"""A cell of a table is an entry or a word. Which one depends on the declared parameters."""

from __future__ import annotations

import re
from collections.abc import Sequence

from jordan_fast._input.cells import DECIMAL_COMMA, TWO_NUMBERS
from jordan_fast._input.expressions import Names, is_expression
from jordan_fast._readers.spreadsheets import GROUPED

MISSING = {"na", "n/a", "nan", "null", "none", "inf", "-inf"}

_LONGEST_LABEL = 1000
_REPEATING = re.compile(r"[+-]?[0-9]*+\.[0-9]*+\([0-9]++\)")
_EXPONENT = re.compile(r"(?<=[0-9.])[eE](?=[+-]?[0-9])")
_LETTER = re.compile(r"[^\W\d_]")


class CellKinds:
    def __init__(self, names: Names) -> None:
        self._names = names

    def is_entry(self, cell: str) -> bool:
        if len(cell) > _LONGEST_LABEL:  # not worth parsing twice
            return not re.search(r"[,;|\t]|[0-9] ++[0-9]", cell)
        if DECIMAL_COMMA.fullmatch(cell) or _REPEATING.fullmatch(cell) or GROUPED.fullmatch(cell):
            return True
        return not TWO_NUMBERS.fullmatch(cell) and is_expression(cell, self._names)

    def is_word(self, cell: str) -> bool:
        has_a_letter = _LETTER.search(_EXPONENT.sub("", cell[:_LONGEST_LABEL]))
        return bool(has_a_letter) and not self.is_entry(cell)

    def is_number(self, cell: str) -> bool:
        """Tell whether a cell is a number, and not I or pi, which may as well be labels."""
        has_a_value = any(map(str.isnumeric, cell)) or any(name in cell for name in self._names)
        return has_a_value and not self.is_word(cell)

    def any_word(self, cells: Sequence[str]) -> bool:
        return any(map(self.is_word, cells))

    def any_number(self, cells: Sequence[str]) -> bool:
        return any(map(self.is_number, cells))

    def are_names(self, cells: Sequence[str]) -> bool:
        return not self.any_number(cells) and self.any_word(
            [cell for cell in cells if cell.lower() not in MISSING]
        )


def count_up(cells: Sequence[str]) -> bool:
    """Tell whether cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    first = int(cells[:1] == ["1"])
    return all(cell == str(k) for k, cell in enumerate(cells, first))
