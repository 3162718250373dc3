"""Split the common zeros of some polynomials into loci, by projecting and lifting.

Resultants remove the highest variable y, and the same method splits the zeros of what is left. Over
each locus found there, the polynomials in y have a gcd, and each of its factors gives a locus. That
accounts for every point at which the gcd keeps its form, and the others are lifted in their turn.

For a^2 + b^2 - 2 and a b - 1, the resultant in b is (a^2 - 1)^2. Over a - 1 the gcd is b - 1, and
over a + 1 it is b + 1.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count

from jordan_fast._domains.functions.ring import Terms
from jordan_fast._domains.trager import degree_sums
from jordan_fast._domains.varieties import polynomials as polys
from jordan_fast._domains.varieties.locus import Locus, maximal
from jordan_fast._domains.varieties.polynomials import degree, initial, main_variable
from jordan_fast._runtime.time_limits import checkpoint

_DEGREE_TESTS = 12  # samples at which the degrees of the factors are looked at


def cut(locus: Locus, equations: Sequence[Terms]) -> list[Locus]:
    """Return the components of the part of a locus where some polynomials all vanish."""
    equations = [poly for poly in equations if not locus.vanishes(poly)]
    if not equations:
        return [locus]
    if not locus.dimension:
        return []
    return _zeros(locus.whole, [*locus.equations, *map(locus.simplified, equations)])


def _zeros(whole: Locus, system: Sequence[Terms]) -> list[Locus]:
    """Return the components of the set of common zeros."""
    checkpoint()
    solved, system = whole.elimination.solved, _simplified(whole, system)
    if not system:
        return [whole]
    if any(main_variable(poly) > whole.elimination.parameters for poly in system):
        return []
    if (key := frozenset(map(str, system))) not in solved:
        # By Krull's theorem, each equation takes at most one dimension from a component.
        least = whole.dimension - len(system)
        loci = [locus for locus in _covering_loci(whole, system) if locus.dimension >= least]
        solved[key] = components = maximal(loci)
        for locus in components:
            if not locus.known:
                locus.known = system
                locus.siblings = [other for other in components if other is not locus]
    return list(solved[key])


def _covering_loci(whole: Locus, system: list[Terms]) -> list[Locus]:
    """Return loci whose union is the set of common zeros."""
    elimination = whole.elimination
    y = min(map(main_variable, system))
    system.sort(key=lambda poly: (degree(poly, y), len(poly)))
    for k, poly in enumerate(system):
        if (factors := elimination.factors(poly)) != [poly]:
            others = system[:k] + system[k + 1 :]
            return [locus for f in factors for locus in _zeros(whole, [f, *others])]
    lower = [poly for poly in system if not degree(poly, y)]
    first, *others = system[len(lower) :]
    if any(main_variable(poly) < elimination.parameters for poly in system):
        for resultant in (elimination.resultant(first, poly, y) for poly in others):
            # The norm is quick to factor. A gcd then picks this conjugate's part of each factor.
            is_last = main_variable(resultant) == elimination.parameters
            lower += [norm(whole, resultant), resultant] if is_last else [norm(whole, resultant)]
    found: list[Locus] = []
    bases, seen = _zeros(whole, lower), list[Locus]()
    while bases:
        base = bases.pop()
        if not any(base.dimension == other.dimension and base.lies_in(other) for other in seen):
            seen.append(base)
            above, exceptions = _lifted(base, [first, *others], y)
            found += above
            # The base is a cylinder along y and the variables above it.
            if max(base.free) > y:
                bases += [part for equations in exceptions for part in cut(base, equations)]
    return found


def _simplified(whole: Locus, system: Sequence[Terms]) -> list[Terms]:
    """Return shorter equations with the same zeros.

    One that gives a variable as a polynomial in lower ones removes it from all the others.
    """
    pending, kept = list(system), list[Terms]()
    while pending := sorted(polys.distinct(map(whole.reduced, pending)), key=_size):
        poly = pending.pop(0)
        y = main_variable(poly)
        if y > whole.elimination.parameters:
            return [poly]
        if any(polys.divides(other, poly) for other in kept):
            continue
        if degree(poly, y) == 1 and initial(poly, y).is_constant():
            pending += [other for other in kept if degree(other, y)]
            pending = [polys.pseudo_division(other, poly, y)[1] for other in pending]
            kept = [other for other in kept if not degree(other, y)]
        kept.append(poly)
    return _with_one_gcd_for_each_variable(kept)


def _size(poly: Terms) -> tuple[int, int]:
    return int(poly.total_degree()), len(poly)


def _with_one_gcd_for_each_variable(system: list[Terms]) -> list[Terms]:
    """Replace the polynomials that hold one and the same variable by their gcd."""
    alone: dict[int, Terms] = {}
    others = []
    for poly in system:
        if len(polys.variables_of(poly)) > 1:
            others.append(poly)
        else:
            k = main_variable(poly)
            alone[k] = poly.gcd(alone.get(k, poly))
    return [*alone.values(), *others]


def _lifted(base: Locus, system: list[Terms], y: int) -> tuple[list[Locus], list[list[Terms]]]:
    """Return the zeros over a base, and the equations of its parts that may have other zeros."""
    system = [base.trimmed(base.simplified(poly), y) for poly in system]
    system = sorted(filter(None, system), key=lambda poly: degree(poly, y))
    if not system:
        return [base], []
    divisor, *others = system
    if others:
        initials = [initial(divisor, y)]
        for poly in others:
            if degree(divisor, y):
                divisor = base.gcd(divisor, poly, y)
                initials += [initial(poly, y), initial(divisor, y)]
        exceptions = [[poly] for poly in polys.distinct(initials)]
    else:  # the zeros of one polynomial have no small component, so only whole lines are missed
        exceptions = [polys.coefficients(divisor, y)]
        is_rational = not polys.variables_of(divisor) & base.relations.keys()
        is_irreducible = base.elimination.factors(divisor) == [divisor] and degree(divisor, y)
        if is_rational and is_irreducible and base.relations == base.whole.relations:
            exceptions = []
    factors = [_shortened(base, factor, y) for factor in factors_on(base, divisor, y)]
    if max(base.free) > y:
        factors = [base.with_free_initial(factor, y) for factor in factors]
    return list(map(base.with_relation, factors)), exceptions


def _shortened(base: Locus, poly: Terms, y: int) -> Terms:
    """Return a short multiple of a trimmed polynomial in y, over the field of a locus."""
    poly = base.reduced(poly)
    has_free_coefficients = max(base.free, default=0) > y
    has_constant_initial = main_variable(initial(poly, y)) > base.elimination.parameters
    if has_free_coefficients or has_constant_initial:
        return base.with_rational_initial(poly, y)
    return poly


def factors_on(base: Locus, poly: Terms, y: int) -> list[Terms]:
    """Return the irreducible factors of a trimmed polynomial in y, over the field of a locus."""
    pieces = rational_factors_on(base, poly, y)
    return [factor for piece in pieces for factor in _split(base, piece, y)]


def rational_factors_on(base: Locus, poly: Terms, y: int) -> list[Terms]:
    """Return the factors over Q that hold y, of what a trimmed polynomial is on a locus."""
    if not degree(poly, y):
        return []
    poly = _shortened(base, poly, y)
    if degree(poly, y) == 1:
        return [polys.primitive_part(poly, y)]
    return [piece for piece in base.elimination.factors(poly) if degree(piece, y)]


def _split(base: Locus, poly: Terms, y: int) -> list[Terms]:
    """Factor a polynomial that is irreducible over Q, by Trager's method."""
    if degree(poly, y) == 1 or base.degree == 1 or _is_seen_to_be_irreducible(base, poly, y):
        return [poly]
    if polys.variables_of(poly) & base.relations.keys():
        repeated = base.gcd(poly, poly.derivative(y), y)
        if degree(repeated, y):
            repeated = _shortened(base, repeated, y)
            return factors_on(base, polys.pseudo_division(poly, repeated, y)[0], y)
    variables = poly.context().gens()
    algebraic = [variables[k] for k, r in base.relations.items() if degree(r, k) > 1]

    def shifted(terms: Terms, step: Terms) -> Terms:
        moved = terms.compose(*variables[:y], variables[y] + step, *variables[y + 1 :])
        return base.reduced(moved)

    for shift in count(1):
        step = sum((v * shift**k for k, v in enumerate(algebraic, 1)), poly * 0)
        product = norm(base, moved := shifted(poly, -step), powers=True)
        factors = [factor for factor in base.elimination.factors(product) if degree(factor, y)]
        if sum(degree(factor, y) for factor in factors) == degree(product, y):
            if len(factors) == 1:
                return [poly]
            if len(algebraic) > 1:  # a long factor would swell if it were shifted itself
                factors = list(map(base.with_relation(moved).reduced, factors))
            pieces = [base.gcd(poly, base.trimmed(shifted(f, step), y), y) for f in factors]
            return [polys.primitive_part(_shortened(base, piece, y), y) for piece in pieces]
    raise AssertionError("unreachable")


def _is_seen_to_be_irreducible(base: Locus, poly: Terms, y: int) -> bool:
    """Tell whether the degrees of the factors modulo a few primes leave none for a true factor."""
    n = degree(poly, y)
    is_rational = not polys.variables_of(poly) & base.relations.keys()
    # If it is rational, the norm of a factor is a power of the polynomial.
    possible = sum(1 << e for e in range(1, n) if not (is_rational and e * base.degree % n))
    for sample in base.first_samples(_DEGREE_TESTS):
        image = sample.poly(poly, y)
        if image.degree() == n and image.gcd(image.derivative()).degree() == 0:
            possible &= degree_sums([factor.degree() for factor, _ in image.factor()[1]])
            if not possible:
                return True
    return False


def norm(locus: Locus, poly: Terms, powers: bool = False) -> Terms:
    """Return the product of the conjugates, which holds no main variable of the locus.

    Without `powers`, conjugates that are plainly equal count once.
    """
    for k, relation in reversed(locus.relations.items()):
        if degree(poly, k) > 0:
            poly = polys.resultant(relation, poly, k)
        elif powers:
            poly = polys.raised(poly, degree(relation, k))
    return poly
