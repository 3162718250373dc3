"""The values of a case that is finitely many points, as exact numbers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from jordan_fast._domains.functions.elements import RationalFunction
from jordan_fast._domains.functions.field import in_one_field
from jordan_fast._domains.functions.ring import THETA, Ring, Terms
from jordan_fast._domains.numbers.algebraic import AlgebraicNumber, Enclosable, ball, is_real
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._domains.varieties.polynomials import coefficients, main_variable, variables_of
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._forms.cases.newton import conjugate_in, roots_with_fields
from jordan_fast._linalg.arithmetic import monic
from jordan_fast._linalg.field import CoordinateField, Field
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._runtime.time_limits import checkpoint

Point = dict[Node, Scalar]


def points_of(conditions: Sequence[RationalFunction]) -> list[Point]:
    """Return the zeros of triangular conditions, with the real ones first."""
    return sorted(each_point(conditions), key=lambda point: not all(map(_is_real, point.values())))


def each_point(conditions: Sequence[RationalFunction]) -> Iterator[Point]:
    """Yield the zeros. Each condition brings one more name, and is irreducible in it."""
    ring = conditions[0]._ring
    if all(g.op == "name" or g == THETA for g in ring.generators):
        used = {ring.generators[k - 1] for k in variables_of(*(c._top for c in conditions))}
        base = ring.constants if THETA in used else QQ
        return _conjugate_points(base, base, _monic_steps(ring, conditions, base), {})
    return _formula_points(ring, conditions, {})


def _in_next_name(
    ring: Ring, condition: RationalFunction, known: Point
) -> tuple[Node, list[Terms]]:
    (name,) = tree.names_in(condition._node()) - known.keys()
    return name, coefficients(condition._top, 1 + ring.generators.index(name))


def _monic_steps(
    ring: Ring, conditions: Sequence[RationalFunction], field: Field
) -> list[tuple[Node, Poly]]:
    """Return each name with its minimal polynomial, over the field of a root of those before.

    One root is adjoined after another, which needs no primitive element and has no limit.
    """
    steps, known = [], Point()
    theta = {THETA: ring.constants.element([0, 1])} if THETA in ring.generators else {}
    for condition in conditions:
        name, terms = _in_next_name(ring, condition, known)
        factor = monic(field.poly([value_at(ring, c, field, known | theta) for c in terms]))
        steps.append((name, factor))
        known[name], field = next(roots_with_fields(field, factor))
    return steps


def _conjugate_points(
    base: Field, field: Field, steps: list[tuple[Node, Poly]], known: Point
) -> Iterator[Point]:
    if not steps:
        yield known
        return
    name, factor = steps[0]
    own = field.poly([conjugate_in(field, base, c) for c in factor.coeffs()])
    for root, larger in roots_with_fields(field, own):
        checkpoint()
        yield from _conjugate_points(base, larger, steps[1:], known | {name: root})


def value_at(ring: Ring, terms: Terms, field: Field, values: Point) -> Scalar:
    """Return the value of a polynomial without x, for generators with values in a field."""
    checkpoint()
    if terms.is_constant():
        return field(sum(terms.coeffs()))
    k, total = main_variable(terms), field(0)
    for coefficient in reversed(coefficients(terms, k)):
        total *= field(values[ring.generators[k - 1]])
        total += value_at(ring, coefficient, field, values)
    return total


def _formula_points(
    ring: Ring, conditions: Sequence[RationalFunction], known: Point
) -> Iterator[Point]:
    """Find the zeros where constants such as pi occur."""
    if not conditions:
        yield known
        return
    name, terms = _in_next_name(ring, conditions[0], known)
    values = {key: tree.node_of(value) for key, value in known.items()}
    trees = [tree.substituted(ring.written(c, ring.one), values) for c in terms]
    field, numbers = in_one_field(trees)
    for factor, _ in field.factor(monic(field.poly(numbers))):
        if isinstance(field, CoordinateField):
            roots = field.complex_roots(factor, factor.degree())
        elif factor.degree() == 1:
            roots = [-factor[0]]
        else:
            extension = field.adjoin(factor)
            roots = [extension.conjugate(extension.generator, k) for k in range(factor.degree())]
        for root in roots:
            yield from _formula_points(ring, conditions[1:], known | {name: root})


def _is_real(value: Scalar) -> bool:
    if isinstance(value, Enclosable) and not isinstance(value, AlgebraicNumber):
        return bool(ball(value, 256).imag.contains(0))  # this only orders the points
    return is_real(value)
