"""Steps A.1 to A.5 and C.1 find the longest chains, from matrix-vector products alone."""

from __future__ import annotations

from collections.abc import Iterator

from jordan_fast._domains.content import content_of
from jordan_fast._expressions import tree
from jordan_fast._results.output.document import Math
from jordan_fast._teaching.algebra import GrowingLU, Vector, applied, divided, is_zero
from jordan_fast._teaching.chains import eigenvectors, show_descent
from jordan_fast._teaching.notation import (
    INVERSE,
    ZERO,
    beside,
    combined,
    listing,
    raised,
    sum_of,
    written,
)
from jordan_fast._teaching.rows import Named, show_independence
from jordan_fast._teaching.saving import save_chain, taking_out
from jordan_fast._teaching.search import Eigenvalue, Factor, Start
from jordan_fast._teaching.steps import Page
from jordan_fast._teaching.work import Work

_ROWS_TO_CHOOSE = 6  # up to which every start is tried in silence, for a matrix with parameters


def plan(page: Page, shift: Math) -> None:
    page.say(
        "Steps A.1 to A.4 find a longest chain for each eigenvalue, with no equations to solve: "
        "take a vector, remove what belongs to the other eigenvalues, and multiply by {} until "
        "zero comes. Step A.5 counts what is missing. If need be, Step C.1 tries for more chains "
        "of the same length, and Steps B.1 to B.4 find the rest, and {}.",
        shift,
        INVERSE,
    )


def longest_chains(work: Work, given: Vector | None) -> None:
    unused = [(eigenvalue, _starts(work, eigenvalue, given)) for eigenvalue in work.eigenvalues]
    for eigenvalue, starts in unused:
        _first_chain(work, eigenvalue, starts)
    _count(work)
    for eigenvalue, starts in unused:
        while work.missing(eigenvalue) >= eigenvalue.longest and (start := next(starts, None)):
            if not _further_chain(work, eigenvalue, start):
                break


def _starts(work: Work, eigenvalue: Eigenvalue, given: Vector | None) -> Iterator[Start]:
    """Return the start vectors in the order in which they are tried.

    A parameter in a chain's eigenvector may vanish, and then P fails where J does not. So those
    starts come first that leave least of them there. A multiple of I gets the unit vectors.
    """
    starts = list(work.starts(given))
    if given is None and eigenvalue.multiplicity == work.n > 1 == eigenvalue.longest:
        return iter(start for start in starts if start.vector in work.units)
    if given or not work.field.parameters or work.n > _ROWS_TO_CHOOSE or eigenvalue.longest == 1:
        return iter(starts)

    def cost(start: Start) -> tuple[bool, int]:
        chain = work.chain_from(eigenvalue, work.stripped(eigenvalue, start.vector))
        if len(chain) < eigenvalue.longest:
            return True, 0
        entries = divided(chain[0], work.best_divisor(chain))
        return False, sum(work.length(x) for x in entries if tree.names_in(tree.node_of(x)))

    return iter(sorted(starts, key=cost))


def _first_chain(work: Work, eigenvalue: Eigenvalue, starts: Iterator[Start]) -> None:
    page, value = work.page, work.write(eigenvalue.value)
    page.begin("eigenvalue", "The eigenvalue {}", value)
    count = eigenvalue.multiplicity
    needs = (
        f"its chains have {count} vectors in all" if count > 1 else "it needs just one eigenvector"
    )
    page.say(f"Its algebraic multiplicity is {count}, so {needs}.")
    for start in starts:
        page.begin("A.1", "Choose a start vector for {}", value, level=2)
        page.explain(
            "Every vector is a sum of parts, one in each generalized eigenspace. For almost any "
            "vector, each part is the top of a longest chain. So choose one that is easy to "
            "multiply."
        )
        first = _show_start(work, start)
        if work.to_strip(eigenvalue):
            page.begin("A.2", "Keep only the part that belongs to {}", value, level=2)
        chain, names = _stripped_chain(work, eigenvalue, first)
        if not chain:
            page.say(
                "Nothing is left: {} has no part that belongs to {}. Start again.",
                first.name,
                value,
            )
            continue
        page.begin("A.3", "Multiply down to an eigenvector for {}", value, level=2)
        page.explain(
            "Some power of {} takes this vector to zero. The products before that are a chain, and "
            "the last of them is an eigenvector.",
            work.minus(eigenvalue.value),
        )
        _show_chain(work, eigenvalue, chain, names)
        if _judge_length(work, eigenvalue, len(chain)):
            page.begin("A.4", "Save the chain for {}", value, level=2)
            save_chain(work, eigenvalue, chain, names)
            return


def _show_start(work: Work, start: Start) -> Named:
    if start.number not in work.page.start_names:
        work.page.start_names[start.number] = work.page.name("w s")
    name = work.page.start_names[start.number]
    work.page.say(f"Start from {start.description}.")
    work.page.show(name, work.vector(start.vector))
    return Named(name, start.vector)


