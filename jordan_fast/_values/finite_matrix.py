"""SymPy has no matrices over a finite field, so a subclass for each field remembers it."""

from __future__ import annotations

from functools import cache

import sympy

from jordan_fast._linalg.field import Field


@cache
def _kind(field: Field | int) -> type[sympy.Matrix]:
    """Return the class. SymPy's sums, products and powers keep it, by its higher priority."""

    class Matrix(sympy.Matrix):  # type: ignore[misc]
        _finite_field = field
        _class_priority = sympy.ImmutableMatrix._class_priority + 1

        def __reduce_ex__(self, protocol: object) -> tuple[object, ...]:
            return matrix_over, (field, sympy.Matrix(self))

    return Matrix


def matrix_over(field: Field | int, matrix: sympy.Matrix) -> sympy.Matrix:
    """Return a copy that remembers a finite field, or the prime of one."""
    return _kind(field)(matrix.rows, matrix.cols, matrix.flat())
