"""Where a solution with parameters may fail, and the values of the parameters there.

A P = P J is an identity, so it holds wherever its entries are defined. So an answer fails just
where one of its formulas divides by zero, or P is singular. Eigenvalues that meet do it no harm.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple, cast

from jordan_fast import InputError
from jordan_fast._domains.functions.confirmation import is_surely_nonzero
from jordan_fast._domains.functions.elements import RationalFunction, as_function
from jordan_fast._domains.functions.factoring import factors_of_terms, terms_of
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.functions.generators import is_radical
from jordan_fast._domains.functions.resultants import discriminant
from jordan_fast._domains.functions.ring import Ring, Terms
from jordan_fast._domains.varieties.polynomials import coefficients, variables_of
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._linalg import gauss
from jordan_fast._linalg.arithmetic import monic
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._runtime.time_limits import stoppable
from jordan_fast._teaching.blocks import Block
from jordan_fast._teaching.surds import parts_of
from jordan_fast._teaching.work import Work


class Condition(NamedTuple):
    """A Condition is a formula that may vanish, as a polynomial in one parameter if it is one."""

    formula: RationalFunction
    parameter: Node | None = None
    polynomial: Poly | None = None


def failures(
    field: FunctionField, blocks: Sequence[Block], others: Iterable[tuple[Work, Scalar]]
) -> list[RationalFunction]:
    """Return formulas of which one vanishes just where P is singular, or a value is undefined.

    The values are the entries of P and J, and any others. A vector at a root r is a polynomial in
    r. So det P is the determinant of those polynomials' coefficients, times the square root of a
    discriminant for each such vector.
    """
    ring, columns, values = field.ring, [], list(others)
    discriminants, in_square = [], []
    for search, chain, _, root in blocks:
        work = cast(Work, search)
        for vector in chain.vectors:
            columns.append([work.field.coordinates(x)[root] if work.minimal else x for x in vector])
            values += [(work, x) for x in (*vector, chain.owner.value) if not root]
        if work.minimal and not root:
            own = ring.reduced(discriminant(terms_of(ring, work.minimal.poly)))
            if work.root_names:
                discriminants.append(own)
            else:  # a formula for the root may cancel the coefficients' denominators
                in_square.append(RationalFunction(ring, own) ** len(chain.vectors))
    determinant = as_function(gauss.determinant(columns))
    if in_square:
        determinant = math.prod(in_square, start=determinant * determinant)
    bottoms = (bottom for own in values for bottom in _denominators(field, *own))
    found: list[RationalFunction] = []
    for terms in stoppable([*discriminants, determinant._top, *bottoms]):
        found += [own for own in _exact_factors(field, terms) if own not in found]
    return sorted(found, key=lambda formula: (len(str(formula)), str(formula)))


def _denominators(field: FunctionField, work: Work, value: Scalar) -> list[Terms]:
    """Return what a value is divided by, as it is written."""
    if work.minimal is None:
        return [as_function(value)._bottom]
    if not work.root_names:
        powers = (part.args for part in parts_of(tree.shown(value)) if part.op == "pow")
        bases = [base for base, power in powers if power.op == "number" and power.args[0] < 0]
        with suppress(InputError):
            return [as_function(field.evaluate(base))._top for base in bases]
    return [as_function(x)._bottom for x in work.field.coordinates(value)]


def _exact_factors(field: FunctionField, terms: Terms) -> Iterator[RationalFunction]:
    """Yield factors with the same zeros, without those that plainly have none."""
    ring = field.ring
    for factor, _ in [] if terms.is_constant() else factors_of_terms(terms):
        formula = RationalFunction(ring, factor)
        if not _has_radicals(ring, variables_of(factor)):
            yield from [formula] if any(_irreducible(field, factor)) else []
        elif len(factor) == 1:  # a radical vanishes with its radicand
            yield from _exact_factors(field, ring.norm(factor))
        elif zeros_of(field, [formula]):
            yield formula


def zeros_of(field: FunctionField, formulas: Iterable[RationalFunction]) -> list[Condition]:
    """Return conditions to solve, of which one vanishes wherever one of these formulas does."""
    return distinct(
        condition
        for formula in formulas
        for condition in _irreducible(field, formula._top)
        if not _is_spurious(condition, formula)
    )


def _is_spurious(condition: Condition, formula: RationalFunction) -> bool:
    """Tell whether a condition came only from squaring, as a = 1 does from sqrt(a) + 1 = 0."""
    _, parameter, polynomial = condition
    if parameter is None or polynomial is None or polynomial.degree() != 1:
        return False
    with suppress(InputError):
        value = tree.substituted(tree.node_of(formula), {parameter: tree.node_of(-polynomial[0])})
        return not tree.names_in(value) and is_surely_nonzero(value)
    return False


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
