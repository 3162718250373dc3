"""A form's matrices and polynomials go to users here, so that nothing they do can change it."""

from __future__ import annotations

import itertools
import warnings
import weakref
from collections.abc import Iterator, Mapping

from flint import acb_mat

from jordan_fast import InputError
from jordan_fast._expressions.precise import acb_mat as precise_acb_mat
from jordan_fast._expressions.precise import bare
from jordan_fast._expressions.tree import Node, node_of
from jordan_fast._forms.layout import Layout
from jordan_fast._input.decimals import Floats
from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.packed.conversion import unpacked
from jordan_fast._linalg.types import Poly
from jordan_fast._proof.loans import Loan
from jordan_fast._runtime.errors import excerpt, outside_the_package
from jordan_fast._values.ball_matrix import BallMatrix
from jordan_fast._values.dense_matrices import rational_matrix
from jordan_fast._values.domain import Domain
from jordan_fast._values.matrix import Matrix
from jordan_fast._values.operands import UNLABELLED, Axes
from jordan_fast._values.polynomials import AnyPolynomial
from jordan_fast._values.scalars import AlgebraicNumber
from jordan_fast._values.substitution import read_substitution
from jordan_fast._values.wrapping import handed_out_copy

# A loop over form.P[i, j] would take n^2 copies, so it is warned of.
_COSTLY_ROWS, _MANY_READS = 64, 500
_reads = weakref.WeakKeyDictionary[Layout, Iterator[int]]()


def basis(layout: Layout) -> Matrix:
    """Return P, whose rows have the labels of A."""
    labels = layout.decomposition.matrix.labels
    return _stored(layout, "P", UNLABELLED if labels is None else (labels, None))


def form(layout: Layout) -> Matrix:
    """Return J."""
    return _stored(layout, "J", UNLABELLED)


def inverse_of_basis(layout: Layout) -> Matrix:
    return handed_out_copy(layout.P_inv, (None, layout.decomposition.matrix.labels))


def _stored(layout: Layout, name: str, axes: Axes) -> Matrix:
    """Return "P" or "J". The first reader of a large rational one gets it without a copy."""
    if not layout.is_rational:
        return handed_out_copy(layout.P if name == "P" else layout.J, axes)
    decomposition = layout.decomposition
    stored = decomposition.stored[name]
    if (
        layout.n >= _COSTLY_ROWS
        and next(_reads.setdefault(layout, itertools.count())) == _MANY_READS
    ):
        warnings.warn(
            "each read of P or J copies the whole matrix; read it once, as in P = form.P",
            RuntimeWarning,
            outside_the_package(),
        )
    if isinstance(stored, PackedMatrix):
        return Matrix._of(unpacked(layout.field, stored), axes)
    if isinstance(stored, Loan) and (lent := stored.lend(rational_matrix)) is not None:
        lent._axes = axes
        return lent
    return handed_out_copy(decomposition.P if name == "P" else decomposition.J, axes)


def polynomial(plain: Poly) -> AnyPolynomial:
    return AnyPolynomial._of(plain)


def balls(plain: precise_acb_mat) -> acb_mat:
    return BallMatrix(bare(plain))


def values_of_parameters(
    field: EntryField, values: object, floats: Floats | None
) -> dict[Node, Node]:
    """Read the mapping that `at` is given. Unlike `subs`, it takes no name that A lacks."""
    if not isinstance(values, Mapping):
        raise InputError('give a mapping from parameters to values, as in {"a": 0}')
    for name in map(str, values):
        if name not in field.parameters:
            raise InputError(
                f"{excerpt(name)} is not a parameter of this matrix, which has "
                f"{', '.join(field.parameters) or 'none'}"
            )
    return read_substitution([values], Domain.of_field(field), floats)


def algebraic_values(field: EntryField, values: object, floats: Floats | None) -> dict[Node, Node]:
    """Read such a mapping, but take our own numbers as they are written, whatever their degree."""
    if not isinstance(values, Mapping):
        return values_of_parameters(field, values, floats)
    own = {key: value for key, value in values.items() if isinstance(value, AlgebraicNumber)}
    nodes = values_of_parameters(field, {**values, **dict.fromkeys(own, 0)}, floats)
    return nodes | {field.names[str(key)]: node_of(value._plain) for key, value in own.items()}
