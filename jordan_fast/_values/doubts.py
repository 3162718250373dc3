"""A few answers about scalars depend on how they are written. Those are refused or warned of.

Over a finite field each irreducible factor has a root of its own, and two such fields can be
matched in several ways. Formulas may be equal by an identity that we do not know. And a quotient
of formulas is held over a denominator without roots, which may vanish where the divisor does not.
"""

from __future__ import annotations

from collections.abc import Iterator

from jordan_fast._domains.finite.extension import FiniteFieldElement
from jordan_fast._domains.functions.confirmation import is_surely_nonzero, opaque_generators
from jordan_fast._domains.functions.declared import signs_of_tree
from jordan_fast._domains.functions.elements import Formula, RationalFunction
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._expressions.writing import to_text
from jordan_fast._input.eigenvalue import is_same_number
from jordan_fast._linalg.types import Scalar
from jordan_fast._runtime.errors import excerpt
from jordan_fast._values.callers import warn

_REASON = (
    "over a finite field each factor has a root of its own, and nothing says how two of them are "
    "related; find the form with field=p**k, large enough to hold both"
)


def _are_unrelated(first: FiniteFieldElement, second: FiniteFieldElement) -> bool:
    return first._field != second._field and min(first._poly.degree(), second._poly.degree()) > 0


def check_related(first: object, second: object) -> None:
    """Refuse arithmetic on numbers at the roots of two factors."""
    if isinstance(first, FiniteFieldElement) and isinstance(second, FiniteFieldElement):
        if _are_unrelated(first, second):
            raise TypeError(_REASON)


def are_equal_numbers(first: Scalar, second: Scalar) -> bool:
    """Compare two numbers, with a warning if they count as unequal and yet may be equal."""
    if is_same_number(first, second):
        return True
    if isinstance(first, FiniteFieldElement) and isinstance(second, FiniteFieldElement):
        if _are_unrelated(first, second) and first._field.base == second._field.base:
            if first.minpoly == second.minpoly:
                warn(f"these conjugates count as unequal, but {_REASON}")
    elif any(
        isinstance(x, RationalFunction) and opaque_generators(x._ring) for x in (first, second)
    ):
        if not is_surely_nonzero(tree.difference(tree.node_of(first), tree.node_of(second))):
            warn("these formulas count as unequal, but no value shows it; simplify them in SymPy")
    return False


def warn_of_false_poles(divisor: Scalar) -> None:
    """Warn if 1 / divisor gets a denominator that may vanish where only a conjugate does."""
    if not isinstance(divisor, Formula) or not divisor:
        return
    if not _has_a_moving_root(tree.node_of(divisor)):
        return
    for denominator in _denominators(tree.node_of(1 / divisor)):
        signs = signs_of_tree(denominator)
        if tree.names_in(denominator) and (signs is None or 0 in signs):
            warn(
                f"this quotient is held over {excerpt(to_text(denominator))}, so where that is 0 "
                "it gives 0/0, even if it has a value; there, divide after subs() or to_sympy()"
            )
            return


def _is_a_reciprocal(node: Node) -> bool:
    return node.op == "pow" and node.args[1].op == "number" and node.args[1].args[0] < 0


def _has_a_moving_root(node: Node, is_a_term: bool = False) -> bool:
    """Tell whether a tree has a root of parameters, other than a radical that is a factor."""
    if node.op == "branch":
        return True
    is_a_radical = node.op == "pow" and node.args[1].op == "number" and node.args[1].args[0].q > 1
    if is_a_radical and is_a_term and tree.names_in(node):
        return True
    parts = (part for part in node.args if isinstance(part, Node))
    return any(_has_a_moving_root(part, is_a_term or node.op == "add") for part in parts)


def _denominators(node: Node) -> Iterator[Node]:
    if _is_a_reciprocal(node):
        yield node.args[0]
    elif node.op in ("add", "mul"):
        for part in node.args:
            yield from _denominators(part)
