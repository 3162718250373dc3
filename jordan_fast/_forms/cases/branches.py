"""How the eigenvalues leave their values at c = c0: the first term of each one's Puiseux series.

Each factor of the characteristic polynomial is expanded in t = c - c0, and Newton's polygon is
drawn at each of its roots for t = 0. Nothing is assumed of the perturbation. Conjugate roots share
one computation, in the field of one of them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from jordan_fast import InputError
from jordan_fast._domains.functions.factoring import terms_of
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.functions.generators import is_algebraic
from jordan_fast._domains.functions.ring import THETA, Ring, Terms
from jordan_fast._domains.numbers.number_field import NumberField
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._domains.varieties.polynomials import variables_of
from jordan_fast._domains.varieties.space import Space
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._forms.cases import newton
from jordan_fast._forms.cases.points import Point, value_at
from jordan_fast._linalg.arithmetic import monic
from jordan_fast._linalg.chains import Chain, by_factor
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._operators.operator import Operator
from jordan_fast._proof.branches import Departure, check_departure
from jordan_fast._proof.derived import must_hold
from jordan_fast._runtime.time_limits import begin_stage, checkpoint


class FirstTerm(NamedTuple):
    eigenvalue: Scalar
    exponent: Fraction | None
    coefficient: Scalar


def first_terms(
    matrix: Operator, proved_chains: Callable[[], Sequence[Chain]], value: Node
) -> list[FirstTerm]:
    """Return n branches, by their eigenvalues and then by their exponents."""
    field = matrix.field
    assert isinstance(field, FunctionField)
    if any(generator.op != "name" for generator in field.generators):
        raise InputError(
            "the splitting is found for quotients of polynomials with algebraic coefficients; "
            "make the root or the function itself the parameter"
        )
    if not is_algebraic(value):
        raise InputError("the splitting is found at an algebraic number; give such a value")
    ring, space, chains = field.ring, Space(field), proved_chains()
    begin_stage("special values")
    poles = [space.formula(pole)._top for pole in space.poles(matrix.written)]
    factors = [terms_of(ring, factor) for factor, _ in by_factor(chains)]
    used = {ring.generators[k - 1] for k in variables_of(*poles, *factors) if k}
    base, point = _field_of_the_value(ring, value, needs_constants=THETA in used)
    if not all(value_at(ring, pole, base, point) for pole in poles):
        raise InputError("the matrix is not defined at this value; multiply it by its denominator")
    groups: list[tuple[Poly, int, list[Departure]]] = []
    for factor, (_, numbers) in zip(factors, by_factor(chains), strict=True):
        columns = _expanded(ring, factor, base, point)
        copies = sum(chains[c].size for c in numbers)
        for piece, multiplicity in base.factor(monic(columns[0])):
            departures = [_departure(base, columns, piece, multiplicity)] * copies
            if same := [own for other, _, own in groups if other == piece]:
                same[0] += departures
            else:
                groups.append((piece, len(groups), departures))
    order = base.in_block_order([(piece, number) for piece, number, _ in groups])
    return [
        term for piece, number in order for term in _at_each_root(base, piece, groups[number][2])
    ]


def _field_of_the_value(ring: Ring, value: Node, needs_constants: bool) -> tuple[Field, Point]:
    """Return a field with the constants and the value, and the ring's generators in it."""
    (name,) = ring.parameters.values()
    constants = ring.constants if needs_constants else QQ
    theta = [constants.element([0, 1])] if needs_constants else []
    if value.op == "root":  # it may have any degree, as the points of a case do
        minpoly, index = value.args
        if len(QQ.factor(QQ.poly(minpoly))) == 1 and len(minpoly) > 2:
            wanted = NumberField(QQ, QQ.poly(minpoly), index).generator
            for factor, _ in constants.factor(constants.poly(minpoly)):
                for root, field in newton.roots_with_fields(constants, factor):
                    if wanted == root:
                        return field, dict(zip((name, THETA), (root, *theta), strict=False))
    field, numbers = QQ.compositum([value, *map(tree.node_of, theta)])
    return field, dict(zip((name, THETA), numbers, strict=False))


def _expanded(ring: Ring, terms: Terms, base: Field, point: Point) -> list[Poly]:
    """Return the coefficients of 1, t, t^2, ..., each a polynomial in x."""
    columns, j = list[Poly](), 0
    (name,) = ring.parameters.values()
    variable = 1 + ring.generators.index(name)
    while terms:
        values = [value_at(ring, c, base, point) for c in ring.coefficients(terms)]
        if columns or any(values):  # a false pole of the factor makes the first ones zero
            columns.append(base.poly([value * fmpq(1, math.factorial(j)) for value in values]))
        terms, j = terms.derivative(variable), j + 1
    return columns


def _departure(base: Field, columns: list[Poly], piece: Poly, multiplicity: int) -> Departure:
    """Return the proved departure from the first root of an irreducible factor at t = 0."""
    root, field = next(newton.roots_with_fields(base, piece))
    lowest, derivatives = newton.Series(), columns
    for i in range(multiplicity + 1):
        for j, derivative in enumerate(derivatives):
            checkpoint()
            if remainder := (derivative % piece).coeffs():
                value = field.element(remainder) if piece.degree() > 1 else remainder[0]
                lowest[i, Fraction(j)] = value * fmpq(1, math.factorial(i))
                break
        derivatives = [derivative.derivative() for derivative in derivatives]
    edges = [(exponent, field.factor(poly)) for exponent, poly in newton.edges(field, lowest)]
    claim = Departure(min(i for i, _ in lowest), edges)
    with must_hold():
        check_departure(field, columns, root, multiplicity, claim)
    return claim


def _at_each_root(base: Field, piece: Poly, departures: list[Departure]) -> Iterator[FirstTerm]:
    edges = sorted((edge for own in departures for edge in own.edges), key=lambda edge: edge[0])
    for root, field in newton.roots_with_fields(base, piece):
        for exponent, factors in edges:
            for factor, power in factors:
                checkpoint()
                own = field.poly([newton.conjugate_in(field, base, c) for c in factor.coeffs()])
                for coefficient in field.complex_roots(own, own.degree()):
                    yield from [FirstTerm(root, exponent, coefficient)] * power
        yield from [FirstTerm(root, None, fmpq(0))] * sum(own.constant for own in departures)
