"""This module loads forms and structures, with each matrix as a list of rows."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import pairwise

from jordan_fast._engine import driver
from jordan_fast._linalg.chains import by_factor
from jordan_fast._linalg.field import EntryField, Field
from jordan_fast._linalg.types import Foreign, Matrix, Scalar
from jordan_fast._notation.json_trees import loaded_tree
from jordan_fast._operators.choice import operator_of
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._proof.supplied import check_jordan_form, check_similar, read_blocks
from jordan_fast._results.forms import FrobeniusForm, JordanForm, JordanStructure
from jordan_fast._results.loading.fields import Saved, field_of, number
from jordan_fast._results.loading.values import check_order
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.limits import check_size


def proved(saved: Saved) -> JordanForm | FrobeniusForm | JordanStructure:
    kind, field = saved.get("form"), field_of(saved)
    matrix = operator_of(field, _as_written(saved, field))
    if kind == "structure":
        return JordanStructure(matrix, driver.structure(matrix), True)
    if kind not in ("jordan", "rational", "real", "frobenius") or (
        kind == "real" and not field.is_real
    ):
        raise Refuted('"form" is unknown')
    basis, form = _matrix(saved, "P", field), _matrix(saved, "J", field)
    if not basis.nrows() == form.nrows() == matrix.n:
        raise Refuted("A, P and J differ in size")
    if kind == "frobenius":
        chains = read_blocks(field, form)
        if any(c.size > 1 for c in chains) or any(
            (b.factor % a.factor).degree() >= 0 for a, b in pairwise(chains)
        ):
            raise Refuted("J is not a Frobenius form")
        check_similar(field, matrix.exact, basis, form)
        return FrobeniusForm(Decomposition(matrix, chains, basis, form), kind)
    chains = check_jordan_form(field, matrix.exact, basis, form)
    check_order(field, chains)
    field.confirm_distinct_roots([factor for factor, _ in by_factor(chains)])
    return JordanForm(Decomposition(matrix, chains, basis, form), str(kind))


def _as_written(saved: Saved, field: EntryField) -> Matrix:
    """Return A with its entries as they were given, from which `at` starts."""
    matrix, written = _matrix(saved, "A", field), saved.get("written")
    if not isinstance(written, list) or not field.parameters:
        return matrix
    nodes: list[Foreign] = [loaded_tree(item) for item in written]
    if field.express(nodes) != matrix.entries():
        raise Refuted('"written" does not agree with "A"')
    return field.matrix_as_written(matrix.nrows(), matrix.entries(), nodes)


def _matrix(saved: Saved, key: str, field: Field) -> Matrix:
    return matrix_of(saved.get(key), key, field, partial(number, field))


def matrix_of(
    rows: object,
    key: str,
    field: Field,
    read: Callable[[object, str], Scalar],
    shape: tuple[int, int] | None = None,
) -> Matrix:
    """Read rows of saved numbers. Without a shape, they must form a square."""
    m, n = shape or (len(rows) if isinstance(rows, list) else 0,) * 2
    if not (
        isinstance(rows, list)
        and len(rows) == m
        and all(isinstance(row, list) and len(row) == n for row in rows)
    ):
        raise Refuted(f'"{key}" is not a {f"{m} x {n}" if shape else "square"} matrix')
    check_size(max(m, n))
    places = (f'row {i} of "{key}"' for i in range(1, len(rows) + 1))
    entries = [read(entry, place) for row, place in zip(rows, places, strict=True) for entry in row]
    return field.matrix(m, n, entries)
