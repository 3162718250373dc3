"""P is written above J, exactly, as CSV or Matrix Market. They are equally wide."""

from __future__ import annotations

from collections.abc import Iterator

from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Readable


def as_csv(basis: Readable, form: Readable, delimiter: str = ",") -> Iterator[str]:
    for name, matrix in (("P", basis), ("J", form)):
        yield f"# {name}\n"
        yield from csv_rows(matrix, delimiter)


def csv_rows(matrix: Readable, delimiter: str) -> Iterator[str]:
    for i in range(matrix.nrows()):
        cells = (str(matrix[i, j]) for j in range(matrix.ncols()))
        yield delimiter.join(f'"{c}"' if delimiter in c else c for c in cells) + "\n"


def as_matrix_market(basis: Sparse, form: Sparse) -> Iterator[str]:
    """Write P and J, whose entries must be integers, as one Matrix Market file."""
    n, m = basis.shape
    yield "%%MatrixMarket matrix coordinate integer general\n"
    yield f"% P is rows 1 to {n}, and J, in A's own field, is the rest. A P = P J.\n"
    if basis.field.characteristic:
        yield f"% modulo {basis.field.characteristic}\n"
    yield f"{n + m} {m} {len(basis.rows) + len(form.rows)}\n"
    for first, matrix in ((1, basis), (n + 1, form)):
        for i, j, value in matrix.by_rows():
            yield f"{first + i} {j + 1} {matrix.field(value)}\n"
