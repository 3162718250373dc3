"""The rules that pick an explanation's `P`, and the order of its `J`. They can never change.

Programs rely on these matrices. So they are found here, in silence, and a lesson is free to show
whichever chains are easiest to follow.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import cast

from jordan_fast._domains.content import without_content
from jordan_fast._domains.numbers.rationals import GAUSSIAN, QQ
from jordan_fast._expressions import tree
from jordan_fast._expressions.writing import to_text
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._teaching.algebra import GrowingLU, Vector, combination, divided, kernel
from jordan_fast._teaching.search import Eigenvalue, Factor, Found, Search, Start, gaussian_roots
from jordan_fast._teaching.shortening import shorten_together, shortened


def fixed_chains(
    field: EntryField, matrix: Matrix, factors: list[Factor], is_paper: bool, given: Vector | None
) -> list[Search]:
    """Return one finished search for the eigenvalues in the field, and one for each other root."""
    gaussian = gaussian_roots(field, factors)
    first = Search(GAUSSIAN if gaussian else field, matrix)
    if gaussian:
        first.eigenvalues = gaussian
    else:
        first.take_linear_factors(factors)
    searches, names = [first], cast("list[tree.Node | None]", [None])
    for number, factor in enumerate(first.others, 1):
        extension = field.adjoin(factor.poly)
        searches.append(Search(extension, matrix))
        searches[-1].take_root(extension.generator, factor, factors)
        names.append(None if extension.root_name(0) is None else tree.name(f"r{number}"))
    for search, name in zip(searches, names, strict=True):
        if is_paper:
            _by_the_paper(search, given)
            if first.others or field.parameters:
                search.chains = [Found(e, _scaled(search, own, name)) for e, own in search.chains]
        else:
            _by_kernels(search, name)
    return searches


def _scaled(search: Search, chain: list[Vector], root: tree.Node | None) -> list[Vector]:
    def length(value: Scalar) -> int:
        node = cast(tree.Described, value)._node(root) if root else tree.node_of(value)
        return len(to_text(node))

    divisor = search.divisor(chain, length)
    return [divided(vector, divisor) for vector in chain]


def _by_kernels(search: Search, root: tree.Node | None) -> None:
    for eigenvalue in search.eigenvalues:
        powers = islice(search.powers(search.columns, eigenvalue), eigenvalue.longest)
        kernels = [kernel(search.field, power) for power in powers]
        for size, basis in reversed(list(enumerate(kernels, 1))):
            for top in basis:
                chain = search.chain_from(eigenvalue, without_content(top))
                if search.is_new(eigenvalue, chain, size):
                    others = search.chains_of(eigenvalue)
                    chain = shortened(search, eigenvalue, _scaled(search, chain, root), others)
                    search.chains.append(Found(eigenvalue, chain))
    shorten_together(search)


def _by_the_paper(search: Search, given: Vector | None) -> None:
    attempts = [(e, _stripped_chains(search, e, search.starts(given))) for e in search.eigenvalues]
    for eigenvalue, chains in attempts:
        longest = next(chain for chain in chains if len(chain) == eigenvalue.longest)
        search.chains.append(Found(eigenvalue, longest))
    for eigenvalue, chains in attempts:
        while search.missing(eigenvalue) >= eigenvalue.longest:
            chain = next(chains, [])
            if not search.is_new(eigenvalue, chain, eigenvalue.longest):
                break
            search.chains.append(Found(eigenvalue, chain))
    lu = GrowingLU(search.field, search.n)
    while needy := search.neediest():
        search.chains.append(Found(needy, _missing_chain(search, needy, *search.partial_form(lu))))


def _stripped_chains(
    search: Search, eigenvalue: Eigenvalue, starts: Iterator[Start]
) -> Iterator[list[Vector]]:
    for start in starts:
        yield search.chain_from(eigenvalue, search.stripped(eigenvalue, start.vector))


def _missing_chain(
    search: Search, eigenvalue: Eigenvalue, basis: Sequence[Vector], form: list[Vector]
) -> list[Vector]:
    kernels = enumerate((kernel(search.field, p) for p in search.powers(form, eigenvalue)), 1)
    missing = search.missing(eigenvalue)
    size, own = next(
        (k, own) for k, own in kernels if search.gain(eigenvalue, k, len(own)) == missing
    )
    tops = (combination(basis, vector) for vector in own)
    chains = (
        search.chain_from(eigenvalue, without_content(top) if search.field is QQ else top)
        for top in tops
    )
    return next(chain for chain in chains if search.is_new(eigenvalue, chain, size))
