"""Sentences that say which eigenvalues or block sizes of a claimed J are not those of A."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from jordan_fast._domains.numbers.trees import TreeNumber
from jordan_fast._forms.eigenvalues import roots_of
from jordan_fast._linalg.chains import Chain, by_factor
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Poly
from jordan_fast._results.output.summary import abbreviated, polynomial_text, sizes_text
from jordan_fast._verification.entries import Rows
from jordan_fast._verification.zeros import Number, differ

_MOST_SENTENCES = 8
_MOST_SIZES = 10  # that are written out one by one


class _Comparison(NamedTuple):
    """An eigenvalue's name, with its block sizes in J and in A."""

    name: str
    claimed: list[int]
    true: list[int]


def _sizes_by_factor(chains: Sequence[Chain]) -> list[tuple[Poly, list[int]]]:
    return [(factor, [chains[c].size for c in numbers]) for factor, numbers in by_factor(chains)]


def _index_of(value: Number, spectrum: Sequence[tuple[Number, list[int]]]) -> int | None:
    for k, (other, _) in enumerate(spectrum):
        # Only a tree can compare itself with a number of any field.
        first, second = (other, value) if isinstance(other, TreeNumber) else (value, other)
        if not differ(first, second, "the eigenvalues"):
            return k
    return None


def of_jordan_blocks(field: Field, chains: Sequence[Chain], form: Rows) -> list[str]:
    """Compare the true chains of A with a J that is made of Jordan blocks."""
    starts = [j for j in range(len(form)) if j == 0 or form[j - 1][j] == 0]
    claimed: list[tuple[Number, list[int]]] = []
    for start, stop in zip(starts, [*starts[1:], len(form)], strict=True):
        if (k := _index_of(form[start][start], claimed)) is None:
            claimed.append((form[start][start], [stop - start]))
        else:
            claimed[k][1].append(stop - start)
    true = [(root, sizes) for f, sizes in _sizes_by_factor(chains) for root in roots_of(field, f)]
    comparisons = []
    for value, sizes in claimed:
        k = _index_of(value, true)
        true_sizes = [] if k is None else true.pop(k)[1]
        comparisons.append(_Comparison(abbreviated(str(value)), sizes, true_sizes))
    comparisons += [_Comparison(abbreviated(str(root)), [], sizes) for root, sizes in true]
    return list(islice(_sentences(comparisons), _MOST_SENTENCES))


def of_structures(field: Field, true: Sequence[Chain], claimed: Sequence[Chain]) -> list[str]:
    """Compare the chains of A with those of any J over the same field."""
    in_j, in_a = _sizes_by_factor(claimed), _sizes_by_factor(true)
    factors = [f for f, _ in in_j] + [f for f, _ in in_a if all(f != g for g, _ in in_j)]
    field.confirm_distinct_roots(factors)
    comparisons = []
    for f in factors:
        name = abbreviated(str(-f[0])) if f.degree() == 1 else f"each root of {polynomial_text(f)}"
        sizes = (next((sizes for g, sizes in side if g == f), []) for side in (in_j, in_a))
        comparisons.append(_Comparison(name, *sizes))
    return list(islice(_sentences(comparisons), _MOST_SENTENCES))


def _sentences(comparisons: Sequence[_Comparison]) -> Iterator[str]:
    for name, claimed, true in comparisons:
        claimed = sorted(claimed, reverse=True)
        if not true:
            yield f"The eigenvalues are wrong: J has {name} as an eigenvalue, and A does not."
        elif not claimed:
            yield f"The eigenvalues are wrong: A has {name} as an eigenvalue, and J does not."
        elif sum(claimed) != sum(true):
            yield (
                f"The eigenvalues are wrong: {name} has multiplicity {sum(claimed)} in J, and "
                f"{sum(true)} in A."
            )
        elif claimed != true:
            yield (
                f"The block sizes are wrong: for {name}, J has {_listed(claimed)}, and A needs "
                f"{_listed(true)}."
            )


def _listed(sizes: Sequence[int]) -> str:
    return ", ".join(map(str, sizes)) if len(sizes) <= _MOST_SIZES else sizes_text(sizes)
