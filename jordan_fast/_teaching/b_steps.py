"""Steps B.1 to B.4 find the remaining chains, from the partial form and a growing LU."""

from __future__ import annotations

from jordan_fast._results.output.document import Grid, Math, Reduction, RowStep
from jordan_fast._teaching.algebra import GrowingLU, Vector, combination, transposed
from jordan_fast._teaching.chains import eigenvectors, show_descent, simplest
from jordan_fast._teaching.notation import (
    INVERSE,
    A,
    P,
    beside,
    counted,
    equation,
    in_prose,
    listing,
    raised,
    symbol,
)
from jordan_fast._teaching.rows import Named, clear, show_independence, show_kernel, show_solving
from jordan_fast._teaching.saving import save_chain
from jordan_fast._teaching.search import Eigenvalue
from jordan_fast._teaching.work import Work


def remaining_chains(work: Work) -> GrowingLU:
    """Find the chains that the A steps have left. Return the factors of the last partial basis."""
    page, lu = work.page, GrowingLU(work.field, work.n)
    while eigenvalue := work.neediest():
        number, kept = page.number("partial basis"), len(lu.pivots)
        if kept:
            page.begin("B.3", "Put the new chain into the basis")
            page.explain(
                "Repeat Steps B.1 and B.2. With one more block known, the matrix has more zeros."
            )
        else:
            page.begin("B.1", "Change to a basis that starts with the known chains")
            page.explain(
                "In such a basis the known chains are Jordan blocks already. So the matrix is "
                "mostly zeros, and its powers and kernels take far less work than those of {}.",
                A,
            )
        basis, form = work.partial_form(lu)
        _show_partial_form(work, lu, basis, form, number, kept)
        _next_chain(work, eigenvalue, basis, form, number)
    return lu


def finish_factors(work: Work, lu: GrowingLU) -> None:
    """Show the inverse of P, whose columns are this work's chains in the order they were found."""
    page, kept = work.page, len(lu.pivots)
    lu.catch_up(work.vectors())
    page.begin("B.4", "Finish the factors, and invert")
    page.say("The chains now fill a basis. They are the columns of {}.", P)
    page.show(P, Grid([_kept_names(work)]), work.grid(work.vectors()))
    lower, upper = _show_factors(work, lu, work.vectors(), kept)
    page.say(
        "So {}, and each triangular factor is undone by substitution.",
        equation(INVERSE, beside(raised(symbol("U"), -1), raised(symbol("L"), -1))),
    )
    if page.is_full:
        _show_substitution(work, lower, upper, work.units)


def _show_substitution(
    work: Work, lower: list[Vector], upper: list[Vector], right: list[Vector], *number: int
) -> None:
    halfway = show_solving(work, lower, right)
    work.page.say("Put the right half of that beside {}, and reduce again.", symbol("U", *number))
    show_solving(work, upper, halfway)


def _kept_names(work: Work) -> list[Math]:
    return [name for chain in work.chains for name in work.names(chain)]


def _show_partial_form(
    work: Work, lu: GrowingLU, basis: list[Vector], form: list[Vector], number: int, kept: int
) -> None:
    page, partial, jordan = work.page, symbol("P", number), symbol("J", number)
    units = [symbol("e", j + 1) for j in lu.free_rows]
    page.say(
        "Complete the known vectors to a basis with the unit "
        f"{'vectors' if units[1:] else 'vector'} {listing(len(units))}.",
        *units,
    )
    page.show(partial, Grid([[*_kept_names(work), *units]]), work.grid(basis))
    lower, upper = _show_factors(work, lu, basis, kept, number)
    known = work.n - len(units)
    page.say(
        "Now find the matrix {} with {}. The known chains give its first "
        f"{counted(known, 'column') if known > 1 else 'column'}. "
        f"{'The others hold' if units[1:] else 'The last holds'} the coordinates of "
        f"{listing(len(units))} in this basis. Find them by solving with {{}}, and then {{}}.",
        jordan,
        equation(beside(A, partial), beside(partial, jordan)),
        *(beside(A, unit) for unit in units),
        symbol("L", number),
        symbol("U", number),
    )
    if page.is_full:
        images = [work.columns[j] for j in lu.free_rows]
        _show_substitution(work, lower, upper, images, number)
    page.show(jordan, work.grid(form))


