"""A matrix that can be written to reports each first write, so that its owner can keep a copy."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, Self, cast

from jordan_fast._linalg.arithmetic import power
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Foreign, Matrix, Scalar
from jordan_fast._values.interplay import exact_scalar, position, square
from jordan_fast._values.matrix import ExactMatrix


class WriteGuard:
    _notify: Callable[[WriteGuard], None] | None = None

    def _before_writing(self) -> None:
        if self._notify is not None:
            self._notify(self)
            self._notify = None


class WritableMatrix(WriteGuard, ExactMatrix):
    """This is the base of our own matrices over one field."""

    _field: Field

    @abstractmethod
    def _copy(self) -> Self: ...

    @abstractmethod
    def _write(self, index: tuple[int, int], value: Scalar | int) -> None: ...

    @abstractmethod
    def _solved(self, right: Self) -> Self:
        """Return X with self * X == right, for a matrix over the same field."""

    @property
    def _characteristic(self) -> int:
        return self._field.characteristic

    def solve(self, right: Foreign) -> Foreign:
        """Return X with `self @ X == right`, for a matrix or a vector."""
        if not (isinstance(right, type(self)) and right._field == self._field):
            return super().solve(right)
        if square(self) != right.nrows():
            raise ValueError("the shapes of the matrices do not match")
        return self._solved(right)

    def __setitem__(self, index: tuple[int, int], value: Scalar | int) -> None:
        self._before_writing()
        if (place := position(index, self.shape)) is None:
            raise TypeError("write one entry at a time, as in P[0, 1] = 5")
        self._write(place, exact_scalar(value))

    def __copy__(self) -> Self:
        return self._copy()

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_notify"}

    def _identity(self) -> Self:
        return cast(Self, self._field.identity(square(self)))

    def inv(self) -> Self:
        return self._solved(self._identity())

    def __pow__(self, exponent: int) -> Self:
        return power(self if exponent >= 0 else self.inv(), abs(exponent), self._identity())

    if TYPE_CHECKING:  # arithmetic within the field keeps the kind

        def __neg__(self) -> Self: ...
        def __sub__(self, other: Matrix | ExactMatrix) -> Self: ...
