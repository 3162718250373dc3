"""The matrices of balls that `to_acb` returns. They are python-flint's, and are not exact."""

from __future__ import annotations

from typing import cast

import flint
import numpy as np
from numpy.typing import DTypeLike, NDArray

from jordan_fast._runtime.float_range import check_underflow, offering_a_way_out, warn_of_overflow
from jordan_fast._values.arrays import narrowed


class BallMatrix(flint.acb_mat):
    """A BallMatrix is an `acb_mat` that converts to an array of its rounded midpoints."""

    @property
    def shape(self) -> tuple[int, int]:
        return self.nrows(), self.ncols()

    def __matmul__(
        self, other: flint.acb_mat | NDArray[np.generic]
    ) -> BallMatrix | NDArray[np.generic]:
        if not isinstance(other, np.ndarray | list | tuple):
            return BallMatrix(self * other)
        return cast("NDArray[np.generic]", np.matmul(np.asarray(self), other))

    def __array__(
        self, dtype: DTypeLike | None = None, copy: bool | None = None
    ) -> NDArray[np.generic]:
        balls = np.fromiter(self.entries(), object).reshape(self.shape)
        midpoints = np.fromiter(map(complex, balls.flat), complex).reshape(self.shape)
        with offering_a_way_out("keep the balls, which have no such bound"):
            if np.isinf(midpoints).any():
                warn_of_overflow()
            check_underflow(midpoints, balls, lambda x: not x.contains(0))
        if midpoints.imag.any() and np.dtype(dtype or complex).kind not in "cO":
            raise TypeError("some entries are not real; use dtype=complex")
        return narrowed(midpoints if midpoints.imag.any() else midpoints.real, dtype)

    def __reduce__(self) -> tuple[object, ...]:
        parts = (part for x in self.entries() for part in (x.real, x.imag))
        exact = [(part.mid().man_exp(), part.rad().man_exp()) for part in parts]
        return _balls, (self.nrows(), self.ncols(), exact)


def _balls(
    rows: int, columns: int, exact: list[tuple[tuple[int, int], tuple[int, int]]]
) -> BallMatrix:
    parts = [flint.arb(middle, radius) for middle, radius in exact]
    return BallMatrix(rows, columns, list(map(flint.acb, parts[::2], parts[1::2])))


BallMatrix.__name__ = "acb_mat"  # python-flint prints it as the constructor
