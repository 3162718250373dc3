"""The polynomials that a field of functions is made of, and the limit on their growth.

For entries in a and sqrt(a + 1), the ring is Z[x, g1, g2] with g1 = sqrt(a + 1) and g2 = a, modulo
the relation g1^2 - g2 - 1. The variable x is that of characteristic polynomials.

A relation must be monic over Z. So sqrt(1/a) is held as the variable a sqrt(1/a), whose square is
a, and `scales` records the factor.

Polynomials in several variables can swell past any memory in one product. So every product goes
through `dot`, which refuses in time.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import groupby
from typing import TypeAlias

from flint import fmpq, fmpz_mpoly, fmpz_mpoly_ctx

from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._linalg.arithmetic import power
from jordan_fast._linalg.field import CoordinateField, EntryField
from jordan_fast._linalg.types import Scalar
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.limits import MAX_TERM_PRODUCTS, MAX_TERMS, too_many_terms
from jordan_fast._runtime.time_limits import checkpoint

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
        # python-flint's polynomials cannot be pickled, so they travel as dictionaries.
        relations = [(k, relation.to_dict()) for k, relation in self.relations]
        scales = [(k, scale.to_dict()) for k, scale in self.scales.items()]
        return Ring, (self.constants, self.generators, self.compositum), [relations, scales]

    def __setstate__(self, state: list[list[tuple[int, Plain]]]) -> None:
        relations, scales = state
        self.relations = [(k, self.context.from_dict(relation)) for k, relation in relations]
        self.scales = {k: self.context.from_dict(scale) for k, scale in scales}

    @cached_property
    def parameters(self) -> dict[str, Node]:
        """Return the tree of each name in the generators, in alphabetical order."""
        names = {name for generator in self.generators for name in tree.names_in(generator)}
        return {name.args[0]: name for name in sorted(names, key=lambda name: name.args[0])}

    @cached_property
    def variable(self) -> Node:
        """Return the name for x, which is another if x is a parameter."""
        names = ("x", "y", "w", "s", *(f"x{k}" for k in range(len(self.parameters) + 1)))
        return tree.name(next(name for name in names if name not in self.parameters))

    def reduced(self, terms: Terms) -> Terms:
        """Return the remainder by the relations, or raise LimitError if it is too long."""
        for _, relation in self.relations:
            terms %= relation
        if len(terms) > MAX_TERMS:
            raise too_many_terms()
        return terms

    def times(self, first: Terms, second: Terms) -> Terms:
        return self.dot([(first, second)])

    def dot(self, pairs: Iterable[tuple[Terms, Terms]]) -> Terms:
        """Return the reduced sum of the products of some pairs."""
        checkpoint()
        total = self.zero
        for first, second in pairs:
            if len(first) * len(second) > MAX_TERMS:
                checkpoint()
                _check_product(first, second)
            total = total + first * second
        return self.reduced(total)

    def power(self, terms: Terms, exponent: int) -> Terms:
        return power(terms, exponent, self.one, self.times)

    def coefficients(self, terms: Terms) -> list[Terms]:
        """Return the coefficients of 1, x, x^2, ..."""
        coefficients = []
        while terms:
            terms, constant = divmod(terms, self.x)
            coefficients.append(constant)
        return coefficients

    def in_x(self, coefficients: Sequence[Terms]) -> Terms:
        """Return the polynomial with these coefficients of 1, x, x^2, ..."""
        return self.dot((c, self.x**k) for k, c in enumerate(coefficients))

    def cofactor(self, terms: Terms) -> Terms:
        """Return a multiplier that rids `terms`, which has no x, of its algebraic generators.

        It rationalises a denominator: for 1 + sqrt(a) it is 1 - sqrt(a).
        """
        cofactor = self.one
        for k, relation in self.relations:
            if terms.degrees()[k] > 0:
                conjugates = self._other_conjugates(terms, k, relation)
                cofactor, terms = self.times(cofactor, conjugates), self.times(terms, conjugates)
        return cofactor

    def _other_conjugates(self, terms: Terms, k: int, relation: Terms) -> Terms:
        """Return the product of the other conjugates over generator k, up to its sign."""
        variable = self.variables[k - 1]
        is_square_root = relation.derivative(k) == 2 * variable
        if is_square_root:  # u + v g becomes u - v g
            return terms - 2 * variable * terms.derivative(k)
        # `terms` is a root of its characteristic polynomial f, so it times (f(x) - f(0)) / x at
        # `terms` is -f(0), which has no generator k.
        _, *upper = self.coefficients(relation.resultant(self.x - terms, k))
        product = self.zero
        for coefficient in reversed(upper):
            product = self.reduced(self.times(product, terms) + coefficient)
        return product

    def norm(self, terms: Terms) -> Terms:
        """Return the product of all the conjugates, which has no algebraic generator."""
        for k, relation in self.relations:
            checkpoint()
            terms = self.reduced(relation.resultant(terms, k))
        return terms

    def written(self, top: Terms, bottom: Terms) -> Node:
        """Return the tree of a quotient."""
        if self.scales and any(top.degrees()[k] > 0 for k in self.scales):
            # From here on, a radical's variable stands for the radical itself.
            variables = self.context.gens()
            top = top.compose(*(v * self.scales.get(k, 1) for k, v in enumerate(variables)))
            common = top.gcd(bottom)
            top, bottom = top / common, bottom / common
        if bottom.is_constant():
            return self._sum(top, fmpq(1, bottom.leading_coefficient()))
        # The denominator is shown as a number, times a monomial, times what is left.
        content, bottom = bottom.primitive()
        monomial = bottom.term_content()
        factors = [tree.number(fmpq(1, content)), self._sum(top, fmpq(1))]
        factors += self._powers(monomial.monoms()[0], -1)
        if bottom != monomial:
            factors.append(tree.power(self._sum(bottom / monomial, fmpq(1)), -1))
        return tree.mul(factors)

    def _powers(self, exponents: Sequence[int], sign: int = 1) -> list[Node]:
        """Return the factors of a monomial, or with sign -1 of its inverse, with names first."""

        def is_function(power: Node) -> bool:
            base = power.args[0] if power.op == "pow" else power
            return base.op != "name"

        bases = (self.variable, *self.generators)
        powers = [_power(base, sign * int(k)) for base, k in zip(bases, exponents) if k]
        return sorted(powers, key=is_function)

    def _sum(self, terms: Terms, scale: fmpq) -> Node:
        """Return the tree of a multiple of a polynomial."""
        pairs: _Pairs = [(exponents, c * scale) for exponents, c in terms.terms()]
        if THETA in self.generators:
            pairs = self.with_constants(pairs, self.generators.index(THETA) + 1)
        nodes = [tree.mul([tree.node_of(c), *self._powers(exponents)]) for exponents, c in pairs]
        if len(nodes) > 1 and _is_negative(nodes[0]) and not _is_negative(nodes[1]):
            nodes[0], nodes[1] = nodes[1], nodes[0]  # 1 - a reads better than -a + 1
        return tree.add(nodes)

    def with_constants(self, pairs: _Pairs, k: int) -> _Pairs:
        """Move the powers of variable k, the constants' generator, into the coefficients."""
        theta = self.constants.element([0, 1])
        moved = [((*e[:k], 0, *e[k + 1 :]), theta ** int(e[k]) * c) for e, c in pairs]
        moved.sort(key=lambda pair: pair[0], reverse=True)
        return [
            (exponents, sum((c for _, c in like_terms), theta * 0))
            for exponents, like_terms in groupby(moved, lambda pair: pair[0])
        ]


