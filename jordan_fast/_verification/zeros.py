"""The one test of zero that every verifier uses. It answers True, False, or None for "cannot tell".

Over the rationals, number fields, finite fields and rational functions of parameters, a value is
zero exactly if it is written as zero. Logarithms, exponentials and the like may hide a relation:
`log(4) - 2*log(2)` is zero, and is not written so. Such a value counts as nonzero only if a ball
around it excludes zero. No ball can show that it is zero, and so a claim that hangs on it is
refused.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import combinations
from typing import TypeAlias, TypeVar

from jordan_fast import InputError
from jordan_fast._domains.functions import confirmation
from jordan_fast._domains.functions.confirmation import Undecided, is_surely_nonzero
from jordan_fast._domains.functions.elements import RationalFunction
from jordan_fast._domains.functions.extension import AlgebraicFunction
from jordan_fast._domains.functions.field import FunctionField, in_one_field
from jordan_fast._domains.functions.signs import is_somewhere_real
from jordan_fast._domains.numbers.algebraic import AlgebraicNumber
from jordan_fast._domains.numbers.trees import TreeNumber
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._linalg.field import Extension, Field
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.time_limits import checkpoint

Number: TypeAlias = Scalar | TreeNumber | int
Answer: TypeAlias = bool | None
T = TypeVar("T")

_Formula = RationalFunction | AlgebraicFunction


def may_hide_relations(field: Field) -> bool:
    """Tell whether two elements of a field may be written differently, and yet be equal."""
    if isinstance(field, FunctionField):
        return bool(field.opaque_generators)
    return isinstance(field, Extension) and may_hide_relations(field.base)


def is_zero(value: Number) -> Answer:
    if value == 0:
        return True
    if isinstance(value, RationalFunction):
        needs_balls = bool(confirmation.opaque_generators(value._ring))
    else:
        needs_balls = isinstance(value, AlgebraicFunction) and may_hide_relations(value._field)
    if needs_balls and not is_surely_nonzero(tree.node_of(value)):
        return None
    return False


def are_equal(first: Number, second: Number) -> Answer:
    """Compare two numbers, which need not lie in one field."""
    if not isinstance(first, _Formula) and not isinstance(second, _Formula):
        return first == second
    if isinstance(first, RationalFunction) and isinstance(second, RationalFunction | int):
        return is_zero(first - second)
    one, other = tree.node_of(first), tree.node_of(second)
    if one == other:
        return True
    difference = tree.difference(one, other)
    if is_surely_nonzero(difference):
        return False
    try:
        _, (value,) = in_one_field([difference])
    except InputError:  # no field holds a root that has no formula beside other formulas
        return None
    return is_zero(value)


def vanishes(node: Node) -> Answer:
    """Tell whether a tree is zero. Unlike `is_zero`, this knows Euler's formula."""
    if is_surely_nonzero(node):
        return False
    for form in dict.fromkeys([node, _in_exponentials(node)]):
        with suppress(InputError):
            if in_one_field([form])[1][0] == 0:
                return True
    return None


def _in_exponentials(node: Node) -> Node:
    """Return a tree with exp(i u) and exp(-i u) in the place of cos(u) and sin(u)."""
    node = Node(
        node.op, tuple(_in_exponentials(x) if isinstance(x, Node) else x for x in node.args)
    )
    if node.op not in ("cos", "sin"):
        return node
    terms = []
    for sign in map(tree.number, (1, -1)):
        unit = tree.mul([sign, tree.IMAGINARY_UNIT])
        weight = [tree.number(-1), unit] if node.op == "sin" else []
        wave = Node("exp", (tree.mul([unit, node.args[0]]),))
        terms.append(tree.mul([tree.number(tree.HALF), *weight, wave]))
    return tree.add(terms)


def is_real(value: Number) -> Answer:
    """Tell whether a number is real. A formula counts as real if it is so on some real range."""
    if isinstance(value, AlgebraicNumber | TreeNumber):
        return value.is_real
    if not isinstance(value, _Formula):
        return True
    root = None  # of a real polynomial
    if isinstance(value, AlgebraicFunction) and value._field.base.is_real:
        root = tree.node_of(value._field.generator) if value._field.degree > 2 else None
    return is_somewhere_real(tree.node_of(value), root)


def are_independent(field: Field, rows: Matrix) -> Answer:
    """Tell whether the rows of a matrix over this field are independent."""
    if rows.nrows() == 1 and may_hide_relations(field):
        answers = set(map(is_zero, rows.entries()))
        if False in answers:
            return True
        return None if None in answers else False
    try:
        return not rows.nrows() or field.has_independent_rows(rows)
    except Undecided:
        return None


def decided(answer: Answer, question: str) -> bool:
    """Return an answer, or refuse the claim. The question follows the word "whether"."""
    if answer is None:
        raise Undecided(
            f"the claim cannot be judged, since it cannot be told whether {question}. Its "
            "functions may be related, as in log(4) = 2*log(2); if so, write each such number in "
            "one way throughout, as sympy.simplify or sympy.expand may"
        )
    return answer


def differ(first: Number, second: Number, place: str) -> bool:
    """Tell whether two numbers differ, or refuse the claim. `place` says where they stand."""
    answer = are_equal(first, second)
    if answer is not None:
        return not answer
    return decided(None, f"{excerpt(str(first))} equals {excerpt(str(second))}, in {place}")


def sides_differ(first: Number, second: Number, place: str) -> bool:
    """Do as `differ` does, but try Euler's formula before refusing."""
    try:
        return differ(first, second, place)
    except Undecided:
        if vanishes(tree.difference(tree.node_of(first), tree.node_of(second))):
            return False
        raise


def those(candidates: Iterable[T], is_at_fault: Callable[[T], bool]) -> Iterator[T]:
    """Yield the candidates that are surely at fault.

    One sure fault makes a claim false, whatever else is in doubt. So a refusal by `is_at_fault` is
    raised only at the end, and only if no fault was found.
    """
    refusal, has_fault = None, False
    for candidate in candidates:
        checkpoint()
        try:
            if not is_at_fault(candidate):
                continue
        except Undecided as error:
            refusal = refusal or error
            continue
        has_fault = True
        yield candidate
    if refusal is not None and not has_fault:
        raise refusal


def all_hold(conditions: Iterable[Callable[[], bool]]) -> bool:
    """Tell whether all conditions hold. A doubt is a refusal only if no condition fails."""
    return next(those(conditions, lambda condition: not condition()), None) is None


def place_of(i: int, j: int) -> str:
    return f"row {i + 1}, column {j + 1}"


def are_equal_matrices(field: Field, first: Matrix, second: Matrix, names: str) -> bool:
    """Compare two matrices of one shape, or refuse the claim. `names` is as in "A X and X A"."""
    if first == second:
        return True
    if not may_hide_relations(field):
        return False

    def differs_at(place: tuple[int, int]) -> bool:
        return differ(first[place], second[place], f"{place_of(*place)} of {names}")

    places = ((i, j) for i in range(first.nrows()) for j in range(first.ncols()))
    return next(those(places, differs_at), None) is None


def require_distinguishable(field: Field, entries: Iterable[Scalar], name: str) -> None:
    """Refuse the claim unless `==` tells the truth about these entries, 0 and 1.

    A fault that was found by comparing them with `==` is then a true one.
    """
    if may_hide_relations(field):
        for first, second in combinations(dict.fromkeys([field(0), field(1), *entries]), 2):
            checkpoint()
            differ(second, first, name)
