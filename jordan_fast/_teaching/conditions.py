"""Where a solution with parameters may fail, and the values of the parameters there.

A P = P J is an identity, so it holds wherever its entries are defined. What may fail is that they
are defined, that P is invertible, and that the eigenvalues differ.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from jordan_fast._domains.functions.elements import RationalFunction, as_function
from jordan_fast._domains.functions.factoring import factors_of_terms, terms_of
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.functions.generators import is_radical
from jordan_fast._domains.functions.resultants import discriminant, resultant
from jordan_fast._domains.functions.ring import Ring, Terms
from jordan_fast._domains.varieties.polynomials import coefficients, variables_of
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._linalg import gauss
from jordan_fast._linalg.arithmetic import monic
from jordan_fast._linalg.types import Matrix, Poly
from jordan_fast._runtime.time_limits import stoppable
from jordan_fast._teaching.blocks import Block
from jordan_fast._teaching.search import Factor


class Condition(NamedTuple):
    """A Condition is a formula that may vanish, as a polynomial in one parameter if it is one."""

    formula: RationalFunction
    parameter: Node | None = None
    polynomial: Poly | None = None


def meetings(field: FunctionField, factors: Sequence[Factor]) -> list[Condition]:
    """Return conditions of which one vanishes wherever two eigenvalues are equal."""
    ring = field.ring
    terms = [terms_of(ring, factor.poly) for factor in factors]
    found = [discriminant(f) for f in stoppable(terms) if f.degrees()[0] > 1]
    found += [resultant(f, g) for f, g in stoppable(combinations(terms, 2))]
    return _conditions(field, map(ring.reduced, found))


def failures(field: FunctionField, blocks: Sequence[Block]) -> list[Condition]:
    """Return conditions of which one vanishes wherever else P is undefined or singular.

    A vector at a root r is a polynomial in r. While the roots differ, the vectors at all of them
    span the same space as that polynomial's coefficients.
    """
    columns = [
        [search.field.coordinates(x)[root] if search.minimal else x for x in vector]
        for search, chain, _, root in blocks
        for vector in chain.vectors
    ]
    rows = [row for block in blocks if block.search.minimal is None for row in block.rows]
    bottoms = [as_function(x)._bottom for line in columns + rows for x in line]
    return _conditions(field, [as_function(gauss.determinant(columns))._top, *bottoms])


def poles(field: FunctionField, matrix: Matrix) -> list[Condition]:
    """Return the conditions at which an entry is not defined."""
    return _conditions(field, (as_function(entry)._bottom for entry in matrix.entries()))


def distinct(conditions: Iterable[Condition], known: Sequence[Condition] = ()) -> list[Condition]:
    found = list(known)
    for condition in conditions:
        if all(condition.formula != other.formula for other in found):
            found.append(condition)
    return found[len(known) :]


def _has_radicals(ring: Ring, variables: Iterable[int]) -> bool:
    """Tell whether one of the ring's variables is a root of a formula in the parameters."""
    generators = (ring.generators[k - 1] for k in variables)
    return any(is_radical(generator) and tree.names_in(generator) for generator in generators)


def _conditions(field: FunctionField, polynomials: Iterable[Terms]) -> list[Condition]:
    return distinct(own for terms in polynomials for own in _irreducible(field, terms))


def _irreducible(field: FunctionField, terms: Terms) -> Iterator[Condition]:
    ring = field.ring
    if _has_radicals(ring, variables_of(terms)):
        terms = ring.norm(terms)
    for factor, _ in [] if terms.is_constant() else factors_of_terms(terms):
        formula = RationalFunction(ring, factor)
        node = tree.node_of(formula)
        if not tree.names_in(node) or node.op == "exp":
            continue  # it is never zero
        choices = list(_in_each_parameter(ring, factor))
        if not choices:
            yield Condition(formula)
            continue
        parameter, own = min(
            choices, key=lambda c: (len(c[1]), not c[1][-1].is_constant(), len(c[1][-1]))
        )
        yield Condition(
            formula, parameter, monic(field.poly(RationalFunction(ring, c) for c in own))
        )
        # Solving divides by the leading coefficient, which may vanish along with all the others.
        if not any(c and c.is_constant() for c in own):
            yield from _irreducible(field, own[-1])


def _in_each_parameter(ring: Ring, terms: Terms) -> Iterator[tuple[Node, list[Terms]]]:
    """Yield each parameter in which this is a polynomial, with the coefficients."""
    generators = {k: ring.generators[k - 1] for k in sorted(variables_of(terms))}
    for k, generator in generators.items():
        mentions = sum(1 for other in generators.values() if tree.mentions(other, generator))
        if generator.op == "name" and mentions == 1:
            yield generator, coefficients(terms, k)
