"""The start of a solution finds the eigenvalues, and names those that lie outside the field."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import attrgetter

from flint import fmpq

from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._expressions import tree
from jordan_fast._linalg.types import Poly
from jordan_fast._results.output.document import Math, Sentence
from jordan_fast._teaching.determinant import product, show_determinant
from jordan_fast._teaching.notation import (
    IDENTITY,
    MINUS_ONE,
    ONE,
    A,
    applying,
    beside,
    bracketed,
    combined,
    equation,
    leaf,
    listing,
    negated,
    raised,
    written,
)
from jordan_fast._teaching.search import Factor
from jordan_fast._teaching.surds import square_root
from jordan_fast._teaching.work import Work


def factored(work: Work, factors: Sequence[Factor], exponent: Callable[[Factor], int]) -> Math:
    """Write the product of the factors, each to some power."""
    if len(factors) == 1 and exponent(factors[0]) == 1:
        return written(work.polynomial(factors[0].poly))
    powers = [
        raised(
            work.linear_factor(-f.poly[0])
            if f.poly.degree() == 1
            else bracketed(written(work.polynomial(f.poly))),
            exponent(f),
        )
        for f in factors
    ]
    return beside(*sorted(powers, key=lambda power: power.text.startswith("(")))


def show_eigenvalues(base: Work, factors: Sequence[Factor], roots: Sequence[Work]) -> None:
    """Show the characteristic polynomial and its roots. `base` works in the field of A."""
    page = base.page
    page.begin("eigenvalues", "The eigenvalues")
    page.say("They are the roots of the characteristic polynomial.")
    shifted = combined([(ONE, beside(base.x, IDENTITY)), (MINUS_ONE, A)])
    name = applying("det", bracketed(shifted))
    poly = base.field.product_of_powers((f.poly, f.multiplicity) for f in factors)
    found = show_determinant(base, name, poly)
    so_far, final = product(base, found), factored(base, factors, attrgetter("multiplicity"))
    if not page.is_full or found[1:] or base.n == 1:
        _say_how_to_factor(base, found[-1], factors)
        page.show(name, so_far, final)
    elif final.text != so_far.text:  # the expansion has just shown the polynomial
        _say_how_to_factor(base, poly, factors)
        page.show(name, final)
    for factor in factors:
        if factor.poly.degree() == 1:
            page.say(
                f"The eigenvalue {{}} has algebraic multiplicity {factor.multiplicity}.",
                base.write(-factor.poly[0]),
            )
    for work in roots:
        page.add(*_introduce_roots(base, work))


def _say_how_to_factor(base: Work, rest: Poly, factors: Sequence[Factor]) -> None:
    """Say how to find the roots of what the determinant has left unfactored."""
    if not base.page.is_full or rest.degree() < 3:
        return
    own = [f for f in factors if (rest % f.poly).degree() < 0]
    if any(f.poly.degree() == 1 for f in own):
        _say_how_to_find_roots(base, rest)
    if sum(f.multiplicity for f in own if f.poly.degree() > 1) > 1:
        base.page.say(
            "To split a part that has no linear factor, write it as a product of two polynomials "
            "with unknown coefficients, multiply out, and compare coefficients."
        )


def _say_how_to_find_roots(base: Work, rest: Poly) -> None:
    if base.field.characteristic:
        base.page.say("Try the elements of the field as roots, and divide out each that is one.")
    elif base.field is QQ:
        candidates = (
            "is a whole number that divides its lowest term's coefficient"
            if all(QQ(c).q == 1 for c in rest.coeffs())
            else "has a numerator that divides the lowest coefficient, and a denominator that "
            "divides the highest, once the fractions are cleared"
        )
        base.page.say(
            f"Any rational root of {{}} other than 0 {candidates}. So try those numbers, and "
            "divide out each that is a root.",
            written(base.polynomial(rest)),
        )


def naming_of_roots(base: Work, work: Work) -> list[Sentence]:
    """Return the sentence that says what the names of some roots mean, if they have names."""
    if not work.root_names or work.minimal is None:
        return []
    names, poly = work.root_names, written(base.polynomial(work.minimal.poly))
    verb = "are the roots" if names[1:] else "is a root"
    return [Sentence(f"Here {listing(len(names))} {verb} of {{}}.", [*names, poly])]


def _introduce_roots(base: Work, work: Work) -> list[Sentence]:
    assert work.minimal is not None
    factor, value = work.minimal, work.eigenvalues[0].value
    poly, degree = written(base.polynomial(factor.poly)), factor.poly.degree()
    values = [work.write(value, root) for root in work.roots]
    each = f"Each has algebraic multiplicity {factor.multiplicity}."
    if not work.root_names:
        return [
            Sentence(
                f"By the quadratic formula, {{}} has the roots {{}} and {{}}. {each}",
                [poly, *values],
            )
        ]
    rule = equation(written(tree.power(leaf(values[0]), degree)), work.write(value**degree))
    if degree == 2:
        total = base.write(-factor.poly[1])
        roots = "Call one of its roots {}. The two add up to {}, so the other is {}."
        formulas = [values[0], total, values[1]]
    else:
        roots, formulas = f"Call its roots {listing(degree)}.", values
    return [
        Sentence(
            f"The factor {{}} is irreducible. {roots} {each} Simplify products by the rule {{}}.",
            [poly, *formulas, rule],
        ),
        *_by_squares(base, factor.poly),
    ]


def _by_squares(base: Work, poly: Poly) -> list[Sentence]:
    """Solve x^4 + b x^2 + c as a quadratic in x^2. Say nothing of any other polynomial."""
    if poly.degree() != 4 or poly[1] != 0 or poly[3] != 0 or base.field.characteristic:
        return []
    middle = -poly[2] / 2
    square = middle * middle - poly[0]
    radical = (
        square_root(square)
        if isinstance(square, fmpq)
        else tree.power(base.tree(square), tree.HALF)
    )
    values = [written(tree.add([base.tree(middle), own])) for own in (radical, negated(radical))]
    template = "It is a quadratic in {}, so its roots are the square roots of {} and of {}."
    return [Sentence(template, [raised(base.x, 2), *values])]


def show_conjugates(work: Work) -> None:
    """Show the chains of the other roots of a factor."""
    page, value = work.page, work.eigenvalues[0].value
    others = [work.write(value, root) for root in work.roots[1:]]
    noun = "eigenvalues" if others[1:] else "eigenvalue"
    page.begin("conjugates", f"The {noun} {listing(len(others))}", *others)
    page.say(
        f"No new work is needed. Put {'each of them' if others[1:] else 'it'} in the place of its "
        "conjugate {}. That keeps sums and products, and leaves {} as it is. So it turns a chain "
        "into a chain, and the blocks have the same sizes.",
        work.write(value),
        A,
    )
    for root in work.roots[1:]:
        for chain in work.chains:
            for name, vector in zip(work.names(chain, root), chain.vectors, strict=True):
                page.show(name, work.vector(vector, root))
