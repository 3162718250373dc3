"""Saved Kronecker forms are read with the shapes that the file states, and proved again."""

from __future__ import annotations

from jordan_fast._forms.pencils.transformations import Given
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.pencil import Pencil
from jordan_fast._proof.pencils import check_kronecker_form
from jordan_fast._results.kronecker import KroneckerForm
from jordan_fast._results.loading.fields import Saved
from jordan_fast._results.loading.parts import base_matrix, shape_of
from jordan_fast._results.loading.values import check_order
from jordan_fast._runtime.errors import Refuted


def kronecker_form(saved: Saved, field: EntryField) -> KroneckerForm:
    m, n = shape_of(saved)
    A, B = (
        base_matrix(field, saved.get("A"), "A", m, n),
        base_matrix(field, saved.get("B"), "B", m, n),
    )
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
    return KroneckerForm(field, pencil, partition, chains, Given(S, T))
