"""These functions judge claimed answers about several matrices."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, groupby

from jordan_fast._engine import driver
from jordan_fast._input.reading import Reading
from jordan_fast._linalg.extension import Element
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.joint import relations_of
from jordan_fast._linalg.types import Foreign, Matrix
from jordan_fast._operators.choice import operator_of
from jordan_fast._operators.operator import Operator
from jordan_fast._proof.joint import noncommuting_pair
from jordan_fast._runtime.errors import Refuted, ShapeError
from jordan_fast._verification.pieces import Rows, comparable, piece_of, read_rows


def is_drazin_inverse(field: EntryField, A: Matrix, X: Matrix) -> bool:
    """Tell whether A X = X A and X A X = X, and A - A X A is nilpotent."""
    if (X.nrows(), X.ncols()) != (A.nrows(), A.ncols()):
        return False
    if (projector := A * X) != X * A or X * projector != X:
        return False
    chains = driver.sizes_of(operator_of(field, A - projector * A), [field.poly([0, 1])])
    return sum(chain.size for chain in chains) == A.nrows()


def is_joint_form(
    matrices: Sequence[Operator], P: Foreign, forms: Sequence[Foreign], reading: Reading
) -> bool:
    """Judge one part at a time, so that no field need hold the eigenvalues of them all."""
    first, n = matrices[0], matrices[0].n
    try:
        basis = read_rows("P", P, first, reading)
        tables = [read_rows(f"forms[{k}]", form, first, reading) for k, form in enumerate(forms)]
        if len(tables) != len(matrices) or any(len(rows) != n for rows in (basis, *tables)):
            return False
        if (parts := _parts(first, [comparable(first, rows) for rows in tables])) is None:
            return False
        for columns in parts:
            pieces = [piece_of(A, basis, F, columns) for A, F in zip(matrices, tables, strict=True)]
            if any(p.wrong_columns() for p in pieces) or pieces[0].dependent_column() is not None:
                return False
    except (Refuted, ShapeError):
        return False
    return noncommuting_pair(first.field, [matrix.exact for matrix in matrices]) is None


def _parts(matrix: Operator, forms: Sequence[Rows]) -> list[list[int]] | None:
    """Return the columns of each part, or None if the forms lack the shape of a joint one."""

    def are_alike(i: int, j: int) -> bool:
        return _are_alike(matrix.field, *([form[k][k] for form in forms] for k in (i, j)))

    starts = [0]
    for j in range(1, matrix.n):
        starts.append(starts[-1] if are_alike(j - 1, j) else j)
    span = range(matrix.n)
    strays = ((i, j) for i in span for j in span if i > j or starts[i] != starts[j])
    if any(form[i][j] != 0 for i, j in strays for form in forms):
        return None
    parts = [list(run) for _, run in groupby(span, starts.__getitem__)]
    return None if any(are_alike(a[0], b[0]) for a, b in combinations(parts, 2)) else parts


def _are_alike(field: EntryField, first: list[Foreign], second: list[Foreign]) -> bool:
    """Tell whether two parts may have the same eigenvalues.

    Two finite fields have no common embedding, so parts in them are alike if they are conjugate.
    """
    homes = [{x._field for x in own if isinstance(x, Element)} for own in (first, second)]
    if not field.characteristic or homes[0] == homes[1] or set(map(len, homes)) != {1}:
        return all(map(field.is_same_root, first, second))
    ours, theirs = (
        relations_of(field, home, [*map(home, own)]) for (home,), own in zip(homes, (first, second))
    )
    return ours == theirs
