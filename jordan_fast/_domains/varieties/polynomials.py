"""Polynomials over Z in several variables, each seen as one in its *main* variable.

Variables go by number, and the main one is the first that occurs. Variable 0 is the x of
characteristic polynomials. Every division here is exact, so no fraction arises.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import reduce

from jordan_fast._domains.functions import resultants
from jordan_fast._domains.functions.factoring import factors_of_terms
from jordan_fast._domains.functions.ring import Terms
from jordan_fast._domains.varieties import plane
from jordan_fast._runtime.limits import MAX_TERM_PRODUCTS, MAX_TERMS, too_many_terms
from jordan_fast._runtime.time_limits import checkpoint, stoppable

Rows = list[list[Terms]]

_DENSE_FROM = 400  # pairs of terms, from which two polynomials in the plane are held densely


def degree(poly: Terms, variable: int) -> int:
    """Return the degree in one variable, which is -1 for zero."""
    return int(poly.degrees()[variable])


def variables_of(*polys: Terms) -> set[int]:
    return {k for poly in polys for k, power in enumerate(poly.degrees()) if power > 0}


def main_variable(poly: Terms) -> int:
    """Return the first variable that occurs; for a number, one past the last."""
    return min(variables_of(poly), default=poly.context().nvars())


def initial(poly: Terms, variable: int) -> Terms:
    """Return the coefficient of the highest power of a variable."""
    return poly // poly.context().gen(variable) ** degree(poly, variable)


def coefficients(poly: Terms, variable: int) -> list[Terms]:
    """Return the coefficients of 1, y, y^2, ..., for the variable y."""
    y, found = poly.context().gen(variable), []
    while poly:
        poly, constant = divmod(poly, y)
        found.append(constant)
    return found


def in_x(values: Sequence[Terms]) -> Terms:
    """Return the polynomial with these coefficients of 1, x, x^2, ..."""
    x = values[0].context().gen(0)
    return sum((value * x**k for k, value in enumerate(values) if value), x * 0)


def swapped(poly: Terms, variable: int) -> Terms:
    """Return the polynomial in which x and this variable have changed places."""
    variables = list(poly.context().gens())
    variables[0], variables[variable] = variables[variable], variables[0]
    return poly.compose(*variables)


def times(first: Terms, second: Terms) -> Terms:
    """Return a product, or raise LimitError if it is too long."""
    checkpoint()
    if len(first) * len(second) > MAX_TERM_PRODUCTS or len(product := first * second) > MAX_TERMS:
        raise too_many_terms()
    return product


def raised(poly: Terms, exponent: int) -> Terms:
    if len(poly) == 1:
        return poly**exponent
    result = poly**0
    for _ in range(exponent):
        result = times(result, poly)
    return result


def normalized(poly: Terms) -> Terms:
    """Return the multiple with coprime coefficients, of which the first is positive."""
    primitive = poly.primitive()[1]
    return -primitive if poly and primitive.leading_coefficient() < 0 else primitive


def distinct(polys: Iterable[Terms]) -> list[Terms]:
    """Return the nonzero polynomials, normalized, and each once. They cannot be hashed."""
    return list({str(poly): poly for poly in map(normalized, filter(None, polys))}.values())


def irreducible_factors(poly: Terms) -> list[Terms]:
    """Return the distinct factors over Q."""
    checkpoint()
    return [] if poly.is_constant() else [normalized(f) for f, _ in factors_of_terms(poly)]


def pseudo_division(poly: Terms, divisor: Terms, variable: int) -> tuple[Terms, Terms]:
    """Divide in the divisor's main variable, after a product with a power of its initial."""
    steps = max(degree(poly, variable) - degree(divisor, variable) + 1, 0)
    return divmod(times(poly, raised(initial(divisor, variable), steps)), divisor)


def subresultants(
    first: Terms, second: Terms, variable: int, modulus: Terms | None = None
) -> list[Terms]:
    """Return the polynomial of lower degree, and then each subresultant that has its full degree.

    Wherever the two keep their degrees, their gcd is the last of these whose initial is not zero.
    The variable is the main one of both. Lazard's rule bridges a gap in the degrees.

    `modulus` is the monic polynomial of a constant such as I, by which all are kept reduced.
    """
    if degree(first, variable) < degree(second, variable):
        first, second = second, first
    others = variables_of(first, second) - {variable}
    if len(others) == 1 and len(first) * len(second) >= _DENSE_FROM:
        return plane.subresultants(first, second, variable, *others)
    scale = raised(initial(second, variable), degree(first, variable) - degree(second, variable))
    remainder = pseudo_division(first, second, variable)[1]
    chain, remainder = [second], remainder % modulus if modulus else remainder
    while remainder:
        last, regular = chain[-1], remainder
        gap = degree(last, variable) - degree(remainder, variable)
        for _ in range(gap - 1):
            regular = _quotient(times(regular, initial(remainder, variable)), scale, modulus)
        chain.append(regular)
        if degree(remainder, variable) == 0:
            break
        divisor = times(raised(scale, gap), initial(last, variable))
        remainder = _quotient(pseudo_division(last, remainder, variable)[1], divisor, modulus)
        scale = initial(regular, variable)
    return chain


