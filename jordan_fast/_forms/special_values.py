"""At special values of its parameters, a matrix has other blocks than it has in general.

The general form holds wherever all of these are true, and each fails at the zeros of a polynomial:

    A and its factors are defined                   their denominators
    the roots of one factor differ                  its discriminant
    the roots of two factors differ                 their resultant
    the chains of a factor stay independent         a minor of their lowest levels

The irreducible factors of those polynomials are the *conditions*. Some may be harmless. For
[[a, 1], [0, 2]], the one condition is a - 2, and there the two blocks of size 1 join.

The package `cases` decides which of them change the blocks. Only where roots of formulas or
constants such as log(2) are beyond it, each value of the one parameter is tried here.
"""

from __future__ import annotations

import math
import random
from collections.abc import Mapping, Sequence
from itertools import combinations

from jordan_fast import InputError, LimitError
from jordan_fast._domains.functions.elements import Formula, RationalFunction, as_function
from jordan_fast._domains.functions.factoring import factors_of_terms, monic_of_terms, terms_of
from jordan_fast._domains.functions.field import in_one_field
from jordan_fast._domains.functions.generators import is_algebraic, is_radical
from jordan_fast._domains.functions.points import points
from jordan_fast._domains.functions.resultants import discriminant, resultant
from jordan_fast._domains.functions.ring import Ring, Terms
from jordan_fast._engine import driver
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._forms.cases.matrices import sizes_of
from jordan_fast._forms.cases.strata import Sizes
from jordan_fast._linalg.chains import Chain, by_factor
from jordan_fast._linalg.field import Factors, merged
from jordan_fast._linalg.subspaces import Echelon
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.choice import operator_of
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.parametric.base import ParametricOperator
from jordan_fast._operators.sparse.base import as_dense
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.errors import Reason, cell_name
from jordan_fast._runtime.limits import MAX_TERMS
from jordan_fast._runtime.time_limits import begin_stage, checkpoint, stoppable

_MEAN_MINORS = 4  # whose gcd is taken, where that is cheap


class Discriminant(Formula):
    """The discriminant of a polynomial in x, left unexpanded because it would be too long."""

    def __init__(self, ring: Ring, polynomial: Terms) -> None:
        coefficients = (ring.written(c, ring.one) for c in ring.coefficients(polynomial))
        self._tree = Node("discriminant", (Node("list", tuple(coefficients)), ring.variable))

    def _node(self, generator: Node | None = None) -> Node:
        return self._tree


# Putting values in


def substituted(matrix: Operator, values: Mapping[Node, Node]) -> Operator:
    """Return the matrix with values in place of some parameters, over the field that then suits.

    The values go into the entries as they were written, whose poles may have cancelled since.
    """
    if not values:
        return matrix
    n, trees = matrix.n, []
    for written in matrix.written:
        checkpoint()
        trees.append(tree.substituted(written, values))
    try:
        field, entries = in_one_field(trees, lambda k: cell_name(*divmod(k, n)))
    except InputError as error:
        raise failure_at_values(error, "the matrix") from None
    result = operator_of(field, field.matrix_as_written(n, entries, trees))
    result.labels = matrix.labels
    return result


def failure_at_values(error: InputError, subject: str) -> InputError:
    """Say that something is not defined at some values, unless only our own limits refuse it."""
    if isinstance(error, LimitError) or error._reason is Reason.SIMPLER_FORMULA:
        return error.at("at these values")
    return error.at(f"{subject} is not defined at these values")


def substituted_factors(
    matrix: Operator, factors: Sequence[Poly], values: Mapping[Node, Node]
) -> list[Poly]:
    """Return the irreducible factors that some polynomials have, once the values are put in.

    The matrix is the one that `substituted` gave for the same values.
    """
    if not values:
        return list(factors)
    field, parts = matrix.field, []
    for factor in factors:
        checkpoint()
        _, numbers = in_one_field(
            [tree.substituted(tree.node_of(c), values) for c in factor.coeffs()]
        )
        parts += field.factor(field.poly(field.express(numbers)))
    return [factor for factor, _ in merged(field, parts)]


# Finding the special values


