"""At special values of its parameters, a matrix has other blocks than it has in general."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple, cast

from jordan_fast import InputError
from jordan_fast._domains.functions.elements import Formula, RationalFunction, Row
from jordan_fast._domains.functions.factoring import factors_of_terms, monic_of_terms, terms_of
from jordan_fast._domains.functions.field import FunctionField, in_one_field
from jordan_fast._domains.functions.generators import is_algebraic, is_radical
from jordan_fast._domains.functions.points import points
from jordan_fast._domains.functions.resultants import discriminant, resultant
from jordan_fast._domains.functions.ring import Ring, Terms
from jordan_fast._engine import driver
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._linalg.chains import Chain, by_factor
from jordan_fast._linalg.field import merged
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.choice import operator_of
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.parametric.base import ParametricOperator
from jordan_fast._operators.sparse.base import as_dense
from jordan_fast._runtime.errors import Reason, cell_name
from jordan_fast._runtime.limits import MAX_TERMS
from jordan_fast._runtime.time_limits import begin_stage

Sizes = list[list[int]]

_MINORS = 4  # of which, for one parameter, the common divisor is taken


class SpecialCase(NamedTuple):
    """At the roots of `condition`, the matrix has these block sizes, and not its general ones."""

    condition: Formula
    sizes: Sizes


class Discriminant(Formula):
    """A long discriminant is left unexpanded.

    SymPy evaluates it once its parameters have values.
    """

    def __init__(self, ring: Ring, polynomial: Terms) -> None:
        coefficients = (ring.written(c, ring.one) for c in ring.coefficients(polynomial))
        self._tree = Node("discriminant", (Node("list", tuple(coefficients)), ring.variable))

    def _node(self, generator: Node | None = None) -> Node:
        return self._tree


def _has_a_long_discriminant(polynomial: Terms) -> bool:
    """Tell whether a discriminant, a sum of products of 2 d - 2 coefficients, may have too many
    terms.
    """
    count, *degrees = map(int, polynomial.degrees())
    count = 2 * count - 2
    room = math.prod(count * degree + 1 for degree in degrees)
    return count > 2 and min(room, math.comb(len(polynomial) + count, count)) > MAX_TERMS


def sizes_of(chains: Sequence[Chain]) -> Sizes:
    groups = by_factor(chains)
    return sorted([chains[c].size for c in own] for f, own in groups for _ in range(f.degree()))


def substituted(matrix: Operator, values: Mapping[Node, Node]) -> Operator:
    if not values:
        return matrix
    n, nodes = matrix.n, matrix.written
    nodes = [tree.substituted(node, values) for node in nodes]
    try:
        field, entries = in_one_field(nodes, lambda k: cell_name(*divmod(k, n)))
    except InputError as error:
        raise error.at("the matrix is not defined at these values") from None
    result = operator_of(field, field.matrix_as_written(n, entries, nodes))
    result.labels = matrix.labels
    return result


def substituted_factors(
    matrix: Operator, factors: Sequence[Poly], values: Mapping[Node, Node]
) -> list[Poly]:
    """Return what some factors split into over the field of the substituted matrix."""
    if not values:
        return list(factors)
    field, found = matrix.field, []
    for factor in factors:
        nodes = [tree.substituted(tree.node_of(c), values) for c in factor.coeffs()]
        found += field.factor(field.poly(field.express(in_one_field(nodes)[1])))
    return [factor for factor, _ in merged(field, found)]


class SpecialValues:
    """The blocks hold where A is defined, eigenvalues differ, and chains stay independent."""

    def __init__(self, matrix: Operator) -> None:
        self._matrix = cast(ParametricOperator, as_dense(matrix))
        self._field, self._ring = self._matrix.field, self._matrix.field.ring
        self._chains = driver.generators(self._matrix)
        begin_stage("special values")
        self._simple: list[Terms] = []  # the discriminants of the factors that are not repeated
        self._unexpanded: list[Formula] = []
        self._others = list(self._poles())
        factors = []
        for factor, own in by_factor(self._chains):
            chains = [self._chains[c] for c in own]
            factors.append(whole := terms_of(self._ring, factor))
            is_repeated = len(chains) > 1 or chains[0].size > 1
            self._others += [self._minor(chains)] if is_repeated else []
            if len(self._field.parameters) > 1 and _has_a_long_discriminant(whole):
                self._unexpanded.append(Discriminant(self._ring, whole))
            elif factor.degree() > 1:
                found = self._ring.reduced(discriminant(whole))
                (self._others if is_repeated else self._simple).append(found)
        self._others += [self._ring.reduced(resultant(f, g)) for f, g in combinations(factors, 2)]

    def _poles(self) -> Iterator[Terms]:
        coefficients = (c for chain in self._chains for c in chain.factor.coeffs())
        values = cast(Row, [*self._matrix.exact.entries(), *coefficients])
        yield from {str(value._bottom): value._bottom for value in values}.values()
        yield from self._ring.scales.values()

    def _minor(self, chains: list[Chain]) -> Terms:
        """Return a minor that is zero wherever the lowest levels of these chains are dependent."""
        field, n = self._field, self._matrix.n
        rows = [row for chain in chains for row in list(self._matrix.levels(chain))[-1][0]]
        order = sorted(range(n), key=lambda j: sum(len(row[j]._top) for row in rows))
        in_one_variable = len(field.generators) == 1 and not self._ring.relations
        divisor, shuffler = self._ring.zero, random.Random(0)
        for point in points(self._ring):
            image, rank = point.matrix([[row[j] for j in order] for row in rows], n).rref()
            if rank < len(rows):
                continue
            columns = [order[next(j for j, x in enumerate(row) if x)] for row in image.tolist()]
            minor = field.of_rows([[row[j] for j in columns] for row in rows], rank)._determinant()
            divisor = divisor.gcd(minor._top)
            if not in_one_variable or divisor.is_constant() or shuffler.randrange(_MINORS) == 0:
                break
            shuffler.shuffle(order)
        return divisor

    def conditions(self) -> list[Formula]:
        found = {}
        for terms in {str(t): t for t in self._others + self._simple}.values():
            for factor, _ in factors_of_terms(terms):
                if tree.names_in((value := RationalFunction(self._ring, factor))._node()):
                    found[str(value)] = value
        return [
            found[text] for text in sorted(found, key=lambda text: (len(text), text))
        ] + self._unexpanded

    def cases(self) -> list[SpecialCase]:
        field, general, found = self._field, sizes_of(self._chains), []
        has_radicals = any(is_radical(g) and tree.names_in(g) for g in field.generators)
        simple, others = (self._in_the_parameter(part) for part in (self._simple, self._others))
        for factor, power in merged(field, simple + [(f, 2) for f, _ in others]):
            if power == 1 and not (has_radicals or field.opaque_generators):
                # A discriminant has a simple zero only where two roots meet in one block.
                sizes = sorted([*general[2:], [2]])
                found.append(self._case(factor, sizes))
                continue
            roots = self._roots(factor, factor.degree() if has_radicals else 1)
            outcomes = [self._sizes_at(root) or general for root in roots]
            if all(sizes == outcomes[0] for sizes in outcomes):
                found += [self._case(factor, outcomes[0])] * (outcomes[0] != general)
            else:
                pairs = zip(roots, outcomes, strict=True)
                found += [self._case_at(root, sizes) for root, sizes in pairs if sizes != general]
        return found

    @property
    def _parameter(self) -> Node:
        return next(iter(self._ring.parameters.values()))

    def _exchanged(self, terms: Terms) -> Terms:
        """Exchange x and the parameter in a polynomial."""
        variables, k = list(self._ring.context.gens()), self._ring.generators.index(self._parameter)
        variables[0], variables[k + 1] = variables[k + 1], variables[0]
        return terms.compose(*variables)

    def _in_the_parameter(self, conditions: list[Terms]) -> list[tuple[Poly, int]]:
        ring, found = self._ring, []
        for terms in conditions:
            for k, relation in ring.relations:
                if tree.names_in(ring.generators[k - 1]) and terms.degrees()[k] > 0:
                    terms = ring.reduced(relation.resultant(terms, k))
            if (terms := self._exchanged(terms)).degrees()[0] > 0:
                found += self._field.irreducible_factors(monic_of_terms(self._field, ring, terms))
        return found

    def _roots(self, factor: Poly, count: int) -> list[Node]:
        nodes, constants = [tree.node_of(c) for c in factor.coeffs()], self._ring.constants
        if all(map(is_algebraic, nodes)):
            own = constants.poly(constants.express(in_one_field(nodes)[1]))
            return [tree.node_of(root) for root in constants.complex_roots(own, count)]
        if factor.degree() == 1:
            return [tree.node_of(-factor[0])]
        field = self._field.adjoin(factor)
        return [tree.node_of(field.conjugate(field.generator, k)) for k in range(count)]

    def _sizes_at(self, value: Node) -> Sizes | None:
        """Return the block sizes at one value, or None where A is not defined."""
        try:
            matrix = substituted(self._matrix, {self._parameter: value})
        except InputError as error:
            if error._reason is not Reason.POLE:
                raise
            return None
        return sizes_of(driver.structure(matrix))

    def _case(self, factor: Poly, sizes: Sizes) -> SpecialCase:
        condition = RationalFunction(self._ring, self._exchanged(terms_of(self._ring, factor)))
        return SpecialCase(condition, sizes)

    def _case_at(self, root: Node, sizes: Sizes) -> SpecialCase:
        difference = tree.add([self._parameter, tree.mul([tree.number(-1), root])])
        condition = cast(Formula, in_one_field([difference])[1][0])
        return SpecialCase(condition, sizes)


def why_no_cases(field: FunctionField) -> str | None:
    if len(field.parameters) > 1:
        return (
            f"the cases are found for one parameter, and there are {len(field.parameters)}; "
            "give the others values with at(), or see conditions"
        )
    if any(g.op != "name" and tree.names_in(g) and not is_radical(g) for g in field.generators):
        return (
            "the parameter stands inside a function, so its special values are not the roots of "
            "polynomials; see conditions"
        )
    return None
