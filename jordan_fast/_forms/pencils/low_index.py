"""A sparse pencil of low index, such as a circuit or a mechanism, shows that without a solve.

The second vector of a chain solves B y = A x. For a mesh of capacitors, or a mass matrix of finite
elements, it is dense and as long as a determinant. But the index needs only to know that it
exists, and that it has no successor. Two kernels show the first, and those of a circuit are its
loops and cuts. One rank modulo a prime shows the second.

A mechanism has index 3, but its chains exist for the sake of its zeros alone. So the pattern bounds
their number from below, and ranks modulo a prime bound it from above.
"""

from __future__ import annotations

from jordan_fast._forms.pencils.successors import Span
from jordan_fast._linalg import dense_or_sparse as stored
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.matching import Cover, least_cover
from jordan_fast._linalg.pencil import Partition, StoredPencil
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._proof.pencils import check_low_index, check_structural_index
from jordan_fast._runtime.errors import Refuted

_FEW_ROWS = 200  # up to which no solve is long enough to be worth avoiding
_HIGHEST_INDEX = 5  # that is looked for in the pattern; the equations grow with it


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


def structural_partition(field: Field, pencil: StoredPencil) -> Partition | None:
    """Return a sparse square pencil's proved partition, if it is regular and its zeros show it."""
    n, covers = stored.height(pencil.B), list[Cover]()
    counts: list[int] = []  # of the blocks that have at least 1, 2, ... vectors
    for length in range(1, _HIGHEST_INDEX + 2):
        equations = pencil.chain_equations(field, length)
        assert isinstance(equations, Sparse)
        covers.append(least_cover(equations))
        counts.append(length * n - covers[-1].size - sum(counts))
        if not counts[-1]:
            break
    else:
        return None
    try:
        check_structural_index(field, pencil, covers)
    except Refuted:
        return None
    infinite = [sum(count > block for count in counts) for block in range(counts[0])]
    return Partition(finite=n - sum(infinite), infinite=infinite)
