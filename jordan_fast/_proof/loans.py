"""A large rational matrix of a result is lent to its first reader, and not copied for them.

P may fill half of the memory, and a copy takes up to a tenth of the job's time. But python-flint's
matrices cannot be frozen, so nothing that was lent is trusted again. When the matrix is next
needed, the lent one is copied and compared with a fingerprint that was taken before it left. If it
has been changed, the matrix is computed anew.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from flint import fmpq_mat

from jordan_fast._kernels import conversion
from jordan_fast._linalg.dense import copy_of
from jordan_fast._linalg.types import Matrix

Borrower = TypeVar("Borrower", bound=fmpq_mat)


class Loan:
    """This needs no lock: threads that race at worst compute the matrix once more."""

    def __init__(self, matrix: fmpq_mat, recompute: Callable[[], Matrix]) -> None:
        self._unread = [matrix]  # `pop` gives it to just one thread
        self._lent: tuple[fmpq_mat, int | None] | None = None  # with its fingerprint
        self._kept: Matrix | None = None
        self._recompute = recompute

    def lend(self, take_over: Callable[[fmpq_mat], Borrower]) -> Borrower | None:
        """Return what `take_over` makes of the matrix, or None if it has been read before."""
        if (matrix := self._take_unread()) is None:
            return None
        fingerprint = conversion.fingerprint(matrix)
        borrower = take_over(matrix)
        self._lent = borrower, fingerprint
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
            borrower, fingerprint = lent
            duplicate = copy_of(borrower)
            if fingerprint is not None and conversion.fingerprint(duplicate) == fingerprint:
                return duplicate
        return self._recompute()
