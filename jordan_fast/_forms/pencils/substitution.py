"""Values go into a pencil's entries as they were written, whose poles may have cancelled since.

The `written` trees are those of each matrix in turn, row by row: A and B, or a polynomial's terms.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from flint import fmpq

from jordan_fast import InputError
from jordan_fast._domains.functions.field import in_one_field
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._forms.special_values import failure_at_values
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.types import Matrix
from jordan_fast._runtime.errors import cell_name
from jordan_fast._runtime.time_limits import stoppable


def substituted(
    names: Sequence[str],
    shape: tuple[int, int],
    written: Sequence[Node],
    values: Mapping[Node, Node],
) -> tuple[EntryField, list[Matrix], list[Node]]:
    """Return the field that suits at some values, the named matrices there, and their new trees."""
    (m, n), trees = shape, [tree.substituted(node, values) for node in stoppable(written)]

    def place(k: int) -> str:
        matrix, entry = divmod(k, m * n)
        return f"{names[matrix]}: {cell_name(*divmod(entry, n))}"

    try:
        field, entries = in_one_field(trees, place)
    except InputError as error:
        raise failure_at_values(error, "an entry") from None
    matrices = [field.matrix(m, n, entries[k * m * n :][: m * n]) for k in range(len(names))]
    return field, matrices, trees if field.parameters else []


def in_the_companion(shape: tuple[int, int], degree: int, written: Sequence[Node]) -> list[Node]:
    """Return a polynomial's trees where its companion pencil has them, but for signs, or else 0."""
    (m, n), zero = shape, tree.node_of(0)
    blocks = max(degree, 1)  # a constant has the pencil of itself plus 0 s
    width, height = blocks * n, (blocks - 1) * n + m
    trees = [zero] * (2 * height * width)
    for place, node in enumerate(written):
        k, entry = divmod(place, m * n)
        i, j = divmod(entry, n)
        side, block = (0, k) if k < blocks else (1, k - 1)
        trees[(side * height + height - m + i) * width + block * n + j] = node
    return trees


def divides_by_a_parameter(node: Node) -> bool:
    """Tell whether a tree has a negative power of a formula, and so may have a pole."""
    if node.op == "pow" and tree.names_in(node.args[0]):
        exponent = node.args[1].args[0]
        if isinstance(exponent, fmpq) and exponent < 0:
            return True
    return any(divides_by_a_parameter(x) for x in node.args if isinstance(x, Node))
