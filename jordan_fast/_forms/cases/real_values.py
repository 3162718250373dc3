"""Floating-point values of eigenvalues and of cases at real parameters, for pictures.

The eigenvalues are the roots of the exact factors, found in balls. Those of the rounded matrix
would be far off near an exceptional point, or along a non-Hermitian chain.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from jordan_fast._domains.functions.elements import RationalFunction
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.functions.ring import Ring, Terms
from jordan_fast._domains.varieties import polynomials as polys
from jordan_fast._domains.varieties.components import cut, norm
from jordan_fast._domains.varieties.space import Space
from jordan_fast._expressions import tree
from jordan_fast._expressions.balls import enclose, to_complex
from jordan_fast._expressions.precise import acb, acb_poly, arb, precision
from jordan_fast._expressions.roots import precisions
from jordan_fast._expressions.tree import Node
from jordan_fast._linalg.types import Poly
from jordan_fast._runtime.time_limits import stoppable

_BITS = 192


def _roots(coefficients: Sequence[Node], values: Mapping[Node, acb], bits: int) -> list[acb] | None:
    """Return the roots, or None if at this precision two meet or a coefficient has a pole."""
    with precision(bits):
        balls = [enclose(c, values, bits) for c in coefficients]
        if not all(ball.is_finite() for ball in balls) or balls[-1].contains(0):
            return None
        try:
            return list(acb_poly(balls).roots(tol=arb(2) ** (-bits // 3), maxprec=bits))
        except ValueError:
            return None


def eigenvalues_along(factor: Poly, name: Node, values: Sequence[float]) -> NDArray[np.complex128]:
    """Return a row of roots for each value of the parameter; nan where they cannot be told."""
    coefficients = [tree.node_of(c) for c in factor.coeffs()]
    rows = np.full((len(values), factor.degree()), complex(math.nan, math.nan))
    for k, value in enumerate(stoppable(values)):
        if roots := _roots(coefficients, {name: acb(value)}, _BITS + 8 * factor.degree()):
            rows[k] = [to_complex(root) for root in roots]
    return rows


def real_points(conditions: Sequence[RationalFunction]) -> list[dict[Node, float]]:
    """Return the real zeros of triangular conditions."""
    for bits in precisions(_BITS):
        points: list[dict[Node, acb]] = [{}]
        for name, coefficients in _in_each_name(conditions):
            roots = [_roots(coefficients, point, bits) for point in points]
            if None in roots:
                break
            points = [
                point | {name: root}
                for point, own in zip(points, roots, strict=True)
                for root in own or ()
                if root.imag.contains(0)
            ]
        else:
            return [{name: float(z.real) for name, z in point.items()} for point in points]
    raise AssertionError("unreachable")


def _in_each_name(conditions: Sequence[RationalFunction]) -> Iterator[tuple[Node, list[Node]]]:
    known: set[Node] = set()
    for condition in conditions:
        ring, (name,) = condition._ring, tree.names_in(condition._node()) - known
        known.add(name)
        yield name, [ring.written(c, ring.one) for c in _in_name(ring, condition._top, name)]


def _in_name(ring: Ring, terms: Terms, name: Node) -> list[Terms]:
    return polys.coefficients(terms, 1 + ring.generators.index(name))


def curve_coefficients(condition: RationalFunction) -> NDArray[np.complex128]:
    """Return the coefficient of a^i b^j at [i, j], for the two names, scaled to fit floats."""
    ring, (first, second) = condition._ring, condition._ring.parameters.values()
    rows = [_in_name(ring, row, second) for row in _in_name(ring, condition._top, first)]
    table = np.zeros((len(rows), max(map(len, rows))), complex)
    with precision(_BITS):
        scale = acb(max(map(abs, condition._top.coeffs())))
        for i, row in enumerate(rows):
            for j, terms in enumerate(row):
                table[i, j] = to_complex(enclose(ring.written(terms, ring.one), {}, _BITS) / scale)
    return table


def singular_points(field: FunctionField, condition: RationalFunction) -> list[dict[Node, float]]:
    """Return the real points at which a plane curve is singular, or meets a conjugate curve.

    Every real point of it that lies on no real arc is among them.
    """
    space = Space(field)
    curve, whole = space.inward(condition._top), space.whole
    product = math.prod(polys.irreducible_factors(norm(whole, curve)), start=curve**0)
    loci = cut(whole, [curve, product.derivative(1), product.derivative(2)])
    return [point for locus in loci for point in real_points(space.conditions(locus))]
