"""This module holds the record of a worked solution, and the state that its steps share."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple, cast

from jordan_fast._expressions.tree import (
    IMAGINARY_UNIT,
    Described,
    Node,
    X,
    add,
    mul,
    names_in,
    node_of,
    number,
    polynomial_node,
)
from jordan_fast._linalg.chains import Chain, block_matrix
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._results.output.document import (
    Equation,
    Heading,
    Math,
    Part,
    Sentence,
    as_markdown,
    as_text,
    joined,
    math,
)
from jordan_fast._teaching.algebra import GrowingLU, Vector, is_zero, shifted

_A = math("A")


class Step:
    """A Step of a worked solution has a short `name`, such as "A.2", and a `title`."""

    def __init__(self, name: str, title: str) -> None:
        self.name, self.title = name, title
        self._parts: list[Part] = [Heading(f"Step {name}: {title}" if "." in name else title)]

    def __repr__(self) -> str:
        return as_text(self._parts)

    def _repr_markdown_(self) -> str:
        return as_markdown(self._parts)


class Eigenvalue(NamedTuple):
    value: Scalar
    multiplicity: int
    longest: int  # its exponent in the minimal polynomial


class Factor(NamedTuple):
    poly: Poly
    multiplicity: int
    longest: int


class Found(NamedTuple):
    owner: Eigenvalue
    vectors: list[Vector]  # the eigenvector first
    divisor: Scalar  # by which they were scaled


class Work:
    """Work is one pass over one field: A, its eigenvalues there, and the chains found so far."""

    def __init__(self, field: Field, matrix: Matrix, steps: list[Step]) -> None:
        self.field, self.matrix, self.n, self.steps = field, matrix, matrix.nrows(), steps
        self.columns: list[Vector] = [list(row) for row in matrix.transpose().tolist()]
        self.is_for_a_root = bool(steps)
        self.eigenvalues: list[Eigenvalue] = []
        self.others: list[Factor] = []  # the rest of the characteristic polynomial
        self.root: Node | None = None  # a name for the generator, if it has no formula
        self.scales = True
        self.shortens = False  # by more than a common factor
        self.chains: list[Found] = []
        self.lu = GrowingLU(field, self.n)

    def chains_of(self, eigenvalue: Eigenvalue) -> list[list[Vector]]:
        return [chain.vectors for chain in self.chains if chain.owner is eigenvalue]

    def sizes_of(self, eigenvalue: Eigenvalue) -> list[int]:
        return sorted(map(len, self.chains_of(eigenvalue)), reverse=True)

    def missing(self, eigenvalue: Eigenvalue) -> int:
        return eigenvalue.multiplicity - sum(self.sizes_of(eigenvalue))

    def vectors(self) -> list[Vector]:
        return [vector for chain in self.chains for vector in chain.vectors]

    def jordan_blocks(self) -> Matrix:
        blocks = [Chain(self.field.poly([-c.owner.value, 1]), len(c.vectors)) for c in self.chains]
        return block_matrix(self.field, blocks)

    def chain_from(self, eigenvalue: Eigenvalue, top: Vector) -> list[Vector]:
        """Return top, (A - eigenvalue I) top, ... up to the last that is not zero."""
        chain = []
        while not is_zero(top):
            chain.append(top)
            top = shifted(self.columns, eigenvalue.value, top)
        return chain

    def _tree(self, value: object) -> Node:
        is_named = self.root is not None and getattr(value, "_field", None) == self.field
        return cast(Described, value)._node(self.root) if is_named else node_of(value)

    def write(self, value: object) -> Math:
        """Write a value. I is the identity here, so the imaginary unit is i."""
        return value if isinstance(value, Math) else math("{}", _with_small_i(self._tree(value)))

    def polynomial(self, poly: Poly, variable: Node | None = None) -> Math:
        own = getattr(poly[0], "_variable", X)
        return self.write(polynomial_node(list(map(self._tree, poly.coeffs())), variable or own))

    def of_the_matrix(self, poly: Poly, exponent: int = 1, name: Math = _A) -> Math:
        """Return (poly(M))^exponent, where M has that name."""
        constant, *others = poly.coeffs()
        terms = polynomial_node(
            [0, *map(self._tree, others)], Node("name", (name.text, name.latex))
        )
        identity = Node("name", (" I", r"\, I"))
        sign = -1 if self.write(constant).text[0] == "-" else 1
        written = self.write(
            add([terms, mul([number(sign), self._tree(constant * sign), identity])])
        )
        text = re.sub(r"([-+]) +I", r"\1 I", written.text.replace("* I", " I"))
        base = math("{}" if written.text == name.text else "({})", Math(text, written.latex))
        return base if exponent == 1 else math("{}^{}", base, exponent)

    def minus(self, value: Scalar, exponent: int = 1, name: Math = _A) -> Math:
        return self.of_the_matrix(self.field.poly([-value, 1]), exponent, name)

    def begin(self, name: str, title: str) -> None:
        self.steps.append(Step(name, title))

    def add(self, part: Part) -> None:
        self.steps[-1]._parts.append(part)

    def say(self, template: str, *values: object) -> None:
        self.add(Sentence(template, list(map(self.write, values))))

    def warn_of_dividing(self, divisors: Iterable[Scalar]) -> None:
        doubtful = {self.write(x): None for x in divisors if names_in(node_of(x))}
        if doubtful:
            self.say(
                "This divides by {}, which may vanish. It holds only for values of the parameters "
                f"at which {'that is' if len(doubtful) == 1 else 'these are'} not zero.",
                joined(list(doubtful)),
            )

    def show(self, name: Math, vector: Vector) -> None:
        self.add(Equation(name, [list(map(self.write, vector))], is_vector=True))

    def show_columns(self, name: Math, columns: Sequence[Sequence[Scalar]]) -> None:
        self.add(Equation(name, [list(map(self.write, row)) for row in zip(*columns, strict=True)]))

    def show_chain(self, eigenvalue: Eigenvalue, chain: list[Vector]) -> None:
        for k, vector in enumerate(chain):
            step = math("g_{} = {} g_{}", k, self.minus(eigenvalue.value), k - 1)
            self.show(step if k else math("g_0"), vector)


def _with_small_i(node: Node) -> Node:
    if node == IMAGINARY_UNIT:
        return Node("name", ("i", "i"))
    parts = (_with_small_i(part) if isinstance(part, Node) else part for part in node.args)
    return Node(node.op, tuple(parts))
