"""The functions that take either two matrices or two lists of them read the lists here."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._input.arguments import MatrixLike, Options, reading_of, settings_of
from jordan_fast._input.several import paired_lists, read_modules
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.presentations import Modules
from jordan_fast._operators.choice import operator_of

Matrices: TypeAlias = MatrixLike | Iterable[MatrixLike]


def read_lists(
    A: Matrices, B: Matrices, options: Options
) -> tuple[EntryField, Modules, Settings] | None:
    """Read two lists of matrices, or return None if neither argument is one."""
    if (lists := paired_lists(A, B)) is None:
        return None
    field, modules, _ = read_modules(lists, reading_of(options))
    first = operator_of(field, modules.target[0])
    if (settings := settings_of(first, options)).charpoly is not None:
        driver.structure(first, settings)  # it is refused if it is wrong
    return field, modules, settings._replace(charpoly=None)