def _quotient(poly: Terms, divisor: Terms, modulus: Terms | None) -> Terms:
    """Divide exactly, or modulo a constant's monic polynomial, by way of the divisor's norm."""
    if modulus is None:
        return poly / divisor
    poly, divisor = poly % modulus, divisor % modulus
    multiplier = cofactor(divisor, modulus)
    return (times(poly, multiplier) % modulus) / (times(divisor, multiplier) % modulus)


def cofactor(poly: Terms, modulus: Terms) -> Terms:
    """Return a multiplier that rids a polynomial without x of the constant with this polynomial."""
    k, product = main_variable(modulus), poly * 0
    if not degree(poly, k):
        return product + 1
    if degree(modulus, k) == 2:  # the other conjugate
        return poly - poly.derivative(k) * modulus.derivative(k)
    # For its characteristic polynomial f, the polynomial times (f(x) - f(0)) / x is -f(0).
    _, *upper = coefficients(modulus.resultant(poly.context().gen(0) - poly, k), 0)
    for coefficient in reversed(upper):
        product = (times(product, poly) + coefficient) % modulus
    return product


def other_conjugates(poly: Terms, relation: Terms) -> Terms:
    """Return what `cofactor` does for a relation that need not be monic, but not reduced by it."""
    charpoly = resultant(relation, poly.context().gen(0) - poly, main_variable(relation))
    product = poly * 0
    for coefficient in reversed(coefficients(charpoly, 0)[1:]):
        product = times(product, poly) + coefficient
    return product


def resultant(first: Terms, second: Terms, variable: int) -> Terms:
    """Return the resultant, up to its sign. Both polynomials hold the variable."""
    if variable:
        return swapped(resultant(swapped(first, variable), swapped(second, variable), 0), variable)
    if len(variables_of(first, second)) > 2:  # python-flint's could not be stopped
        last = subresultants(first, second, 0)[-1]
        return last if degree(last, 0) == 0 else last * 0
    steps = [1, *strides(first, second)[1:]]
    return resultants.resultant(first.deflate(steps), second.deflate(steps)).inflate(steps)


def strides(*polys: Terms) -> list[int]:
    """Return the gcd of each variable's exponents. A gain, for one, mostly occurs only squared."""
    monomials = [monomial for poly in polys for monomial in poly.monoms()]
    return [math.gcd(*map(int, powers)) or 1 for powers in zip(*monomials, strict=True)]


def divides(divisor: Terms, poly: Terms) -> bool:
    """Tell whether a primitive polynomial divides another."""
    is_lower = all(a <= b for a, b in zip(divisor.degrees(), poly.degrees(), strict=True))
    return is_lower and not poly % divisor


def primitive_part(poly: Terms, variable: int) -> Terms:
    """Return the polynomial without its factors that do not hold the variable."""
    return normalized(poly / reduce(Terms.gcd, coefficients(poly, variable)))


def eliminated(rows: Rows) -> tuple[Terms, Rows]:
    """Return d and d X, where the rows are [K | R], K X = R, and d is det K up to its sign.

    This is Bareiss's elimination. K must be square and invertible.
    """
    n, rows = len(rows), [list(row) for row in rows]
    previous = rows[0][0] ** 0
    for k in range(n):
        best = min((i for i in range(k, n) if rows[i][k]), key=lambda i: len(rows[i][k]))
        rows[k], rows[best] = rows[best], rows[k]
        pivot, upper = rows[k][k], rows[k][k + 1 :]
        for row in stoppable(rows[k + 1 :]):
            row[k + 1 :] = [
                (times(pivot, a) - times(row[k], b)) / previous if a or (b and row[k]) else a
                for a, b in zip(row[k + 1 :], upper, strict=True)
            ]
        previous = pivot
    solution: Rows = [[] for _ in rows]
    for k in reversed(range(n)):
        for j, side in enumerate(rows[k][n:]):
            known = (times(rows[k][i], solution[i][j]) for i in range(k + 1, n) if rows[k][i])
            solution[k].append((times(previous, side) - sum(known, side * 0)) / rows[k][k])
    return previous, solution
