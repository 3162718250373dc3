"""Values go into a pencil's entries as they were written, whose poles may have cancelled since.

A pencil's `written` trees are those of A, row by row, and then those of B.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from flint import fmpq

from jordan_fast import InputError
from jordan_fast._domains.functions.field import in_one_field
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._forms.pencils.reduction import Reduction
from jordan_fast._linalg.pencil import StoredPencil
from jordan_fast._runtime.errors import cell_name
from jordan_fast._runtime.time_limits import stoppable


def substituted(
    shape: tuple[int, int], written: Sequence[Node], values: Mapping[Node, Node]
) -> tuple[Reduction, list[Node]]:
    """Return the pencil at some values, over the field that then suits, and its new trees."""
    (m, n), trees = shape, [tree.substituted(node, values) for node in stoppable(written)]

    def place(k: int) -> str:
        side, entry = divmod(k, m * n)
        return f"{'AB'[side]}: {cell_name(*divmod(entry, n))}"

    try:
        field, entries = in_one_field(trees, place)
    except InputError as error:
        raise error.at("the pencil is not defined at these values") from None
    A, B = field.matrix(m, n, entries[: m * n]), field.matrix(m, n, entries[m * n :])
    return Reduction(field, StoredPencil(A, B)), trees if field.parameters else []


def divides_by_a_parameter(node: Node) -> bool:
    """Tell whether a tree has a negative power of a formula, and so may have a pole."""
    if node.op == "pow" and tree.names_in(node.args[0]):
        exponent = node.args[1].args[0]
        if isinstance(exponent, fmpq) and exponent < 0:
            return True
    return any(divides_by_a_parameter(x) for x in node.args if isinstance(x, Node))
