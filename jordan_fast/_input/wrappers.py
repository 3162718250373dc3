"""The matrices, scalars and polynomials that users get are wrappers around the core's plain ones.

The readers know them by this base alone, since their operators are built on the readers.
"""

from __future__ import annotations

from typing import NamedTuple

from jordan_fast._linalg.sparse import Sparse
from jordan_fast._operators.operator import Labels


class Wrapper:
    __slots__ = ()

    @property
    def _plain(self) -> object:
        """Return the core's value, which the caller must not change."""
        raise NotImplementedError

    def _as_sparse(self) -> LabelledSparse | None:
        """Return the entries and the labels, if this is a sparse matrix."""
        return None


def unwrapped(value: object) -> object:
    """Return the core's value for one of our wrappers, and any other object as it is."""
    return value._plain if isinstance(value, Wrapper) else value


class LabelledSparse(NamedTuple):
    """A sparse matrix that has been read, with the names of its rows."""

    entries: Sparse
    labels: Labels = None
