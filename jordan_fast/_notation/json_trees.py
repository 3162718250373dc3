"""This module holds expression trees as JSON: a number is a string, and all else is [operation,
arguments...].
"""

from __future__ import annotations

import re
from typing import TypeAlias

from flint import fmpq, fmpq_poly, fmpz

from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._notation.sympy_trees import load_sympy, symbol_node
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.limits import MAX_NESTING

Saved: TypeAlias = "str | list[Saved]"

_FRACTION = re.compile(r"(-?[0-9]+)(?:/([1-9][0-9]*))?")
_COUNTS = dict.fromkeys(("exp", "cos", "sin", "tan", "re", "im"), 1) | {"I": 0, "pi": 0, "pow": 2}
_ASSUMPTIONS = (
    *("real", "imaginary", "rational", "integer", "even", "odd", "finite"),
    *("positive", "negative", "nonnegative", "nonpositive", "nonzero", "complex"),
)


def saved_tree(node: Node) -> Saved:
    op, args = node
    if op == "number":
        return str(args[0])
    if op == "name":
        given = getattr(args[2], "assumptions0", {}) if args[2:] else {}
        return [op, args[0], *(name for name in _ASSUMPTIONS if given.get(name))]
    if op == "root":
        return [op, str(args[1]), *map(str, args[0])]
    return [op, *(arg if isinstance(arg, str) else saved_tree(arg) for arg in args)]


def fraction(text: object, place: str) -> fmpq:
    match = _FRACTION.fullmatch(text) if isinstance(text, str) else None
    if match is None:
        raise Refuted(f"{place} holds something that is not an integer or a fraction")
    return fmpq(fmpz(match[1]), fmpz(match[2] or 1))


def loaded_tree(item: object, depth: int = 0) -> Node:
    if isinstance(item, str):
        return tree.number(fraction(item, "a formula"))
    if isinstance(item, list) and item and isinstance(item[0], str) and depth < 3 * MAX_NESTING:
        op, *args = item
        if op == "name" and args and all(isinstance(arg, str) for arg in args):
            if not args[1:]:
                return tree.name(str(args[0]))
            if set(args[1:]) <= set(_ASSUMPTIONS):
                return _symbol(str(args[0]), args[1:])
        if op == "root" and len(args) > 2:
            index, *coefficients = (fraction(arg, "a root") for arg in args)
            poly = fmpq_poly(coefficients)
            is_simple = coefficients[-1] == 1 and poly.gcd(poly.derivative()).degree() == 0
            if is_simple and index in range(poly.degree()):
                return Node(op, (tuple(coefficients), int(index)))
        if op == "call" and len(args) == 2 and args[0] in tree.CALLS:
            return Node(op, (str(args[0]), loaded_tree(args[1], depth + 1)))
        if _COUNTS.get(op) == len(args) or (op in ("add", "mul") and args):
            return Node(str(op), tuple(loaded_tree(arg, depth + 1) for arg in args))
    raise Refuted("a formula is not understood")


def _symbol(name: str, assumptions: list[str]) -> Node:
    try:
        return symbol_node(load_sympy().Symbol(name, **dict.fromkeys(assumptions, True)))
    except ValueError:
        raise Refuted("the assumptions on a parameter contradict each other") from None
