"""Saved Jordan forms, Frobenius forms and structures, whose matrices are lists of rows.

Nothing in a file is trusted. A form is proved from its A, P and J, like anyone's claim. A structure
has no P to prove it by, so it is computed again from A. Whatever fails raises Refuted.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from jordan_fast._engine import driver
from jordan_fast._linalg.chains import by_factor
from jordan_fast._linalg.field import EntryField, Field
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._notation.json_trees import loaded_tree
from jordan_fast._operators.choice import operator_of
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._proof.supplied import check_frobenius_form, check_jordan_form
from jordan_fast._results.forms import FrobeniusForm, JordanForm, JordanStructure
from jordan_fast._results.loading.fields import Saved, field_of, number
from jordan_fast._results.loading.values import check_order
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.limits import check_size
from jordan_fast._runtime.time_limits import checkpoint

Reader = Callable[[object, str], Scalar]  # takes a saved number, and its place for an error


def proved(saved: Saved) -> JordanForm | FrobeniusForm | JordanStructure:
    """Return the result that a saved document holds, once it is proved."""
    kind, field = saved.get("form"), field_of(saved)
    matrix = operator_of(field, _as_written(saved, field), is_input=True)
    if kind == "structure":
        return JordanStructure(matrix, driver.structure(matrix), True)
    is_real_form = kind == "real" and field.is_real
    if kind not in ("jordan", "rational", "frobenius") and not is_real_form:
        raise Refuted('"form" is unknown')
    # Every kind of Jordan form is saved as the rational one, from which it follows.
    basis, form = _square_matrix(saved, "P", field), _square_matrix(saved, "J", field)
    if basis.nrows() != matrix.n or form.nrows() != matrix.n:
        raise Refuted("A, P and J differ in size")
    if kind == "frobenius":
        chains = check_frobenius_form(field, matrix.exact, basis, form)
        return FrobeniusForm(Decomposition(matrix, chains, basis, form), kind)
    chains = check_jordan_form(field, matrix.exact, basis, form)
    check_order(field, chains)
    field.confirm_distinct_roots([factor for factor, _ in by_factor(chains)])
    return JordanForm(Decomposition(matrix, chains, basis, form), str(kind))


def _as_written(saved: Saved, field: EntryField) -> Matrix:
    """Return A. With parameters, it remembers its entries as they were given, for `at`."""
    matrix, written = _square_matrix(saved, "A", field), saved.get("written")
    if not isinstance(written, list) or not field.parameters:
        return matrix
    trees = [loaded_tree(item) for item in written]
    # A field with parameters takes trees as well as numbers.
    if field.express(trees) != matrix.entries():  # type: ignore[arg-type]
        raise Refuted('"written" does not agree with "A"')
    return field.matrix_as_written(matrix.nrows(), matrix.entries(), trees)


def _square_matrix(saved: Saved, key: str, field: Field) -> Matrix:
    return matrix_of(saved.get(key), key, field, partial(number, field))


def matrix_of(
    rows: object, key: str, field: Field, read: Reader, shape: tuple[int, int] | None = None
) -> Matrix:
    """Return the matrix that is saved under this key. Without a shape, it must be square."""
    kind = "square" if shape is None else f"{shape[0]} x {shape[1]}"
    misshapen = Refuted(f'"{key}" is not a {kind} matrix')
    if not isinstance(rows, list):
        raise misshapen
    height, width = shape or (len(rows), len(rows))
    if len(rows) != height or not all(isinstance(row, list) and len(row) == width for row in rows):
        raise misshapen
    check_size(max(height, width))
    entries = []
    for i, row in enumerate(rows, 1):
        place = f'row {i} of "{key}"'
        for entry in row:
            checkpoint()  # one long fraction can take a long gcd
            entries.append(read(entry, place))
    return field.matrix(height, width, entries)