def _is_negative(node: Node) -> bool:
    first = node.args[0] if node.op == "mul" else node
    return first.op == "number" and bool(first.args[0] < 0)


def _power(base: Node, k: int) -> Node:
    """Return a power of a generator as one would write it: exp(2 t), or a^(3/2)."""
    if k != 1 and base.op == "exp":
        return Node("exp", (tree.mul([tree.number(k), base.args[0]]),))
    if k != 1 and base.op == "pow" and base.args[1].op == "number":
        return tree.power(base.args[0], base.args[1].args[0] * k)
    return tree.power(base, k)


def _check_product(first: Terms, second: Terms) -> None:
    """Refuse a product that may have too many terms, by its pairs of terms and by its degrees."""
    pairs, monomials = len(first) * len(second), 1
    for a, b in zip(first.degrees(), second.degrees()):
        monomials *= a + b + 1
    if pairs > MAX_TERM_PRODUCTS or min(pairs, monomials) > 50 * MAX_TERMS:
        raise too_many_terms()


def common_multiple(ring: Ring, denominators: Iterable[Terms]) -> Terms:
    """Return the least common multiple; it is the object `ring.one` if they all are."""
    multiple = ring.one
    for denominator in denominators:
        if denominator is not ring.one and denominator != multiple:
            multiple = ring.times(multiple, denominator / multiple.gcd(denominator))
    return multiple


def common_divisor(ring: Ring, parts: Iterable[Terms]) -> Terms:
    """Return the greatest common divisor. Short parts go first, as they mostly make it 1."""
    divisor = ring.zero
    for part in sorted(parts, key=len):
        checkpoint()
        divisor = divisor.gcd(part)
        if divisor.is_one():
            break
    return divisor
