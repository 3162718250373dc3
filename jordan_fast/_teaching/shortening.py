"""A chain is replaced here by one with smaller whole numbers, which lattice reduction finds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import cast

from flint import fmpq, fmpq_mat, fmpz_mat

from jordan_fast._domains.content import content_of, without_content
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._teaching.algebra import GrowingLU, Vector, combination, divided
from jordan_fast._teaching.search import Eigenvalue, Found, Search

_SMALL = 9


def height(chain: Sequence[Vector]) -> tuple[fmpq, fmpq]:
    """Return the largest entry of a rational chain in lowest terms, and the sum of all."""
    flat = [abs(QQ(x)) for x in without_content([x for vector in chain for x in vector])]
    return max(flat), sum(flat, fmpq())


def _short_tops(
    search: Search, eigenvalue: Eigenvalue, span: list[Vector], size: int
) -> Iterator[Vector]:
    """Yield the whole vectors of a span whose chains are shortest."""
    n, k = search.n, len(span)
    whole = QQ.matrix(k, n, [x for vector in span for x in vector]).numer_denom()[0]
    index = fmpq_mat(fmpz_mat(whole.transpose().hnf().tolist()[:k]).transpose())
    tops = cast("list[Vector]", index.solve(fmpq_mat(whole)).tolist())  # a basis of all of them
    chains = [[x for v in search.chain_from(eigenvalue, top)[::-1] for x in v] for top in tops]
    padded = [x for chain in chains for x in [*chain, *[QQ(0)] * (size * n - len(chain))]]
    lattice, denominator = QQ.matrix(k, size * n, padded).numer_denom()
    reduced: list[Vector] = [
        [QQ(x) / denominator for x in row[:n]] for row in lattice.lll().tolist()
    ]
    yield from reduced
    for pair in combinations(reduced[:8], 2):
        yield from (combination(pair, [QQ(1), QQ(sign)]) for sign in (1, -1))


def shortened(
    search: Search, eigenvalue: Eigenvalue, chain: list[Vector], others: Sequence[list[Vector]]
) -> list[Vector]:
    """Return a chain that may stand for this one, beside the eigenvalue's other chains.

    The top may gain any of their vectors, and of its own, that are no higher than itself.
    """
    if search.field is not QQ or height(chain)[0] <= _SMALL:
        return chain
    span = [*chain[::-1], *(vector for other in others for vector in other[: len(chain)])]
    lu, tops = GrowingLU(QQ, search.n, span), _short_tops(search, eigenvalue, span, len(chain))
    best = min((search.chain_from(eigenvalue, top) for top in tops if lu.solve(top)[0]), key=height)
    if height(best)[0] >= height(chain)[0]:
        return chain
    divisor = QQ(content_of([x for vector in best for x in vector]))
    return [divided(vector, divisor) for vector in best]


def shorten_together(search: Search) -> None:
    """Shorten each chain again, now that the later ones are known too."""
    for k, (owner, vectors) in enumerate(search.chains):
        if others := [own for own in search.chains_of(owner) if own is not vectors]:
            search.chains[k] = Found(owner, shortened(search, owner, vectors, others))
