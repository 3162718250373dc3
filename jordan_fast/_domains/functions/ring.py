"""This module holds the polynomials that a field of functions is made of, and the limit on their
growth.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import count, groupby
from typing import TypeAlias

from flint import fmpq, fmpz_mpoly, fmpz_mpoly_ctx

from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._linalg.arithmetic import power
from jordan_fast._linalg.field import CoordinateField, EntryField
from jordan_fast._linalg.types import Scalar
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.limits import MAX_TERM_PRODUCTS, MAX_TERMS, too_many_terms

Terms: TypeAlias = fmpz_mpoly
Plain: TypeAlias = Mapping[tuple[int, ...], int]  # terms as they are pickled
Compositum: TypeAlias = Callable[[Sequence[Node]], tuple[EntryField, list[Scalar]]]
_Pairs: TypeAlias = list[tuple[tuple[int, ...], Scalar]]  # exponents and coefficients
THETA = Node("theta")  # among the generators, that of the constants


class Ring:
    """The ring is Z[x, g_1, g_2, ...], where g_k stands for generators[k - 1].

    The algebraic generators come first. Each has a monic relation in itself and those after it, and
    dividing by them in turn gives every polynomial one form.
    """

    def __init__(
        self, constants: CoordinateField, generators: Sequence[Node], compositum: Compositum
    ) -> None:
        self.compositum = compositum  # builds the field for arithmetic with another ring's elements
        self.constants, self.generators = constants, tuple(generators)
        self.context = fmpz_mpoly_ctx.get([f"g{k}" for k in range(len(generators) + 1)], "lex")
        self.x, *self.variables = self.context.gens()
        self.zero, self.one = self.context.constant(0), self.context.constant(1)
        self.relations: list[tuple[int, Terms]] = []  # by the number of the variable
        self.scales: dict[int, Terms] = {}  # a radical's variable is this times the radical

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Ring)
            and (self.generators, self.constants) == (other.generators, other.constants)
        )

    def __hash__(self) -> int:
        return hash(self.generators)

    def __reduce__(self) -> tuple[object, ...]:
        state = [
            [(k, t.to_dict()) for k, t in own] for own in (self.relations, self.scales.items())
        ]
        return Ring, (self.constants, self.generators, self.compositum), state

    def __setstate__(self, state: list[list[tuple[int, Plain]]]) -> None:
        self.relations, scales = ([(k, self.context.from_dict(t)) for k, t in own] for own in state)
        self.scales = dict(scales)

    @cached_property
    def parameters(self) -> dict[str, Node]:
        names = {name for generator in self.generators for name in tree.names_in(generator)}
        return {name.args[0]: name for name in sorted(names, key=lambda name: name.args[0])}

    @cached_property
    def variable(self) -> Node:
        """Return the name for x, which is another if x is a parameter."""
        names = ("x", "y", "w", "s", *(f"x{k}" for k in range(len(self.parameters) + 1)))
        return tree.name(next(name for name in names if name not in self.parameters))

    def reduced(self, terms: Terms) -> Terms:
        for _, relation in self.relations:
            terms %= relation
        if len(terms) > MAX_TERMS:
            raise too_many_terms()
        return terms

    def times(self, first: Terms, second: Terms) -> Terms:
        return self.dot([(first, second)])

    def dot(self, pairs: Iterable[tuple[Terms, Terms]]) -> Terms:
        total = self.zero
        for first, second in pairs:
            if len(first) * len(second) > MAX_TERMS:
                _check_product(first, second)
            total = total + first * second
        return self.reduced(total)

    def power(self, terms: Terms, exponent: int) -> Terms:
        return power(terms, exponent, self.one, self.times)

    def coefficients(self, terms: Terms) -> list[Terms]:
        """Return the coefficients of 1, x, x^2, ..."""
        found = []
        while terms:
            terms, constant = divmod(terms, self.x)
            found.append(constant)
        return found

    def in_x(self, coefficients: Sequence[Terms]) -> Terms:
        return self.dot((c, self.x**k) for k, c in enumerate(coefficients))

    def cofactor(self, terms: Terms) -> Terms:
        """Return what `terms`, which is without x, must be multiplied by to lose its algebraic
        generators.
        """
        result = self.one
        for k, relation in self.relations:
            if terms.degrees()[k] < 1:
                continue
            variable = self.variables[k - 1]
            if relation.derivative(k) == 2 * variable:
                other = terms - 2 * variable * terms.derivative(k)
            else:  # by Cayley and Hamilton
                other = self.zero
                for c in self.coefficients(relation.resultant(self.x - terms, k))[:0:-1]:
                    other = self.reduced(self.times(other, terms) + c)
            result, terms = self.times(result, other), self.times(terms, other)
        return result

    def norm(self, terms: Terms) -> Terms:
        for k, relation in self.relations:
            terms = self.reduced(relation.resultant(terms, k))
        return terms

    def written(self, top: Terms, bottom: Terms) -> Node:
        """Return the tree of a quotient."""
        if self.scales and any(top.degrees()[k] > 0 for k in self.scales):
            variables = self.context.gens()
            top = top.compose(*(v * self.scales.get(k, 1) for k, v in enumerate(variables)))
            common = top.gcd(bottom)
            top, bottom = top / common, bottom / common
        if bottom.is_constant():
            return self._sum(top, fmpq(1, bottom.leading_coefficient()))
        content, bottom = bottom.primitive()
        parts = [tree.number(fmpq(1, content)), self._sum(top, fmpq(1))]
        monomial = bottom.term_content()
        below = self._powers(monomial.monoms()[0], -1)
        rest = [] if bottom == monomial else [tree.power(self._sum(bottom / monomial, fmpq(1)), -1)]
        return tree.mul([*parts, *below, *rest])

    def _powers(self, exponents: Sequence[int], sign: int = 1) -> list[Node]:
        bases = (self.variable, *self.generators)
        found = [_power(base, sign * int(k)) for base, k in zip(bases, exponents) if k]
        return sorted(
            found, key=lambda node: (node.args[0] if node.op == "pow" else node).op != "name"
        )

    def _sum(self, terms: Terms, scale: fmpq) -> Node:
        pairs: _Pairs = [(e, c * scale) for e, c in terms.terms()]
        if THETA in self.generators:
            pairs = self._with_constants(pairs, self.generators.index(THETA) + 1)
        nodes = [tree.mul([tree.node_of(c), *self._powers(e)]) for e, c in pairs]
        first = next((k for k, node in zip(count(), nodes[:2]) if not _is_negative(node)), 0)
        return tree.add([*nodes[first:][:1], *nodes[:first], *nodes[first + 1 :]])

    def _with_constants(self, pairs: _Pairs, k: int) -> _Pairs:
        """Move the powers of variable k into the coefficients."""
        theta = self.constants.element([0, 1])
        moved = [((*e[:k], 0, *e[k + 1 :]), theta ** int(e[k]) * c) for e, c in pairs]
        moved.sort(key=lambda pair: pair[0], reverse=True)
        return [
            (e, sum((c for _, c in own), theta * 0))
            for e, own in groupby(moved, lambda pair: pair[0])
        ]


def _is_negative(node: Node) -> bool:
    first = node.args[0] if node.op == "mul" else node
    return first.op == "number" and bool(first.args[0] < 0)


def _power(base: Node, k: int) -> Node:
    if k != 1 and base.op == "exp":
        return Node("exp", (tree.mul([tree.number(k), base.args[0]]),))
    if k != 1 and base.op == "pow" and base.args[1].op == "number":
        return tree.power(base.args[0], base.args[1].args[0] * k)
    return tree.power(base, k)


def _check_product(first: Terms, second: Terms) -> None:
    """Refuse a product that may have too many terms, by its pairs of terms and by its degrees."""
    pairs, room = len(first) * len(second), 1
    for a, b in zip(first.degrees(), second.degrees()):
        room *= a + b + 1
    if pairs > MAX_TERM_PRODUCTS or min(pairs, room) > 50 * MAX_TERMS:
        raise too_many_terms()


def common_multiple(ring: Ring, denominators: Iterable[Terms]) -> Terms:
    multiple = ring.one
    for denominator in denominators:
        if denominator is not ring.one and denominator != multiple:
            multiple = ring.times(multiple, denominator / multiple.gcd(denominator))
    return multiple


def common_divisor(ring: Ring, parts: Iterable[Terms]) -> Terms:
    divisor = ring.zero
    for part in sorted(parts, key=len):
        if (divisor := divisor.gcd(part)).is_one():
            break
    return divisor
