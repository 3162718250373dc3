"""The four operations on two matrices: what each computes, and whose labels must match in it."""

from __future__ import annotations

import operator
from enum import Enum

from jordan_fast._operators.operator import Labels
from jordan_fast._values import storage
from jordan_fast._values.operands import Axes
from jordan_fast._values.storage import Stored


class Operation(Enum):
    """Each value is the name of Python's operator."""

    SUM = "add"
    DIFFERENCE = "sub"
    PRODUCT = "matmul"
    SOLUTION = "solve"  # the X with left @ X == right

    @property
    def is_entrywise(self) -> bool:
        return self in (Operation.SUM, Operation.DIFFERENCE)

    def in_python(self, ours: object, theirs: object, is_reflected: bool) -> object:
        """Apply the operator to two of NumPy's arrays, or two of SymPy's matrices."""
        return getattr(operator, self.value)(*((theirs, ours) if is_reflected else (ours, theirs)))

    def exactly(self, left: Stored, right: Stored) -> Stored:
        """Apply it to two of the core's matrices."""
        if self.is_entrywise:
            result = storage.added(left, right, 1 if self is Operation.SUM else -1)
        elif self is Operation.PRODUCT:
            result = storage.multiplied(left, right)
        else:
            result = storage.solved(left, right)
        if storage.field_of(result) is not None:
            return result
        return storage.tidied(result, storage.domain_of(left) | storage.domain_of(right))

    def labels(
        self, ours: Axes, theirs: Axes, is_reflected: bool
    ) -> tuple[dict[int, Labels], Axes]:
        """Return our labels that each axis of the other operand must follow, and the result's."""
        (our_rows, our_columns), (their_rows, their_columns) = ours, theirs
        if self.is_entrywise:
            return {0: our_rows, 1: our_columns}, ours
        if self is Operation.SOLUTION:
            return {0: our_rows}, (our_columns, their_columns)
        if is_reflected:
            return {1: our_rows}, (their_rows, our_columns)
        return {0: our_columns}, (our_rows, their_columns)
