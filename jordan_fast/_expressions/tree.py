"""Exact numbers and formulas as expression trees.

What a user writes becomes a tree, which a field evaluates. Every element of a field can give its
tree back for display. So 3 sqrt(2) is mul(number(3), pow(number(2), number(1/2))).

The operations, with their arguments, are:

    number(fmpq)   I   pi   name(text, typeset)   add(...)   mul(...)   pow(base, exponent)
    exp(x)   cos(x)   sin(x)   tan(x)   re(x)   im(x)   root(coefficients, index)
    call(function, x)   branch(list(coefficients...), index, variable)
    discriminant(list(coefficients...), variable)

A name's second item repeats its text, unless the shell has a special way to typeset it.
It may hold a third item: the user's object that it stands for, unless that is a plain symbol.
A root's coefficients are fractions, with the constant term first. A branch is a root of a
polynomial with parameters, so its coefficients are trees.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol, TypeGuard, runtime_checkable

from flint import fmpq, fmpz, fmpz_poly, fq_default


class Node(NamedTuple):
    op: str
    args: tuple[Any, ...] = ()  # what they are depends on op, as listed above

    def __hash__(self) -> int:
        if self.op == "number":  # python-flint would build a Fraction to hash it
            return hash(str(self.args[0]))
        return tuple.__hash__(self)


IMAGINARY_UNIT = Node("I")
PI = Node("pi")
X = Node("name", ("x", "x"))
HALF = fmpq(1, 2)
_ZERO = Node("number", (fmpq(0),))
CALLS = (  # by the names that both SymPy and python-flint's balls have for them
    *("log", "sinh", "cosh", "tanh", "asin", "acos", "atan", "asinh", "acosh", "atanh"),
    *("erf", "erfc", "gamma", "conjugate"),
)
GREEK = re.compile(
    "alpha|beta|[gG]amma|[dD]elta|epsilon|zeta|eta|[tT]heta|iota|kappa|[lL]ambda|mu|nu|[xX]i|[pP]i"
    "|rho|[sS]igma|tau|[pP]hi|chi|[pP]si|[oO]mega"
)


@runtime_checkable
class Described(Protocol):
    """An element of an extension describes itself as a tree, in which `generator` is the root."""

    def _node(self, generator: Node | None = None) -> Node: ...


@runtime_checkable
class Shown(Protocol):
    """Such an element may be shown in other functions than it is held in."""

    def _shown(self) -> Node: ...


class Symbolic(Shown, Protocol):
    """An element of a field of functions. No other is `Shown`."""

    @property
    def _variable(self) -> Node:
        """Return the name for a polynomial's variable, which must not be a parameter's."""


class HasCoefficients(Protocol):
    def coeffs(self) -> Sequence[object]: ...


# These ask about the class, for which Python remembers the answer. `isinstance` would not.


def is_described(value: object) -> TypeGuard[Described]:
    return issubclass(type(value), Described)


def _is_symbolic(value: object) -> TypeGuard[Symbolic]:
    return issubclass(type(value), Shown)


def number(value: int | fmpz | fmpq) -> Node:
    return Node("number", (fmpq(value),))


def node_of(value: object) -> Node:
    """Return the tree of an element of any of our fields."""
    if isinstance(value, Node):
        return value
    if isinstance(value, int | fmpz | fmpq):
        return number(value)
    if is_described(value):
        return value._node()
    if isinstance(value, fq_default):
        generator = name(str(value * 0 + fmpz_poly([0, 1])))  # as its context calls it
        return polynomial_node(value.to_list(), generator)
    return number(int(value))  # type: ignore[call-overload]  # what is left is a residue


def shown(value: object) -> Node:
    """Return the tree that a reader gets, which may use other functions than the field does."""
    return value._shown() if _is_symbolic(value) else node_of(value)


def mentions(node: Node, leaf: Node) -> bool:
    """Tell whether `leaf` occurs anywhere in a tree."""
    return node == leaf or any(isinstance(arg, Node) and mentions(arg, leaf) for arg in node.args)


def name(text: str) -> Node:
    return Node("name", (text, text))


def names_in(node: Node) -> set[Node]:
    """Return the parameters of a tree. The variable of a branch's polynomial is not one."""
    if node.op == "name":
        return {node}
    parts = node.args[:1] if node.op in ("branch", "discriminant") else node.args
    return {leaf for part in parts if isinstance(part, Node) for leaf in names_in(part)}