class SpecialValues:
    """The conditions of one matrix with parameters, which are found on first use."""

    def __init__(self, matrix: Operator) -> None:
        dense = as_dense(matrix)
        assert isinstance(dense, ParametricOperator)
        self._matrix, self._field, self._ring = dense, dense.field, dense.field.ring

    def conditions(self) -> list[Formula]:
        """Return the distinct conditions, from the shortest. Long discriminants come last."""
        # Polynomials cannot be hashed, so their texts tell them apart.
        polynomials = {str(p): p for p in self.rank_conditions + self._meeting_conditions()}
        conditions: dict[str, Formula] = {}
        for polynomial in polynomials.values():
            checkpoint()
            for factor, _ in factors_of_terms(polynomial):
                condition = RationalFunction(self._ring, factor)
                if tree.names_in(tree.node_of(condition)):  # a constant is never zero
                    conditions[str(condition)] = condition
        texts = sorted(conditions, key=lambda text: (len(text), text))
        long = [Discriminant(self._ring, f) for f in self._factors if self._is_left_unexpanded(f)]
        return [*(conditions[text] for text in texts), *long]

    def cases_by_trial(self) -> list[tuple[RationalFunction, Sizes]]:
        """Return the values of the one parameter at which the block sizes differ, and the sizes."""
        field, general = self._field, sizes_of(self._chains)
        has_radicals = any(is_radical(g) and tree.names_in(g) for g in field.generators)
        factors = self._factors_in_the_parameter(self.rank_conditions + self._meeting_conditions())
        cases = []
        for factor, _ in merged(field, factors):
            checkpoint()
            # Conjugate values give the same sizes, unless a radical tells them apart.
            roots = self._roots(factor, factor.degree() if has_radicals else 1)
            outcomes = [self._sizes_at(root) or general for root in roots]
            if any(sizes != outcomes[0] for sizes in outcomes):
                for root, sizes in zip(roots, outcomes, strict=True):
                    if sizes != general:
                        cases.append((self._condition_of_one_root(root), sizes))
            elif outcomes[0] != general:
                condition = self._exchanged(terms_of(self._ring, factor))
                cases.append((RationalFunction(self._ring, condition), outcomes[0]))
        return cases

    # The polynomials

    @cached_property
    def _chains(self) -> Sequence[Chain]:
        chains = driver.generators(self._matrix)
        begin_stage("special values")
        return chains

    @cached_property
    def _factors(self) -> list[Terms]:
        return [terms_of(self._ring, factor) for factor, _ in by_factor(self._chains)]

    @cached_property
    def rank_conditions(self) -> list[Terms]:
        """Return the denominators, and a minor for each repeated factor."""
        groups = ([self._chains[c] for c in numbers] for _, numbers in by_factor(self._chains))
        minors = [self._minor(own) for own in groups if len(own) > 1 or own[0].size > 1]
        return self._denominators() + minors

    def _meeting_conditions(self) -> list[Terms]:
        """Return the factors' discriminants, but for the long ones, and their resultants.

        The cases get theirs from the proof on a locus, which cannot serve here: it needs free
        generators, with no roots or functions, and would expand every discriminant.
        """
        short = [f for f in self._factors if f.degrees()[0] > 1 and not self._is_left_unexpanded(f)]
        polynomials = [discriminant(f) for f in stoppable(short)]
        polynomials += [resultant(f, g) for f, g in stoppable(combinations(self._factors, 2))]
        return list(map(self._ring.reduced, polynomials))

    def _is_left_unexpanded(self, factor: Terms) -> bool:
        return len(self._field.parameters) > 1 and _has_a_long_discriminant(factor)

    def _denominators(self) -> list[Terms]:
        """Return the distinct denominators in A, in its factors, and in the field's generators."""
        coefficients = [c for chain in self._chains for c in chain.factor.coeffs()]
        denominators = {}
        for value in [*self._matrix.exact.entries(), *coefficients]:
            assert isinstance(value, RationalFunction)
            denominators[str(value._bottom)] = value._bottom
        return [*denominators.values(), *self._ring.scales.values()]

    def _minor(self, chains: list[Chain]) -> Terms:
        """Return a polynomial that is zero wherever these chains' lowest levels are dependent.

        Any full minor will do, but has other zeros too. In one variable, the gcd of a few minors
        is cheap, and drops most of those.
        """
        field, n = self._field, self._matrix.n
        rows = []
        for chain in chains:
            *_, (lowest_level, _) = self._matrix.levels(chain)
            rows += lowest_level
        # The columns with the fewest terms come first, and so are preferred as pivots.
        order = sorted(range(n), key=lambda j: sum(len(row[j]._top) for row in rows))
        has_one_variable = len(field.generators) == 1 and not self._ring.relations
        divisor, source = self._ring.zero, random.Random(0)
        for point in points(self._ring):
            # A minor that is nonzero at a point is nonzero.
            image = point.matrix([[row[j] for j in order] for row in rows], n)
            columns = [order[j] for j in Echelon.of(field, image).pivots]
            if len(columns) < len(rows):
                continue
            square = field.of_rows([[row[j] for j in columns] for row in rows], len(columns))
            divisor = divisor.gcd(square._determinant()._top)
            if not has_one_variable or divisor.is_constant() or source.randrange(_MEAN_MINORS) == 0:
                break
            source.shuffle(order)
        return divisor

    # Their zeros, for one parameter

    @property
    def _parameter(self) -> Node:
        return next(iter(self._ring.parameters.values()))

    def _exchanged(self, polynomial: Terms) -> Terms:
        """Return a polynomial with x and the parameter exchanged."""
        variables = list(self._ring.context.gens())  # x, and then the ring's generators
        k = 1 + self._ring.generators.index(self._parameter)
        variables[0], variables[k] = variables[k], variables[0]
        return polynomial.compose(*variables)

    def _factors_in_the_parameter(self, polynomials: list[Terms]) -> Factors:
        """Return the irreducible factors of these polynomials, with x for the parameter."""
        ring, factors = self._ring, []
        for polynomial in polynomials:
            checkpoint()
            # A resultant with its relation removes each radical that depends on the parameter.
            norm = polynomial
            for k, relation in ring.relations:
                if tree.names_in(ring.generators[k - 1]) and norm.degrees()[k] > 0:
                    norm = ring.reduced(relation.resultant(norm, k))
            in_x = self._exchanged(norm)
            if in_x.degrees()[0] > 0:
                factors += self._field.irreducible_factors(monic_of_terms(self._field, ring, in_x))
        return factors

    def _roots(self, factor: Poly, count: int) -> list[Node]:
        """Return the trees of the first `count` roots of an irreducible factor."""
        coefficients, constants = [tree.node_of(c) for c in factor.coeffs()], self._ring.constants
        if all(map(is_algebraic, coefficients)):
            _, numbers = in_one_field(coefficients)
            roots = constants.complex_roots(constants.poly(constants.express(numbers)), count)
        elif factor.degree() == 1:
            roots = [-factor[0]]
        else:
            extension = self._field.adjoin(factor)
            roots = [extension.conjugate(extension.generator, k) for k in range(count)]
        return [tree.node_of(root) for root in roots]

    def _sizes_at(self, value: Node) -> Sizes | None:
        """Return the block sizes at one value of the parameter; None if A is not defined there."""
        try:
            matrix = substituted(self._matrix, {self._parameter: value})
        except InputError as error:
            if error._reason is not Reason.POLE:
                raise
            return None
        return sizes_of(driver.structure(matrix))

    def _condition_of_one_root(self, root: Node) -> RationalFunction:
        difference = tree.difference(self._parameter, root)
        return as_function(in_one_field([difference])[1][0])


def _has_a_long_discriminant(polynomial: Terms) -> bool:
    """Tell whether the discriminant in x may have more terms than a formula is allowed."""
    degree, *parameter_degrees = map(int, polynomial.degrees())
    if degree <= 2:
        return False
    # Each of its terms is a product of so many of the polynomial's. That gives two bounds.
    factors = 2 * degree - 2
    by_degrees = math.prod(factors * other + 1 for other in parameter_degrees)
    by_choices = math.comb(len(polynomial) + factors, factors)
    return min(by_degrees, by_choices) > MAX_TERMS
