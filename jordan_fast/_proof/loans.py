"""A large rational matrix of a result is lent to its first reader, and not copied for them.

P may fill half of the memory, and a copy takes up to a tenth of the job's time. But python-flint's
matrices cannot be frozen, so nothing that was lent is trusted again. When the matrix is next
needed, the lent one is copied and compared with a checksum or a fingerprint from before it left.
If it has been changed, the matrix is computed anew.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from flint import fmpq_mat, fmpz_mat, nmod_mat

from jordan_fast._kernels import conversion
from jordan_fast._kernels.weighted_sums import weighted_sums
from jordan_fast._linalg.dense import copy_of
from jordan_fast._linalg.types import Matrix

Borrower = TypeVar("Borrower", bound=fmpq_mat)


class Checksum(NamedTuple):
    """Weighted sums of the rows of a matrix of integers, modulo a prime. Both were drawn at random.

    The audit has these for P, which saves another pass over its digits.
    """

    weights: fmpz_mat
    prime: int
    sums: fmpz_mat

    def fits(self, matrix: Matrix) -> bool:
        if not isinstance(matrix, fmpq_mat) or matrix.nrows() != self.weights.ncols():
            return False
        sums = weighted_sums(self.weights, matrix, self.prime)
        return sums is not None and nmod_mat(sums, self.prime) == nmod_mat(self.sums, self.prime)


def _test_by_fingerprint(matrix: fmpq_mat) -> Callable[[Matrix], bool]:
    fingerprint = conversion.fingerprint(matrix)
    return lambda other: fingerprint is not None and conversion.fingerprint(other) == fingerprint


class Loan:
    """This needs no lock: threads that race at worst compute the matrix once more."""

    def __init__(
        self, matrix: fmpq_mat, recompute: Callable[[], Matrix], checksum: Checksum | None = None
    ) -> None:
        self._checksum = checksum
        self._unread = [matrix]  # `pop` gives it to just one thread
        self._lent: tuple[fmpq_mat, Callable[[Matrix], bool]] | None = None  # with its test
        self._kept: Matrix | None = None
        self._recompute = recompute

    def lend(self, take_over: Callable[[fmpq_mat], Borrower]) -> Borrower | None:
        """Return what `take_over` makes of the matrix, or None if it has been read before."""
        if (matrix := self._take_unread()) is None:
            return None
        is_unchanged = self._checksum.fits if self._checksum else _test_by_fingerprint(matrix)
        borrower = take_over(matrix)
        self._lent = borrower, is_unchanged
        return borrower

    @property
    def matrix(self) -> Matrix:
        """Return the matrix as it was proved. The caller must not change it."""
        if self._kept is None:
            unread = self._take_unread()
            self._kept = self._recovered() if unread is None else unread
            self._lent = None
        return self._kept

    def _take_unread(self) -> fmpq_mat | None:
        try:
            return self._unread.pop()
        except IndexError:
            return None

    def _recovered(self) -> Matrix:
        if (lent := self._lent) is not None:
            borrower, is_unchanged = lent
            duplicate = copy_of(borrower)
            if is_unchanged(duplicate):
                return duplicate
        return self._recompute()
