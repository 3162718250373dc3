"""A root that lies in the field of A is built from its own rational form Y.

Since Y^k has the blocks of A, the engine finds an S with A S = S Y^k, and then X = S Y S^-1. That
takes no arithmetic in the field of any eigenvalue.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from jordan_fast import ProofError
from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._forms.similarity import similarity
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.chains import Chain, block_matrix
from jordan_fast._linalg.types import Matrix
from jordan_fast._operators.choice import operator_of
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.roots import check_root


def root_with_blocks(
    decomposition: Decomposition, k: int, blocks: Sequence[Chain], settings: Settings
) -> Matrix:
    """Return a proved X with X^k = A, whose rational form has these blocks."""
    matrix = decomposition.matrix
    form = block_matrix(matrix.field, blocks)
    if not matrix.n:
        return form
    image = operator_of(matrix.field, exact.power(form, k))
    decompose = partial(driver.decompose, settings=settings._replace(charpoly=None))
    change = similarity(decomposition, image, decompose)
    if change is None:
        raise ProofError.of_a_fault("the power of a root's form has other blocks than A")
    root = exact.divide_right(exact.product(change, form), change)
    with must_hold():
        check_root(root, k, matrix.exact)
    return root