def _stripped_chain(
    work: Work, eigenvalue: Eigenvalue, start: Named
) -> tuple[list[Vector], list[Math]]:
    """Show the other eigenvalues' parts being removed. Return the chain of the rest, with names."""
    page, last, others = work.page, start, work.to_strip(eigenvalue)
    if others:
        page.explain(
            "Each factor of the characteristic polynomial, to its power and with {} for {}, takes "
            "its own generalized eigenspace to zero, by the Cayley-Hamilton theorem. It is "
            "invertible on the others, so their parts keep the lengths of their chains.",
            Math("A", "A"),
            work.x,
        )
    else:
        page.say("There is no other eigenvalue, so Step A.2 has nothing to remove.")
    for factor, exponent in others:
        last = _strip(work, factor, exponent, last)
        if is_zero(last.vector):
            return [], []
    divisor = work.field(content_of(last.vector) if work.simplifies else 1)
    divisor = work.field(1) if divisor == -1 else divisor
    chain = work.chain_from(eigenvalue, divided(last.vector, divisor))
    names = page.chain_names(len(chain))[::-1]
    if divisor == 1:
        page.say("Take this as the top of a chain.")
    else:
        template, formula = taking_out(work, divisor)
        page.say(f"{template} That gives the top of a chain.", formula)
    page.show(names[-1], combined([(work.tree(1 / divisor), last.name)]), work.vector(chain[-1]))
    return chain, names


def _strip(work: Work, factor: Factor, exponent: int, last: Named) -> Named:
    page, poly, shift = work.page, factor.poly, work.of_matrix(factor.poly)
    if poly.degree() == 1:
        owner, formula = "the part that belongs to {}", work.write(-poly[0])
    else:
        owner, formula = "the parts that belong to the roots of {}", written(work.polynomial(poly))
    if work.minimal and factor.number == work.minimal.number and poly.degree() > 1:
        page.say(
            "Dividing {} by {} leaves {}, which has its other roots.",
            written(work.polynomial(work.field.poly(work.minimal.poly.coeffs()))),
            work.linear_factor(work.eigenvalues[0].value),
            formula,
        )
    how = ", one product at a time" if exponent > 1 else ""
    reason = (
        f" The exponent need not be {factor.multiplicity}, since the longest chain there has "
        f"length {exponent}."
    )
    page.say(
        f"To remove {owner}, multiply by {{}}{how}."
        + (reason if exponent < factor.multiplicity else ""),
        formula,
        raised(shift, exponent),
    )
    for _ in range(exponent):
        image = Named(page.name("w s"), applied(work.columns, poly, last.vector))
        page.show(image.name, beside(shift, last.name), work.vector(image.vector))
        last = image
        if is_zero(last.vector):
            break
    return last


def _show_chain(work: Work, eigenvalue: Eigenvalue, chain: list[Vector], names: list[Math]) -> None:
    show_descent(work, eigenvalue, chain, names)
    work.page.show(beside(work.minus(eigenvalue.value), names[0]), written(ZERO))


def _judge_length(work: Work, eigenvalue: Eigenvalue, length: int) -> bool:
    if length == eigenvalue.multiplicity:
        verdict = ", the whole multiplicity."
    elif length == eigenvalue.longest:
        verdict = (
            ". No other start gives a longer one, so keep it. The finished basis will confirm that."
        )
    else:
        verdict = (
            ". A start can be unlucky, so try others before you keep a chain that is shorter than "
            "the multiplicity. Here one of them gives a longer chain, so drop this one."
        )
    work.page.say(f"The chain has length {length}{verdict}")
    return length == eigenvalue.longest


def _count(work: Work) -> None:
    page = work.page
    if not any(map(work.missing, work.eigenvalues)):
        if work.eigenvalues[1:] or work.minimal is None:
            values = [work.write(eigenvalue.value) for eigenvalue in work.eigenvalues]
            page.begin("A.5", "Count the vectors")
            page.say(
                f"No vector is missing for {listing(len(values))}, so there is no need of Steps "
                "C.1 and B.1 to B.4.",
                *values,
            )
        return
    page.begin("A.5", "Count the vectors")
    page.explain("An eigenvalue needs as many vectors as its algebraic multiplicity.")
    for eigenvalue in work.eigenvalues:
        missing = work.missing(eigenvalue)
        count = f"has {eigenvalue.longest} of its {eigenvalue.multiplicity}"
        if missing >= eigenvalue.longest:
            verdict = f"{count}. Another chain of the same length would fit, so try Step C.1."
        elif missing:
            verdict = f"{count}. The rest lie in shorter chains, so go to Step B.1."
        else:
            verdict = "has all that it needs."
        page.say(f"The eigenvalue {{}} {verdict}", work.write(eigenvalue.value))


def _further_chain(work: Work, eigenvalue: Eigenvalue, start: Start) -> bool:
    page, size, earlier = work.page, eigenvalue.longest, eigenvectors(work, eigenvalue)
    title = f"Try for another chain of length {size} for the eigenvalue {{}}"
    page.begin("C.1", title, work.write(eigenvalue.value))
    page.explain(
        "If there is one, almost any new start vector leads to it. So repeat Steps A.1 to A.3, and "
        "see whether they end in a new eigenvector."
    )
    chain, names = _stripped_chain(work, eigenvalue, _show_start(work, start))
    if chain:
        _show_chain(work, eigenvalue, chain, names)
    if work.is_new(eigenvalue, chain, size):
        show_independence(work, Named(names[0], chain[0]), earlier)
        save_chain(work, eigenvalue, chain, names)
        return True
    if len(chain) == size:
        lu = GrowingLU(work.field, work.n, [own.vector for own in earlier])
        weights = map(work.tree, lu.solve(chain[0]))
        page.say("Comparing entries shows that this eigenvector is not new.")
        page.show(names[0], sum_of(zip(weights, (own.name for own in earlier), strict=False)))
    elif chain:
        page.say(f"This chain has length {len(chain)}, and not {size}.")
    else:
        page.say("Nothing is left.")
    page.say("So this try has failed. The steps from B.1 on are sure to find what is missing.")
    return False
