"""A diagonal similarity removes the square roots that spin and boson matrices are printed with.

Their entries are sqrt(k (n - k)) on both sides of the diagonal, which soon need a field past our
limit. Give each row a square root d_i, such that A[i, j] d_j / d_i has none along a spanning tree
of the pattern. That is B = D^-1 A D, in which only the products round cycles are left:

    | 0        sqrt(6) |        D = diag(1, sqrt(6))        | 0  6 |
    | sqrt(6)  0       |                                    | 1  0 |
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq

from jordan_fast._domains.functions.field import in_one_field
from jordan_fast._domains.numbers import surds
from jordan_fast._domains.numbers.surds import Surds
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._forms.rescaling import ScaledBasis
from jordan_fast._input.containers import rows_of
from jordan_fast._input.meaning import plain_container
from jordan_fast._input.reading import Reading
from jordan_fast._input.tables import read_trees
from jordan_fast._input.wrappers import unwrapped
from jordan_fast._linalg.types import Readable
from jordan_fast._operators.choice import operator_of
from jordan_fast._operators.operator import Operator
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.scaling import check_scaling
from jordan_fast._runtime.errors import cell_name
from jordan_fast._runtime.time_limits import checkpoint, stoppable

_ZERO = tree.number(0)


class Scaling(NamedTuple):
    """The matrix as given is D B D^-1, where D has the square roots of these squarefree numbers."""

    squares: tuple[int, ...]

    def ratio(self, i: int, j: int) -> Node:
        """Return d_i / d_j, which takes entry [i, j] of f(B) to that of f(A)."""
        return surds.summed(self._ratio(self.squares[i], self.squares[j]))

    def divided(self, node: Node, i: int) -> Node:
        """Return an entry of row i over d_i, with the square roots cancelled."""
        return surds.summed(surds.times(surds.surds_of(node), self._ratio(1, self.squares[i])))

    @staticmethod
    def _ratio(top: int, bottom: int) -> Surds:
        return surds.times({top: tree.number(1)}, {bottom: tree.number(fmpq(1, bottom))})

    def _entry(self, entry: Surds, i: int, j: int) -> Node:
        return surds.summed(surds.times(entry, self._ratio(self.squares[j], self.squares[i])))


def scaled_matrix(source: object, reading: Reading) -> tuple[Operator, Scaling] | None:
    """Return B and D for a square matrix; None over a finite field, or if D would be I."""
    reader = reading.reader()
    plain, labels = plain_container(unwrapped(source), reader)
    rows = rows_of(plain, reader)
    given, n = read_trees(rows, reader, cell_name), len(rows)
    entries = {
        divmod(place, n): surds.surds_of(node) for place, node in enumerate(given) if node != _ZERO
    }
    scaling = Scaling(_squares(n, entries))
    if reader.target is not None or max(scaling.squares) == 1:
        return None
    trees = [_ZERO] * (n * n)
    for (i, j), entry in stoppable(entries.items()):
        trees[i * n + j] = scaling._entry(entry, i, j)
    with must_hold():
        check_scaling(given, trees, scaling.squares)
    matrix = _matrix_of(n, trees)
    matrix.labels = labels
    return matrix, scaling


def divided_rows(
    source: object, scaling: Scaling, reading: Reading
) -> Readable | list[list[object]]:
    """Return D^-1 M, mostly as trees. An M with another number of rows is left as it is."""
    if isinstance(ours := unwrapped(source), ScaledBasis) and ours.squares == scaling.squares:
        return ours.unscaled
    reader = reading._replace(any_shape=True).reader()
    rows = rows_of(unwrapped(source), reader)
    if len(rows) != len(scaling.squares):
        return [list(row) for row in rows]
    trees, width = read_trees(rows, reader, cell_name), len(rows[0])
    return [
        [scaling.divided(node, i) for node in trees[i * width : (i + 1) * width]]
        for i in stoppable(range(len(rows)))
    ]


def _matrix_of(n: int, trees: Sequence[Node]) -> Operator:
    places = [place for place, node in enumerate(trees) if node != _ZERO]
    field, values = in_one_field(
        [trees[place] for place in places], lambda k: cell_name(*divmod(places[k], n))
    )
    entries = [field(0)] * (n * n)
    for place, value in zip(places, values, strict=True):
        entries[place] = value
    return operator_of(field, field.matrix_as_written(n, entries, trees))


def _squares(n: int, entries: dict[tuple[int, int], Surds]) -> tuple[int, ...]:
    """Return the d_i^2 along a spanning forest, which takes entries of few roots first."""
    # Each row's square is known relative to its part's, and the smaller part joins the larger.
    squares, parts = [1] * n, [[i] for i in range(n)]
    for (i, j), entry in sorted(entries.items(), key=lambda item: len(item[1])):
        if parts[i] is parts[j]:
            continue
        checkpoint()
        correction = surds.product_class(min(entry), surds.product_class(squares[i], squares[j]))
        kept, joining = sorted((parts[i], parts[j]), key=len, reverse=True)
        for k in joining:
            squares[k], parts[k] = surds.product_class(squares[k], correction), kept
        kept += joining
    return tuple(squares)
