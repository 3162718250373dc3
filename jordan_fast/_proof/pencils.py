"""These checks prove a Kronecker form with plain products and ranks."""

from __future__ import annotations

from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.pencil import Embedding, Partition, Pencil
from jordan_fast._linalg.subspaces import taken
from jordan_fast._linalg.types import Matrix
from jordan_fast._proof.factors import Irreducibles
from jordan_fast._proof.supplied import read_blocks
from jordan_fast._runtime.errors import Refuted


def _has_independent_columns(field: Field, matrix: Matrix) -> bool:
    if not 0 < matrix.ncols() <= matrix.nrows():
        return not matrix.ncols()
    return field.has_independent_rows(matrix.transpose())


def check_embedding(field: Field, pencil: Pencil, claim: Embedding) -> None:
    """Check that the blocks of an embedding are a subpencil."""
    form = claim.partition.form(field, claim.finite)
    times, pairs = field.lopsided_product, zip(pencil, form, strict=True)
    if any(times(own, claim.T) != times(claim.W, block) for own, block in pairs):
        raise Refuted("the chains of the pencil do not give its blocks")
    if not all(_has_independent_columns(field, columns) for columns in (claim.T, claim.W)):
        raise Refuted("the chains of the pencil are dependent")


def check_reduction(field: Field, pencil: Pencil, right: Embedding, left: Embedding) -> None:
    """Check that the pencil is the direct sum of some blocks, and of the transposes of others.

    `right` is a subpencil without row blocks, and `left` makes the row blocks a quotient. No other
    kind of block maps into a row block. So if the sizes add up, the first is the kernel of the
    second. Such an extension always splits.
    """
    check_embedding(field, pencil, right)
    check_embedding(field, pencil.transposed(), left)
    if right.partition._replace(row_indices=left.partition.column_indices).shape != pencil.shape:
        raise Refuted("the blocks do not fill the pencil")


def check_left_factor(field: Field, inverse: Matrix, matrix: Matrix) -> None:
    if inverse * matrix != field.identity(matrix.nrows()):
        raise Refuted("S is not the inverse of W")


def check_kronecker_form(
    field: Field, pencil: Pencil, S: Matrix, T: Matrix
) -> tuple[Partition, list[Chain]]:
    """Check anyone's S and T. Return the parts of the form that they give, and the blocks of J."""
    (m, n), shapes = pencil.shape, [(each.nrows(), each.ncols()) for each in (S, T)]
    if shapes != [(m, m), (n, n)]:
        raise Refuted(f"S must be {m} x {m}, and T must be {n} x {n}")
    if not all(_has_independent_columns(field, each) for each in (S, T)):
        raise Refuted("S or T is singular")
    form = Pencil(S * (pencil.A * T), S * (pencil.B * T))
    partition = _apparent_partition(form)
    (top, left), size = partition.corner, partition.finite
    finite = taken(field, form.A, range(top, top + size), range(left, left + size))
    if partition.shape != (m, n) or partition.form(field, finite) != form:
        raise Refuted("S A T and S B T are not a Kronecker form, with its four parts in order")
    chains, irreducibles = read_blocks(field, finite), Irreducibles(field)
    for chain in chains:
        irreducibles.check_irreducible(chain.factor)
    return partition, chains


def _apparent_partition(form: Pencil) -> Partition:
    """Walk down the diagonal, and return the only partition that the form could have."""
    m, n = form.shape
    i = j = 0

    def run(matrix: Matrix, down: int, across: int) -> int:
        """Count the ones on a diagonal, from this far past the walk's place."""
        most = max(min(m - i - down, n - j - across), 0)
        return next((k for k in range(most) if matrix[i + down + k, j + across + k] != 1), most)

    # B has a run of ones for a column block, for the finite part and for a row block alike.
    surplus = n - sum(any(x != 0 for x in row) for row in form.B.transpose().tolist())
    column_indices, infinite, row_indices = [], [], []
    while surplus and j < n:
        index = run(form.B, 0, 0)
        if j + index == n or any(form.A[k, j + index] != 0 for k in range(i + index, m)):
            break
        column_indices.append(index)
        i, j, surplus = i + index, j + index + 1, surplus - 1
    count = m - n + len(column_indices)  # of row blocks, which are found from the other end
    stop, end = m, n
    for _ in range(count):
        index = 0
        while min(stop - index - 2 - i, end - index - 1 - j) >= 0 and all(
            matrix[stop - index - up, end - index - 1] == 1 for matrix, up in zip(form, (1, 2))
        ):
            index += 1
        row_indices.append(index)
        stop, end = stop - index - 1, end - index
    size = min(run(form.B, 0, 0), max(end - j, 0))
    i, j = i + size, j + size
    while j < end:
        infinite.append(min(1 + run(form.B, 0, 1), end - j))
        i, j = i + infinite[-1], j + infinite[-1]
    return Partition(column_indices, size, infinite, row_indices[::-1])
