"""A sparse pencil of index at most 2, such as a passive circuit, shows that without a solve.

The second vector of a chain solves B y = A x. For a mesh of capacitors, or a mass matrix of finite
elements, it is dense and as long as a determinant. But the index needs only to know that it
exists, and that it has no successor. Two kernels show the first, and those of a circuit are its
loops and cuts. One rank modulo a prime shows the second.
"""

from __future__ import annotations

from jordan_fast._forms.pencils.successors import Span
from jordan_fast._linalg import dense_or_sparse as stored
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.pencil import Partition, StoredPencil
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._proof.pencils import check_low_index
from jordan_fast._runtime.errors import Refuted

_FEW_ROWS = 200  # up to which no solve is long enough to be worth avoiding


def may_have_long_chains(field: Field, pencil: StoredPencil) -> bool:
    """Tell whether a pencil is sparse and square, and a solve with B can make entries grow."""
    B = pencil.B
    if field.characteristic or not isinstance(B, Sparse) or not _FEW_ROWS < B.height == B.width:
        return False
    return bool(max(B.lengths) > 1)


def low_index_partition(field: Field, pencil: StoredPencil) -> Partition | None:
    """Return a square pencil's proved partition, if it is regular and its index is at most 2."""
    A, B = pencil
    _, cokernel = Span(field).add(B)
    _, heads = Span(field).add(stored.stacked(field, [B, stored.product(cokernel, A)]).transpose())
    try:
        check_low_index(field, pencil, cokernel, heads)
    except Refuted:
        return None
    blocks, longer = stored.height(cokernel), stored.height(heads)
    infinite = [2] * longer + [1] * (blocks - longer)
    return Partition(finite=stored.height(B) - sum(infinite), infinite=infinite)
