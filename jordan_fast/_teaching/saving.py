"""A chain gets simpler entries before it is kept for P, by moves that a reader can follow."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import combinations, islice
from typing import NamedTuple, TypeVar

from jordan_fast._domains.content import content_of
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._linalg.types import Scalar
from jordan_fast._results.output.document import Math
from jordan_fast._teaching.algebra import GrowingLU, Vector, combination, divided, unit_vectors
from jordan_fast._teaching.chains import show_descent
from jordan_fast._teaching.notation import P, combined, in_prose, listing, sum_of
from jordan_fast._teaching.rows import show_solving
from jordan_fast._teaching.search import Eigenvalue, Found
from jordan_fast._teaching.shortening import height
from jordan_fast._teaching.work import Work

T = TypeVar("T")

_SMALL = 20  # entries up to this are not worth any equations
_BEARABLE = 30  # nor are these worth going back to a chain
_ROWS_BY_HAND = 8
_CHOICES_OF_ENTRIES = 20


class _Top(NamedTuple):
    """A _Top is the combination that has one 1, and otherwise zeros, in some places."""

    places: tuple[int, ...]
    entries: Vector
    system: list[Vector]  # the entries in those places of each vector that is combined
    weights: Vector
    chain: list[Vector]


def save_chain(work: Work, eigenvalue: Eigenvalue, chain: list[Vector], names: list[Math]) -> None:
    """Keep a chain, whose eigenvector comes first, and give its vectors their names in P."""
    others = [other for other in work.chains if other.owner is eigenvalue]
    if top := _simpler_top(work, Found(eigenvalue, chain), others, _SMALL):
        work.page.say("First make the numbers smaller.")
        chain, names = top.chain, _show_top(work, eigenvalue, top, names, others)
    divisor = _show_divisor(work, chain, names)
    if chain[1:]:
        work.page.say(
            f"This gives a block of size {len(chain)}. Number its vectors from the eigenvector up "
            "to the top, as they will stand in {}.",
            P,
        )
    else:
        work.page.say("This eigenvector gives a block of size 1.")
    work.save(eigenvalue, [divided(vector, divisor) for vector in chain])
    _show_kept(work, work.chains[-1], names, divisor)


def replace_large_chains(work: Work) -> bool:
    """Simplify the chains that are still large, now that all are known. Tell whether any was."""
    before = work.vectors()
    for k, (eigenvalue, _) in enumerate(work.chains):
        old = work.chains[k]
        others = [own for own in work.chains if own.owner is eigenvalue and own is not old]
        if top := _simpler_top(work, old, others, _BEARABLE):
            title = "A chain with smaller numbers for the eigenvalue {}"
            work.page.begin("shorten", title, work.write(eigenvalue.value))
            work.page.say("This step is not needed, but it saves work later.")
            retired = work.names(old)
            names = _show_top(work, eigenvalue, top, retired, others)
            divisor = _show_divisor(work, top.chain, names)
            work.page.say(f"Use this chain in the place of {listing(len(retired))}.", *retired)
            work.replace(k, [divided(vector, divisor) for vector in top.chain])
            _show_kept(work, work.chains[k], names, divisor)
    return work.vectors() != before


def _show_kept(work: Work, kept: Found, names: list[Math], divisor: Scalar) -> None:
    for new, old, vector in zip(work.names(kept), names, kept.vectors, strict=True):
        work.page.show(new, combined([(work.tree(1 / divisor), old)]), work.vector(vector))


def _show_divisor(work: Work, chain: list[Vector], names: list[Math]) -> Scalar:
    """Choose what to divide a chain by, and say why."""
    page = work.page
    divisor = work.best_divisor(chain) if work.simplifies else work.field(1)
    if divisor == 1:
        return divisor
    page.explain("A nonzero multiple of a chain is a chain, if all its vectors are scaled alike.")
    content = content_of([x for vector in chain for x in vector])
    if divisor == content or -divisor == content:
        page.say(*taking_out(work, divisor))
        return divisor
    quotients = {j: x / divisor for j, x in enumerate(chain[0]) if x != 0}
    j = min(quotients, key=lambda j: work.length(quotients[j]))
    page.say(
        f"Multiply by {{}}, which turns entry {j + 1} of {{}} into {{}}.",
        work.write(1 / divisor),
        names[0],
        work.write(quotients[j]),
    )
    return divisor


def taking_out(work: Work, content: Scalar) -> tuple[str, Math]:
    """Return the sentence that removes the common factor of some entries."""
    if "/" in work.write(content).text:
        return "Multiply by {}, to clear the fractions.", work.write(1 / content)
    return "Divide by the common factor {}.", work.write(content)


def _span(chain: list[T], others: Iterable[list[T]]) -> list[T]:
    """Return a chain from its top down, and what is no higher than that top in other chains."""
    return chain[::-1] + [item for other in others for item in other[: len(chain)]]


def _tops(work: Work, eigenvalue: Eigenvalue, span: list[Vector]) -> Iterator[_Top]:
    """Yield the combinations of a span in which its first vector, the old top, takes part."""
    k = len(span)
    for places in islice(combinations(range(work.n), k), _CHOICES_OF_ENTRIES):
        system = [[vector[i] for i in places] for vector in span]
        lu = GrowingLU(QQ, k, system)
        for entries in unit_vectors(QQ, k) if len(lu.pivots) == k else ():
            if (weights := lu.solve(entries))[0] != 0:
                chain = work.chain_from(eigenvalue, combination(span, weights))
                yield _Top(places, entries, system, weights, chain)


def _simpler_top(work: Work, chain: Found, others: list[Found], bound: int) -> _Top | None:
    """Return a much better top for a rational chain that has an entry beyond the bound."""
    if not work.simplifies or work.field is not QQ or work.n > _ROWS_BY_HAND:
        return None
    if (largest := height(chain.vectors)[0]) <= bound:
        return None
    tops = _tops(work, chain.owner, _span(chain.vectors, (other.vectors for other in others)))
    best = min(tops, key=lambda top: height(top.chain), default=None)
    if best is None:
        return None
    smaller = height(best.chain)[0]
    return best if smaller <= bound or 3 * smaller <= 2 * largest else None


def _show_top(
    work: Work, eigenvalue: Eigenvalue, top: _Top, old: list[Math], others: list[Found]
) -> list[Math]:
    """Show where a new top comes from, and its chain. Return the names of that."""
    page, terms = work.page, _span(old, map(work.names, others))
    page.say(
        f"Any combination of {listing(len(terms))} in which {{}} takes part can replace it: the "
        "chain keeps its length" + (", and stays independent of the others." if others else "."),
        *terms,
        terms[0],
    )
    names = page.chain_names(len(old))[::-1]
    if len(terms) == work.n and not others:
        page.say("They span the whole space, so try a unit vector. Its chain is long enough.")
        page.show(names[-1], work.vector(top.chain[-1]))
    else:
        page.say(
            f"Ask for the one that has 1 in entry {top.places[top.entries.index(QQ(1))] + 1}, and "
            f"0 in {_zero_places(top)}. Those entries of the {len(terms)} vectors are the columns "
            "of a system for the coefficients."
        )
        if page.is_full:
            show_solving(work, top.system, [top.entries])
        page.show([work.grid(top.system), work.grid([top.weights])], work.grid([top.entries]))
        total = sum_of(zip(map(work.tree, top.weights), terms, strict=True))
        page.show(names[-1], total, work.vector(top.chain[-1]))
    show_descent(work, eigenvalue, top.chain, names)
    return names


def _zero_places(top: _Top) -> str:
    places = [i + 1 for i, entry in zip(top.places, top.entries, strict=True) if entry == 0]
    return f"{'entries' if places[1:] else 'entry'} {in_prose(places)}"
