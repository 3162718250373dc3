"""Each check returns a sentence that says where J is not in the form that is asked for, or None."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from itertools import pairwise, product

from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Matrix
from jordan_fast._proof.factors import Irreducibles
from jordan_fast._proof.supplied import read_blocks
from jordan_fast._runtime.errors import Refuted, excerpt
from jordan_fast._runtime.time_limits import checkpoint
from jordan_fast._verification import zeros
from jordan_fast._verification.entries import Rows
from jordan_fast._verification.zeros import Number, differ, place_of

Place = tuple[int, int]


def strays(form: Rows, is_allowed: Callable[[int, int], bool], name: str = "J") -> Iterator[Place]:
    """Yield the places that are not zero, although they are not allowed to hold anything."""

    def suspects() -> Iterator[Place]:
        for i, row in enumerate(form):
            checkpoint()
            yield from [(i, j) for j, x in enumerate(row) if x != 0 and not is_allowed(i, j)]

    return zeros.those(suspects(), lambda place: _is_not(form, *place, 0, name))


def _is_not(form: Rows, i: int, j: int, value: Number, name: str = "J") -> bool:
    return differ(form[i][j], value, f"{place_of(i, j)} of {name}")


def jordan_fault(form: Rows) -> str | None:
    if (stray := next(strays(form, lambda i, j: j - i in (0, 1)), None)) is not None:
        i, j = stray
        if has_ones_below(form):
            return (
                f"J has its ones below the diagonal, as in {place_of(i, j)}, and a Jordan form has "
                "them above: transpose J."
            )
        return f"J is not a Jordan form: {place_of(i, j)} is not zero."
    for j in range(1, len(form)):
        if not _is_not(form, j - 1, j, 0):
            continue
        if _is_not(form, j - 1, j, 1):
            return f"J is not a Jordan form: {place_of(j - 1, j)} is neither 0 nor 1."
        if _is_not(form, j, j, form[j - 1][j - 1]):
            return f"J is not a Jordan form: the 1 in {place_of(j - 1, j)} joins two eigenvalues."
    return None


def jordan_blocks(form: Rows) -> list[range]:
    """Return the columns of each block of a J that has no `jordan_fault`."""
    starts = [j for j in range(len(form)) if j == 0 or not _is_not(form, j - 1, j, 0)]
    return [range(*ends) for ends in pairwise([*starts, len(form)])]


def has_ones_below(form: Rows) -> bool:
    """Tell whether J is no Jordan form, and its transpose is one."""
    links = [i for i in range(1, len(form)) if form[i][i - 1] != 0]
    if not links or not all(
        form[i][i - 1] == 1 and zeros.are_equal(form[i][i], form[i - 1][i - 1]) for i in links
    ):
        return False
    return all(i - j in (0, 1) or x == 0 for i, row in enumerate(form) for j, x in enumerate(row))


def real_cells(form: Rows) -> list[range]:
    """Return the squares on the diagonal: one row for a real eigenvalue, and two for a pair."""
    cells, start = [], 0
    while start < len(form):
        is_pair = start + 1 < len(form) and _is_not(form, start + 1, start, 0)
        cells.append(range(start, start + 2 if is_pair else start + 1))
        start = cells[-1].stop
    return cells


def real_blocks(form: Rows) -> list[list[range]]:
    """Return the squares of each block of a J that has no `real_fault`."""
    blocks: list[list[range]] = []
    for cell in real_cells(form):
        if blocks and _are_linked(form, blocks[-1][-1], cell):
            blocks[-1].append(cell)
        else:
            blocks.append([cell])
    return blocks


def unreal_fault(name: str, rows: Rows) -> str | None:
    def is_unreal(place: Place) -> bool:
        answer = zeros.is_real(rows[place[0]][place[1]])
        return not (answer or zeros.decided(answer, f"{place_of(*place)} of {name} is real"))

    place = next(zeros.those(product(range(len(rows)), range(len(rows))), is_unreal), None)
    return place and f"This is not a real form: {place_of(*place)} of {name} is not real."


def real_fault(form: Rows) -> str | None:
    """Check that J has squares [a] or [[a, b], [-b, a]], and at most ones between equal squares."""
    if has_ones_below(form):
        return jordan_fault(form)
    allowed: set[Place] = set()
    for before, cell in pairwise([range(0), *real_cells(form)]):
        i, j = cell[0], cell[-1]
        if i < j and (_is_not(form, j, j, form[i][i]) or _is_not(form, j, i, -form[i][j])):
            return f"J is not a real form: the square at {place_of(i, i)} is not [[a, b], [-b, a]]."
        allowed.update(product(cell, cell))
        if _are_linked(form, before, cell):
            allowed.update(zip(before, cell))
    return _stray_fault(form, allowed)


def _stray_fault(form: Rows, allowed: Container[Place]) -> str | None:
    stray = next(strays(form, lambda i, j: (i, j) in allowed), None)
    return stray and f"J is not a real form: {place_of(*stray)} should be zero."


def _are_linked(form: Rows, first: range, second: range) -> bool:
    """Tell whether two neighbouring squares are equal, with ones on the diagonal between them."""
    if len(first) != len(second) or any(_is_not(form, i, j, 1) for i, j in zip(first, second)):
        return False
    places = zip(product(first, first), product(second, second))
    return not any(_is_not(form, *later, form[i][j]) for (i, j), later in places)


def companion_fault(field: Field, form: Matrix, is_frobenius: bool) -> str | None:
    """Check that J is a Frobenius form, or else a rational Jordan form, over this field."""
    name = "a Frobenius form" if is_frobenius else "a rational Jordan form"
    try:
        chains = read_blocks(field, form)
    except Refuted as refutation:
        zeros.require_distinguishable(field, form.entries(), "J")
        return f"J is not {name}: {refutation}."
    faults = _frobenius_faults(chains) if is_frobenius else _reducible_blocks(field, chains)
    for k, fault in faults:
        column, factor = 1 + sum(chain.length for chain in chains[:k]), str(chains[k].factor)
        return f"J is not {name}: the block in column {column}, for {excerpt(factor)}, {fault}."
    return None


def _frobenius_faults(chains: Sequence[Chain]) -> Iterable[tuple[int, str]]:
    for k, chain in enumerate(chains):
        if chain.size > 1:
            yield k, "is not one companion matrix"
        remainder = (chain.factor % chains[k - 1].factor).coeffs() if k else []
        place = f"the remainder of block {k + 1} of J by the one before it"
        if any(differ(c, 0, place) for c in remainder):
            yield k, "is no multiple of the one before it"


def _reducible_blocks(field: Field, chains: Sequence[Chain]) -> Iterable[tuple[int, str]]:
    irreducibles = Irreducibles(field)
    for k, chain in enumerate(chains):
        checkpoint()
        if not irreducibles.holds(chain.factor):
            yield k, f"has a polynomial that is reducible over {field}"
        elif chain.factor.degree() > 1:
            field.confirm_distinct_roots([chain.factor])  # a hidden relation may join two roots
