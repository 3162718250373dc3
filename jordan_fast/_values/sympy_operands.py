"""A SymPy matrix is an operand of our own arithmetic wherever we can read it at once.

SymPy would leave a product unexpanded, and then find it unequal to its value, or take minutes over
it. So what we give back remembers the matrix that it was written from, for the rest of the line.
"""

from __future__ import annotations

from contextlib import suppress
from itertools import chain
from typing import TYPE_CHECKING, cast

from jordan_fast import InputError
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._notation.sympy_trees import (
    integers_in_sympy,
    load_sympy,
    matrix_to_sympy,
    node_to_sympy,
)
from jordan_fast._values import storage
from jordan_fast._values.domain import Domain
from jordan_fast._values.operands import UNLABELLED, Manner, Operand, read_in_order
from jordan_fast._values.storage import Stored

if TYPE_CHECKING:
    import sympy


def read_from_sympy(matrix: sympy.Matrix, domain: Domain) -> Stored | None:
    """Return a matrix that we wrote, or one of fractions in the domain's parameters; else None."""
    sympy = load_sympy()
    if not isinstance(matrix, sympy.MatrixBase) or hasattr(matrix, "_finite_field"):
        return None
    entries, origin = getattr(matrix, "_written_from", (None, None))
    if origin is not None and entries == matrix.tolist():  # it may have been changed since
        return cast(Stored, origin)
    if integers_in_sympy(matrix) is None:
        names = set(map(node_to_sympy, domain.parameters))
        for part in chain.from_iterable(map(sympy.preorder_traversal, set(matrix.values()))):
            is_whole_power = part.is_Pow and part.exp.is_Integer
            if not (part.is_Rational or part.is_Add or part.is_Mul or is_whole_power):
                if part not in names:
                    return None
    with suppress(InputError):
        return cast(Stored, read_in_order(Operand(matrix, UNLABELLED, Manner.MATRIX), domain, {}))
    return None


def written_in_sympy(stored: Stored, like: sympy.Matrix) -> sympy.Matrix:
    """Return a matrix in SymPy, which is immutable if the operand was."""
    matrix = matrix_to_sympy(storage.dense(stored))
    if isinstance(like, load_sympy().ImmutableMatrix):
        return matrix.as_immutable()
    if storage.field_of(stored) is not QQ:
        matrix._written_from = matrix.tolist(), stored
    return matrix