def _show_factors(
    work: Work, lu: GrowingLU, basis: list[Vector], kept: int, *number: int
) -> tuple[list[Vector], list[Vector]]:
    """Show a basis as L U, of which `kept` columns are known. Return the columns of both."""
    page, rank = work.page, len(lu.pivots)
    names = [symbol(letter, *number) for letter in "PLU"]
    lower, upper = lu.lower + basis[rank:], lu.upper + work.units[rank:]
    if kept:
        page.say(
            f"Its first {counted(kept, 'column') if kept > 1 else 'column'} did not change, so "
            "that much of the factors stays. Repeat the old row operations on the new columns, "
            "and then carry the elimination on."
        )
    else:
        page.say(
            "Eliminate downwards to get the upper triangular {}, and record the multipliers in {}.",
            names[2],
            names[1],
        )
    if page.is_full:
        _show_elimination(work, lu, basis, kept)
    page.show(names[0], beside(*names[1:]), [work.grid(lower), work.grid(upper)])
    if (order := lu.pivots + lu.free_rows) != list(range(work.n)):
        page.say(
            "A zero was in the way, so the rows were taken in the order "
            f"{in_prose([i + 1 for i in order])}. In that order {{}} is lower triangular.",
            names[1],
        )
    return lower, upper


def _show_elimination(work: Work, lu: GrowingLU, basis: list[Vector], kept: int) -> None:
    rows, steps = transposed(basis), []
    start = work.rows(rows)
    for j, pivot in enumerate(lu.pivots):
        below = [i for i in range(work.n) if i not in lu.pivots[: j + 1]]
        if operations := clear(work, rows, pivot, j, below):
            steps.append(RowStep(operations, work.rows(rows)))
    if steps:
        if kept:
            work.page.explain("The operations for the old columns are the same as before.")
        work.page.add(Reduction(start, steps))


def _next_chain(
    work: Work, eigenvalue: Eigenvalue, basis: list[Vector], form: list[Vector], number: int
) -> None:
    page, value = work.page, work.write(eigenvalue.value)
    partial, jordan = symbol("P", number), symbol("J", number)
    page.begin("B.2", "Find a missing chain for the eigenvalue {}", value)
    size, kernel = _last_kernel(work, eigenvalue, form, jordan)
    chains = [(own, work.chain_from(eigenvalue, combination(basis, own.vector))) for own in kernel]
    top, chain = simplest(work, [pair for pair in chains if work.is_new(eigenvalue, pair[1], size)])
    page.say(
        f"So the longest missing chain has length {size}. Take {{}}, which leads to a new "
        "eigenvector. It holds coordinates in the new basis, so multiply by {} to get the vector "
        "itself.",
        top.name,
        partial,
    )
    names = page.chain_names(size)[::-1]
    page.show(names[-1], beside(partial, top.name), work.vector(chain[-1]))
    show_descent(work, eigenvalue, chain, names)
    show_independence(work, Named(names[0], chain[0]), eigenvectors(work, eigenvalue))
    save_chain(work, eigenvalue, chain, names)


def _last_kernel(
    work: Work, eigenvalue: Eigenvalue, form: list[Vector], name: Math
) -> tuple[int, list[Named]]:
    """Return the first exponent whose kernel holds all the missing chains, and that kernel.

    The longest of those must be taken first, since a shorter one could lie inside it.
    """
    page, missing, known = work.page, work.missing(eigenvalue), list[Named]()
    shift, powers = work.minus(eigenvalue.value, name), work.powers(form, eigenvalue)
    has_rivals = sum(1 for other in work.eigenvalues if work.missing(other)) > 1
    page.say(
        f"It lacks {counted(missing, 'vector')}"
        + (", and no other unfinished one lacks fewer" if has_rivals else "")
        + ". As {} is similar to {}, it has the same blocks. So take powers of {} until the kernel "
        f"has {counted(missing, 'dimension')} more than the known chains account for.",
        name,
        A,
        shift,
    )
    size = gain = 0
    while gain < missing:
        size += 1
        kernel = show_kernel(work, raised(shift, size), next(powers), "y u", known)
        gain = work.gain(eigenvalue, size, len(kernel))
        page.say(
            f"This kernel has dimension {len(kernel)}. The known chains account for "
            f"{len(kernel) - gain}, which leaves {gain}."
        )
    return size, kernel
