"""Exact numbers as expression trees, and those as text and LaTeX.

Parsed strings and SymPy numbers become trees, which a Tower evaluates. Every exact number can
give its tree back for display. The operations are:

    number(fmpq)   I   pi   name(text, latex)   add(...)   mul(...)   pow(base, exponent)
    exp(x)   cos(x)   sin(x)   tan(x)   re(x)   im(x)   root(coefficients, index)
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from flint import fmpq, fmpz


class Node(NamedTuple):
    op: str
    args: tuple[Any, ...] = ()


IMAGINARY_UNIT = Node("I")
PI = Node("pi")
X = Node("name", ("x", "x"))
HALF = fmpq(1, 2)


def number(value: Any) -> Node:
    return Node("number", (fmpq(value),))


def node_of(value: Any) -> Node:
    """The tree of an element of any of our fields."""
    if isinstance(value, Node):
        return value
    if isinstance(value, int | fmpz | fmpq):
        return number(value)
    if hasattr(value, "_node"):
        return value._node()
    return number(int(value))


def mentions(node: Node, leaf: Node) -> bool:
    return node == leaf or any(isinstance(arg, Node) and mentions(arg, leaf) for arg in node.args)


def add(terms: Iterable[Node]) -> Node:
    flat = [t for term in terms for t in (term.args if term.op == "add" else (term,))]
    flat = [term for term in flat if term != number(0)]
    return Node("add", tuple(flat)) if len(flat) > 1 else flat[0] if flat else number(0)


def mul(factors: Iterable[Node]) -> Node:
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


def power(base: Node, exponent: Any) -> Node:
    if exponent == 0:
        return number(1)
    return base if exponent == 1 else Node("pow", (base, number(exponent)))


def root_of_unity(turns: fmpq) -> Node:
    """exp(2 pi i turns)."""
    turns -= (turns + HALF).ceil() - 1
    if (4 * turns).q == 1:
        quarters = int(4 * turns)
        return mul([number(-1 if quarters in (-1, 2) else 1), power(IMAGINARY_UNIT, quarters % 2)])
    return Node("exp", (mul([number(2 * turns), IMAGINARY_UNIT, PI]),))


def polynomial_node(coefficients: Sequence[Any], variable: Node = X) -> Node:
    """Highest power first."""
    terms = [mul([node_of(c), power(variable, k)]) for k, c in enumerate(coefficients) if c]
    return add(reversed(terms))


class _Text:
    """Writes a tree in the syntax that our parser, and SymPy's, read back."""

    def write(self, node: Node) -> str:
        if node.op == "add":
            terms = [self.write(term) for term in node.args]
            return terms[0] + "".join(
                f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in terms[1:]
            )
        if node.op in ("mul", "number"):
            return self._product(node.args if node.op == "mul" else (node,))
        if node.op == "pow":
            return self._power(*node.args)
        if node.op == "root":
            return self.call("root", f"{self.write(polynomial_node(node.args[0]))}, {node.args[1]}")
        return (
            self.call(node.op, self.write(node.args[0])) if node.op in _CALLS else self.leaf(node)
        )

    def _product(self, factors: Sequence[Node]) -> str:
        value = fmpq(1)
        if factors[0].op == "number":
            value, factors = factors[0].args[0], factors[1:]
        parts = [self.group(self.write(f)) if f.op == "add" else self.write(f) for f in factors]
        if abs(value.p) != 1 or not parts:
            parts.insert(0, str(abs(value.p)))
        body = self.times.join(parts)
        return "-" * (value < 0) + (body if value.q == 1 else self.fraction(body, str(value.q)))

    def _power(self, base: Node, exponent: Node) -> str:
        text = self.write(base)
        if exponent == number(HALF):
            return self.call("sqrt", text)
        if base.op in ("add", "mul", "pow") or (base.op == "number" and not text.isdigit()):
            text = self.group(text)
        return self.raised(text, self.write(exponent))

    times = "*"

    def leaf(self, node: Node) -> str:
        return str(node.args[0]) if node.op == "name" else node.op

    def group(self, text: str) -> str:
        return f"({text})"

    def call(self, function: str, argument: str) -> str:
        return f"{function}({argument})"

    def fraction(self, top: str, bottom: str) -> str:
        return f"{top}/{bottom}"

    def raised(self, base: str, exponent: str) -> str:
        return f"{base}^{exponent if exponent.isdigit() else self.group(exponent)}"


class _Latex(_Text):
    times = " "

    def leaf(self, node: Node) -> str:
        return str(node.args[1]) if node.op == "name" else {"I": "i", "pi": r"\pi"}[node.op]

    def group(self, text: str) -> str:
        return rf"\left({text}\right)"

    def call(self, function: str, argument: str) -> str:
        if function == "sqrt":
            return rf"\sqrt{{{argument}}}"
        return rf"\operatorname{{{function}}}{self.group(argument)}"

    def fraction(self, top: str, bottom: str) -> str:
        return rf"\frac{{{top}}}{{{bottom}}}"

    def raised(self, base: str, exponent: str) -> str:
        return f"{{{base}}}^{{{exponent}}}"


_CALLS = ("exp", "cos", "sin", "tan", "re", "im")
to_text = _Text().write
to_latex = _Latex().write
