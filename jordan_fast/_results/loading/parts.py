"""Read the lists, sizes and matrices of a saved document. Whatever fails raises Refuted."""

from __future__ import annotations

from functools import partial

from jordan_fast._linalg.field import EntryField, Extension
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._results.loading.dense import matrix_of
from jordan_fast._results.loading.fields import Saved, number
from jordan_fast._results.loading.values import Integer
from jordan_fast._runtime.errors import Refuted

_MOST_SIZE_DIGITS = 17


def list_at(saved: object, key: str) -> list[object]:
    items = saved.get(key) if isinstance(saved, dict) else None
    if not isinstance(items, list):
        raise Refuted(f'"{key}" is not a list')
    return items


def size_of(item: object, key: str) -> int:
    if not (isinstance(item, Integer) and item.isdigit() and len(item) <= _MOST_SIZE_DIGITS):
        raise Refuted(f'"{key}" holds something that is not a size')
    return int(item)


def shape_of(saved: Saved) -> tuple[int, int]:
    sizes = list_at(saved, "shape")
    if len(sizes) != 2:
        raise Refuted('"shape" is not two sizes')
    return size_of(sizes[0], "shape"), size_of(sizes[1], "shape")


def base_matrix(field: EntryField, rows: object, key: str, m: int, n: int) -> Matrix:
    return matrix_of(rows, key, field, partial(number, field), (m, n))


def element_of(field: Extension, entry: object, place: str) -> Scalar:
    """Return an element of an extension, which is saved as its coordinates over the base."""
    if not isinstance(entry, list) or len(entry) != field.degree:
        raise Refuted(f"{place} holds something that is not {field.degree} coordinates")
    return field.element([number(field.base, c, place) for c in entry])
