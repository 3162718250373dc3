"""Floating-point values of eigenvalues and of cases at real parameters, for pictures.

The eigenvalues are the roots of the exact factors, found in balls. Those of the rounded matrix
would be far off near an exceptional point, or along a non-Hermitian chain.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
from numpy.polynomial.polynomial import polygrid2d
from numpy.typing import NDArray

from jordan_fast._domains.functions.elements import RationalFunction
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.functions.ring import Ring, Terms
from jordan_fast._domains.varieties import polynomials as polys
from jordan_fast._domains.varieties.components import cut, norm
from jordan_fast._domains.varieties.space import Space
from jordan_fast._expressions import tree
from jordan_fast._expressions.balls import enclose, isolated_roots, to_complex
from jordan_fast._expressions.precise import acb, acb_mat, precision
from jordan_fast._expressions.roots import precisions
from jordan_fast._expressions.tree import Node
from jordan_fast._linalg.types import Poly
from jordan_fast._runtime.time_limits import stoppable

_BITS = 192
_DOUBLINGS = 5
_DOUBT = 2.0**-44  # of the sum of a polynomial's absolute terms, below which floats lose its sign


def _roots(coefficients: Iterable[acb], bits: int) -> list[acb] | None:
    with precision(bits):
        return isolated_roots(list(coefficients), bits)


def eigenvalues_along(factor: Poly, name: Node, values: Sequence[float]) -> NDArray[np.complex128]:
    """Return a row of roots for each value of the parameter; nan where they cannot be told."""
    coefficients, bits = [tree.node_of(c) for c in factor.coeffs()], _BITS + 8 * factor.degree()
    rows = np.full((len(values), factor.degree()), complex(math.nan, math.nan))
    for k, value in enumerate(stoppable(values)):
        for more in (bits << doubling for doubling in range(_DOUBLINGS)):
            if roots := _roots((enclose(c, {name: acb(value)}, more) for c in coefficients), more):
                gaps = [root - roots[0] for root in roots[1:]] or roots
                spread = max(gap.abs_upper() for gap in gaps)
                if all(root.rad() <= spread * 2.0**-53 for root in roots):
                    rows[k] = [to_complex(root) for root in roots]
                    bits = more  # the next value will need as much
                    break
    return rows


def real_points(conditions: Sequence[RationalFunction]) -> list[dict[Node, float]]:
    """Return the real zeros of triangular conditions."""
    ring, steps = conditions[0]._ring, list(_in_each_name(conditions))
    for bits in precisions(_BITS):
        points: list[dict[Node, acb]] = [{}]
        for name, coefficients in steps:
            roots = [_roots(_values(ring, coefficients, point, bits), bits) for point in points]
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


def _values(
    ring: Ring, polynomials: Iterable[Terms], point: Mapping[Node, acb], bits: int
) -> Iterator[acb]:
    """Yield the values of polynomials without x, at a point that has their names."""
    for terms in stoppable(polynomials):
        variables = {
            k: enclose(ring.written(ring.variables[k - 1], ring.one), point, bits)
            for k in polys.variables_of(terms)
        }
        products = (
            math.prod((z ** powers[k] for k, z in variables.items()), start=acb(c))
            for powers, c in terms.terms()
        )
        yield sum(products, acb(0))


def _in_each_name(conditions: Sequence[RationalFunction]) -> Iterator[tuple[Node, list[Terms]]]:
    known: set[Node] = set()
    for condition in conditions:
        ring, (name,) = condition._ring, tree.names_in(condition._node()) - known
        known.add(name)
        yield name, _in_name(ring, condition._top, name)


def _in_name(ring: Ring, terms: Terms, name: Node) -> list[Terms]:
    return polys.coefficients(terms, 1 + ring.generators.index(name))


def curve_coefficients(condition: RationalFunction) -> NDArray[np.complex128]:
    """Return the coefficient of a^i b^j at [i, j], for the two names, scaled to fit floats."""
    with precision(_BITS):
        return np.array([list(map(to_complex, row)) for row in _table(condition).tolist()], complex)


def _table(condition: RationalFunction) -> acb_mat:
    ring, (first, second) = condition._ring, condition._ring.parameters.values()
    rows = [_in_name(ring, row, second) for row in _in_name(ring, condition._top, first)]
    table = acb_mat(len(rows), max(map(len, rows)))
    scale = acb(max(map(abs, condition._top.coeffs())))
    for i, row in enumerate(rows):
        for j, terms in enumerate(row):
            table[i, j] = enclose(ring.written(terms, ring.one), {}, _BITS) / scale
    return table


def heights(
    condition: RationalFunction, across: NDArray[np.float64], up: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Return the real part of a curve's polynomial on a grid, with a row for each value across.

    Round a point of high order its terms cancel, so there it is summed in balls.
    """
    table = curve_coefficients(condition).real
    values = np.asarray(polygrid2d(across, up, table), np.float64)
    doubts = abs(values) < _DOUBT * polygrid2d(abs(across), abs(up), abs(table))
    rows, columns = np.flatnonzero(doubts.any(axis=1)), np.flatnonzero(doubts.any(axis=0))
    if rows.size:
        with precision(_BITS):
            left, right = (
                acb_mat([[acb(value) ** k for k in range(length)] for value in line.tolist()])
                for line, length in zip((across[rows], up[columns]), table.shape, strict=True)
            )
            sums, right = left * _table(condition), right.transpose()
            for i, row in zip(stoppable(rows), sums.tolist(), strict=True):
                values[i, columns] = [float(z.real) for z in (acb_mat([row]) * right).entries()]
    return values


def landmarks(
    field: FunctionField, condition: RationalFunction, is_real: bool
) -> list[dict[Node, float]]:
    """Return real points of a plane curve: each lone one, and one of every arc or oval.

    A lone point is singular, or lies on a conjugate curve. An arc's normal passes through the
    origin where it is nearest. That marks no point of a circle round the origin.
    """
    space = Space(field)
    curve, whole = space.inward(condition._top), space.whole
    product = math.prod(polys.irreducible_factors(norm(whole, curve)), start=curve**0)
    _, u, v, *_ = curve.context().gens()
    gradient = [product.derivative(1), product.derivative(2)]
    moment = u * gradient[1] - v * gradient[0]
    has_nearest_points = is_real and not polys.divides(curve, moment)
    loci = cut(whole, [curve, moment] if has_nearest_points else [curve, *gradient])
    points = (space.conditions(locus) for locus in loci if not locus.dimension)
    return [point for conditions in points for point in real_points(conditions)]