def names_if_rational(node: Node, names: dict[Node, None]) -> bool:
    """Tell whether a tree is plainly a rational function of names, and add those to `names`."""
    op, args = node
    if op == "name":
        names[node] = None
        return True
    if op == "pow":
        base, exponent = args
        is_whole = exponent.op == "number" and exponent.args[0].q == 1
        return is_whole and names_if_rational(base, names)
    if op not in ("add", "mul"):
        return op == "number"
    return all(part.op == "number" or names_if_rational(part, names) for part in args)


def substituted(node: Node, values: Mapping[Node, Node]) -> Node:
    """Return a tree with other trees in the place of some names."""
    if node.op == "name":
        return values.get(node, node)
    args = (substituted(arg, values) if isinstance(arg, Node) else arg for arg in node.args)
    return Node(node.op, tuple(args))


def add(terms: Iterable[Node]) -> Node:
    """Return a sum, with inner sums opened and zeros left out."""
    flat = [t for term in terms for t in (term.args if term.op == "add" else (term,))]
    flat = [term for term in flat if term != _ZERO]
    if not flat:
        return _ZERO
    return Node("add", tuple(flat)) if len(flat) > 1 else flat[0]


def mul(factors: Iterable[Node]) -> Node:
    """Return a product, with inner products opened and the numbers gathered in front."""
    flat = [f for factor in factors for f in (factor.args if factor.op == "mul" else (factor,))]
    coefficient = fmpq(1)
    for factor in flat:
        if factor.op == "number":
            coefficient *= factor.args[0]
    rest = [factor for factor in flat if factor.op != "number"]
    if not coefficient or not rest:
        return number(coefficient)
    if coefficient != 1:
        rest.insert(0, number(coefficient))
    return Node("mul", tuple(rest)) if len(rest) > 1 else rest[0]


def difference(first: Node, second: Node) -> Node:
    """Return first - second."""
    return add([first, mul([number(-1), second])])


def power(base: Node, exponent: int | fmpq) -> Node:
    if exponent == 0:
        return number(1)
    return base if exponent == 1 else Node("pow", (base, number(exponent)))


def root_of_unity(turns: fmpq) -> Node:
    """Return exp(2 pi i turns)."""
    turns -= (turns + HALF).ceil() - 1  # now -1/2 < turns <= 1/2
    if (4 * turns).q == 1:
        minus_i = mul([number(-1), IMAGINARY_UNIT])
        return {-1: minus_i, 0: number(1), 1: IMAGINARY_UNIT, 2: number(-1)}[int(4 * turns)]
    return Node("exp", (mul([number(2 * turns), IMAGINARY_UNIT, PI]),))


def _variable_for(coefficients: Sequence[object]) -> Node:
    leading = coefficients[-1] if coefficients else None
    return leading._variable if _is_symbolic(leading) else X


def polynomial_node(coefficients: Sequence[object], variable: Node | None = None) -> Node:
    """Return a polynomial's tree, highest power first, from its coefficients, constant first.

    The variable is x, unless that is a parameter.
    """
    variable = variable or _variable_for(coefficients)
    terms = [mul([node_of(c), power(variable, k)]) for k, c in enumerate(coefficients) if c]
    return add(reversed(terms))


def shown_polynomial(poly: HasCoefficients) -> Node:
    """Return the tree that a reader gets of a polynomial."""
    coefficients = poly.coeffs()
    trees = [shown(c) if c else 0 for c in coefficients]
    return polynomial_node(trees, _variable_for(coefficients))
