"""A chain is replaced here by one with smaller whole numbers, which lattice reduction finds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import cast

from flint import fmpq, fmpq_mat, fmpz_mat

from jordan_fast._domains.content import content_of, without_content
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._expressions import tree
from jordan_fast._results.output.document import math
from jordan_fast._teaching.algebra import GrowingLU, Vector, combination
from jordan_fast._teaching.steps import Eigenvalue, Work

_SMALL = 9


def _size(chain: Sequence[Vector]) -> tuple[fmpq, fmpq]:
    flat = [abs(QQ(x)) for x in without_content([x for vector in chain for x in vector])]
    return max(flat), sum(flat, fmpq())


def _short_tops(
    work: Work, eigenvalue: Eigenvalue, span: list[Vector], size: int
) -> Iterator[Vector]:
    """Yield the whole vectors of a span whose chains are shortest."""
    n, k = work.n, len(span)
    whole = QQ.matrix(k, n, [x for vector in span for x in vector]).numer_denom()[0]
    index = fmpq_mat(fmpz_mat(whole.transpose().hnf().tolist()[:k]).transpose())
    tops = cast("list[Vector]", index.solve(fmpq_mat(whole)).tolist())  # a basis of all of them
    chains = [[x for vector in work.chain_from(eigenvalue, top) for x in vector] for top in tops]
    padded = [x for chain in chains for x in [*chain, *[QQ(0)] * (size * n - len(chain))]]
    lattice, denominator = QQ.matrix(k, size * n, padded).numer_denom()
    reduced: list[Vector] = [
        [QQ(x) / denominator for x in row[:n]] for row in lattice.lll().tolist()
    ]
    yield from reduced
    for pair in combinations(reduced[:8], 2):
        yield from (combination(pair, [QQ(1), QQ(sign)]) for sign in (1, -1))


def shortened(
    work: Work, eigenvalue: Eigenvalue, chain: list[Vector], others: Sequence[list[Vector]]
) -> list[Vector]:
    """Return a chain, from its top down, that may stand for this one. Say so if it is another.

    The top may gain any vectors of the eigenvalue's chains that are no higher than itself.
    """
    if work.field is not QQ or not work.shortens or _size(chain)[0] <= _SMALL:
        return chain
    extra = [vector for other in others for vector in other[: len(chain)]]
    span = [*chain, *extra]
    lu, tops = GrowingLU(QQ, work.n, span), _short_tops(work, eigenvalue, span, len(chain))
    chains = (work.chain_from(eigenvalue, top) for top in tops if lu.solve(top)[0])
    best = min(chains, key=_size)
    if _size(best)[0] >= _size(chain)[0]:
        return chain
    divisor = content_of([x for vector in best for x in vector])
    best = [[x / divisor for x in vector] for vector in best]
    names = [f"g_{k}" for k in range(len(chain))] + [f"u_{k + 1}" for k in range(len(extra))]
    terms = [(c, name) for c, name in zip(lu.solve(best[0]), names) if c]
    work.begin("shorten", "Shorten the chain")
    work.say(
        "The top of a chain for {} may be scaled, and may gain multiples of the vectors below it"
        + (", and of other chains' vectors that are no higher" if extra else "")
        + ". Use that to get smaller numbers.",
        eigenvalue.value,
    )
    for name, vector in zip(names, span, strict=True):
        if any(name == used for _, used in terms):
            work.show(math(name[:2] + "{}", int(name[2:])), vector)
    top = tree.add(tree.mul([tree.node_of(c), tree.name(name)]) for c, name in terms)
    work.say("The new top is {}, and this is its chain.", top)
    work.show_chain(eigenvalue, best)
    return best


def shorten_together(work: Work) -> None:
    """Shorten each chain again, now that the later ones are known too."""
    for k, found in enumerate(work.chains):
        others = [own for own in work.chains_of(found.owner) if own is not found.vectors]
        if others:
            chain = shortened(work, found.owner, found.vectors[::-1], others)
            work.chains[k] = found._replace(vectors=chain[::-1])
