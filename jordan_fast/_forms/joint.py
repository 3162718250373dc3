"""Commuting matrices are split by the primary components of one element of their algebra at a time.

A component is finished when every matrix has one eigenvalue on it, in the field of that element's
eigenvalue. The matrices themselves are tried first, and then sums and products of them. So the
field of a component is the one that its own eigenvalues generate.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from typing import NamedTuple

from jordan_fast._forms.eigenchains import Eigenchains
from jordan_fast._linalg.arithmetic import power, scaled
from jordan_fast._linalg.chains import by_factor
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.joint import JointComponent
from jordan_fast._linalg.subspaces import (
    Echelon,
    GrowingSpan,
    independent_columns,
    others,
    side_by_side,
    stacked,
    taken,
)
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.joint import check_joint_form, has_one_diagonal
from jordan_fast._runtime.time_limits import begin_stage

Decompose = Callable[[Matrix], Decomposition]


class _Space(NamedTuple):
    """A space is invariant, and `matrices` act on coordinates in the columns of its basis."""

    basis: Matrix | None  # None for the whole space
    matrices: Sequence[Matrix]

    def narrowed(self, field: EntryField, rows: Matrix) -> _Space:
        """Return an invariant subspace in its echelon basis, whose entries are short."""
        found = Echelon.of(field, rows)
        own = found.rows.transpose()
        matrices = [taken(field, matrix, found.pivots) * own for matrix in self.matrices]
        return _Space(own if self.basis is None else self.basis * own, matrices)


def joint_components(
    field: EntryField, matrices: Sequence[Matrix], decompose: Decompose
) -> list[JointComponent]:
    """Return the proved components of matrices that commute."""
    found: list[JointComponent] = []
    pending: list[JointComponent | tuple[_Space, int]] = [(_Space(None, matrices), 0)]
    while pending:
        if isinstance(item := pending.pop(), JointComponent):
            found.append(item)
        else:
            pending += reversed([*_split(field, *item, decompose)])
    begin_stage("proving the joint form")
    with must_hold():
        check_joint_form(field, matrices, found)
    return found


def _split(
    field: EntryField, space: _Space, turn: int, decompose: Decompose
) -> Iterator[JointComponent | tuple[_Space, int]]:
    """Yield each primary component of this turn's element: finished, or else for the next turn."""
    form = decompose(_element(field, space.matrices, turn))
    begin_stage("restricting to a component")
    chains = Eigenchains(form)
    for _, numbers in by_factor(form.chains):
        extension = chains.fields[numbers[0]]
        columns = side_by_side(extension or field, [chains.columns(c) for c in numbers])
        own = JointComponent(field, extension, columns, ())
        if (done := _triangular(_restricted(own, space.matrices))) is None:
            yield space.narrowed(field, own.rational_rows()), turn + 1
        else:
            yield done if space.basis is None else done._replace(basis=done.times(space.basis))


def _element(field: EntryField, matrices: Sequence[Matrix], turn: int) -> Matrix:
    """Return each matrix in turn, twice round, and then combinations with ever more products.

    Over a small field no linear combination need generate the field of the eigenvalues. The draws
    are the same in every run, and a bad one costs only another turn.
    """
    if (late := turn + 2 - 2 * len(matrices)) <= 0:
        return matrices[turn % len(matrices)]
    source, words = random.Random(late), list(matrices)
    for _ in range(late // 2):
        words.append(source.choice(words) * source.choice(words))

    def weight() -> Scalar:
        if not field.characteristic:
            return field(source.randint(1, late))
        return field.element([source.randrange(field.characteristic) for _ in range(field.degree)])

    return reduce(lambda total, word: total + scaled(word, weight()), words[1:], words[0])


def _restricted(own: JointComponent, matrices: Sequence[Matrix]) -> JointComponent:
    """Add the matrices' restrictions, which some independent rows of the basis determine."""
    field, size = own.field, own.size
    rows = choices = independent_columns(own.base, own.rational_rows())
    if own.extension is not None:
        span, rows = GrowingSpan(field), []
        while missing := size - len(rows):
            tried, choices = choices[:missing], choices[missing:]
            rows += [tried[k] for k in span.add(taken(field, own.basis, tried))[0]]
    images = [own.times(taken(own.base, matrix, rows)) for matrix in matrices]
    found = taken(field, own.basis, rows).solve(side_by_side(field, images))
    starts = range(0, found.ncols(), size)
    return own._replace(forms=[taken(field, found, None, range(s, s + size)) for s in starts])


def _only_eigenvalue(own: JointComponent, form: Matrix) -> Scalar:
    """Return the eigenvalue, if the matrix has just one, and that lies in the field."""
    field, size = own.field, own.size
    if field(size) != 0:
        return sum((form[k, k] for k in range(1, size)), form[0, 0]) / size
    exponent = order = field.characteristic ** (own.base.degree * own.degree)
    while exponent < size:
        exponent *= order
    return power(form, exponent, field.identity(size))[0, 0]  # (t + N)^q is t, in GF(q)


def _triangular(own: JointComponent) -> JointComponent | None:
    """Change to a basis that climbs the common kernels, or return None if they stop short."""
    if all(map(has_one_diagonal, own.forms)):
        return own
    field, size = own.field, own.size
    conditions, pivots, levels = field.identity(size), list(range(size)), []
    nilpotent = [form - scaled(conditions, _only_eigenvalue(own, form)) for form in own.forms]
    while pivots:
        found = Echelon.of(field, stacked(field, [conditions * each for each in nilpotent]))
        if len(found.pivots) == len(pivots):
            return None
        fresh = [k for k, j in enumerate(others(found.pivots, size)) if j in pivots]
        levels.append(taken(field, found.kernel(), fresh))
        conditions, pivots = found.rows, found.pivots
    change = stacked(field, levels).transpose()
    inverse = change.inv()
    return own._replace(
        basis=own.basis * change, forms=[inverse * form * change for form in own.forms]
    )
