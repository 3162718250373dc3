"""Saved forms of pencils and of matrix polynomials are read, and proved again."""

from __future__ import annotations

from collections.abc import Sequence

from jordan_fast._expressions.tree import Node
from jordan_fast._forms.pencils.finite_part import FinitePart
from jordan_fast._forms.pencils.linearization import MatrixPolynomial
from jordan_fast._forms.pencils.reduction import Reduction
from jordan_fast._forms.pencils.transformations import Given
from jordan_fast._linalg.dense import entries_of
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.pencil import Pencil, StoredPencil
from jordan_fast._linalg.types import Matrix
from jordan_fast._notation.json_trees import loaded_tree
from jordan_fast._proof.pencils import check_kronecker_form
from jordan_fast._results.kronecker import KroneckerForm
from jordan_fast._results.loading.fields import Saved
from jordan_fast._results.loading.parts import base_matrix, list_at, shape_of
from jordan_fast._results.loading.values import check_order
from jordan_fast._results.polynomial_form import PolynomialForm
from jordan_fast._runtime.errors import Refuted


def kronecker_form(saved: Saved, field: EntryField) -> KroneckerForm:
    m, n = shape_of(saved)
    A, B = (base_matrix(field, saved.get(key), key, m, n) for key in "AB")
    S, T = (
        base_matrix(field, saved.get("S"), "S", m, m),
        base_matrix(field, saved.get("T"), "T", n, n),
    )
    pencil = Pencil(A, B)
    partition, chains = check_kronecker_form(field, pencil, S, T)
    check_order(field, chains)
    field.confirm_distinct_roots([chain.factor for chain in chains])
    # The indices ascend, and the infinite blocks descend as Jordan blocks do.
    for sizes in (partition.column_indices, partition.infinite[::-1], partition.row_indices):
        if list(sizes) != sorted(sizes):
            raise Refuted("the blocks are out of order")
    finite = FinitePart(Reduction(field, StoredPencil(A, B)), saved.get("orthogonal") is True)
    is_split, written = saved.get("split") is True, _written(saved, field, pencil)
    return KroneckerForm(finite, Given(partition, chains, S, T), is_split, written)


def _written(saved: Saved, field: EntryField, matrices: Sequence[Matrix]) -> list[Node]:
    """Return the entries as they were given, if the file has them."""
    if "written" not in saved or not field.parameters:
        return []
    trees = [loaded_tree(item) for item in list_at(saved, "written")]
    entries = [entry for matrix in matrices for entry in entries_of(matrix)]
    # A field with parameters takes trees as well as numbers.
    if field.express(trees) != entries:  # type: ignore[arg-type]
        raise Refuted('"written" does not agree with the matrices')
    return trees


def polynomial_form(saved: Saved, field: EntryField) -> PolynomialForm:
    """The blocks are found again, and a regular polynomial's X must be a Jordan pair with them."""
    m, n = shape_of(saved)
    terms = [base_matrix(field, rows, "terms", m, n) for rows in list_at(saved, "terms")]
    if not terms:
        raise Refuted('"terms" is empty')
    polynomial = MatrixPolynomial(field, terms)
    if polynomial.is_regular:
        polynomial.accept(base_matrix(field, saved.get("X"), "X", n, polynomial.eigenvalue_count))
    return PolynomialForm(polynomial, _written(saved, field, terms))
