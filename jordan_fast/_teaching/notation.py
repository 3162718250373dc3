"""Formulas whose letters stand for matrices and vectors, in text and LaTeX at once."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._results.output.document import Grid, Math, math

Side: TypeAlias = list[Math | Grid]  # of an equation

ONE, MINUS_ONE, ZERO = tree.number(1), tree.number(-1), tree.number(0)
NOTHING = Math("", "")
A, IDENTITY, J, P = (Math(letter, letter) for letter in "AIJP")


def symbol(letter: str, *indices: int) -> Math:
    """Return a letter with subscripts. A Greek one is spelt out, and any may have primes."""
    latex = rf"\{letter}" if tree.GREEK.fullmatch(letter.rstrip("'")) else letter
    if not indices:
        return Math(letter, latex)
    numbers = list(map(str, indices))
    return Math("_".join([letter, *numbers]), f"{latex}_{{{','.join(numbers)}}}")


def leaf(name: Math) -> Node:
    """Return a name as it stands in a tree."""
    return Node("name", (name.text, name.latex))


def written(node: Node) -> Math:
    """Write a number. I is the identity here, so the imaginary unit is i."""
    return math("{}", replaced(node, tree.IMAGINARY_UNIT, tree.name("i")))


def replaced(node: Node, old: Node, new: Node) -> Node:
    """Return a tree with one part in the place of another, and nothing else changed."""
    if node == old:
        return new
    parts = (replaced(part, old, new) if isinstance(part, Node) else part for part in node.args)
    return Node(node.op, tuple(parts))


def negated(node: Node) -> Node:
    return tree.mul([MINUS_ONE, node])


def beside(*parts: Math) -> Math:
    """Return formulas next to each other, as in a product."""
    shown = [part for part in parts if part.text]
    return Math(" ".join(p.text for p in shown), " ".join(p.latex for p in shown))


def equation(*sides: Math) -> Math:
    return Math(" = ".join(s.text for s in sides), " = ".join(s.latex for s in sides))


def bracketed(formula: Math) -> Math:
    return Math(f"({formula.text})", rf"\left({formula.latex}\right)")


def raised(base: Math, exponent: int | Math) -> Math:
    """Return a power. The base must be a name, or have its brackets."""
    if isinstance(exponent, int):
        if exponent == 1:
            return base
        exponent = Math(str(exponent), str(exponent))
    is_short = exponent.text.lstrip("-").isalnum()
    text = exponent.text if is_short else f"({exponent.text})"
    return Math(f"{base.text}^{text}", f"{base.latex}^{{{exponent.latex}}}")


def operand(node: Node) -> Math:
    """Write a number so that it can be a base, or a factor after another."""
    formula = written(node)
    is_whole = node.op == "name" or formula.text.isalnum()
    return formula if is_whole else bracketed(formula)


def applying(function: str, argument: Math) -> Math:
    r"""Return det or ker of something, which must be a name or have its brackets."""
    gap = "" if argument.text.startswith("(") else " "
    return Math(f"{function}{gap}{argument.text}", rf"\{function} {argument.latex}")


INVERSE = raised(P, -1)


def _coefficient(node: Node, is_first: bool, stands_alone: bool) -> Math:
    """Write a term's sign, and its coefficient unless that is a needless 1."""
    is_negative = node.op != "add" and written(node).text.startswith("-")
    size = negated(node) if is_negative else node
    formula = NOTHING if size == ONE and not stands_alone else written(size)
    if size.op == "add":
        formula = bracketed(formula)
    elif "/" in formula.text and not stands_alone:
        formula = Math(f"({formula.text})", formula.latex)
    sign = "-" if is_negative else "+"
    if is_first:
        return Math(sign + formula.text, sign + formula.latex) if is_negative else formula
    return beside(Math(sign, sign), formula)


def sum_of(terms: Iterable[tuple[Node, Math | Grid]]) -> Side:
    """Return a linear combination, without its zero terms, so that a line can break in it."""
    side: Side = []
    for node, term in terms:
        if node == ZERO:
            continue
        front = _coefficient(node, not side, term == NOTHING)
        if isinstance(term, Grid):
            side += [front, term] if front.text else [term]
        elif not side and front.text == "-":
            side.append(Math(f"-{term.text}", f"-{term.latex}"))
        else:
            side.append(beside(front, term))
    return side or [written(ZERO)]


def combined(terms: Iterable[tuple[Node, Math]]) -> Math:
    """Return a linear combination as one formula."""
    return beside(*(part for part in sum_of(terms) if isinstance(part, Math)))


def listing(count: int) -> str:
    """Return the template of a list in prose: "{}, {} and {}"."""
    return in_prose(["{}"] * count)


def in_prose(items: Sequence[object]) -> str:
    *first, last = map(str, items)
    return f"{', '.join(first)} and {last}" if first else last


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
