"""These sentences say which eigenvalues or block sizes of a claimed J are not those of A."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from jordan_fast._domains.numbers.trees import TreeNumber
from jordan_fast._forms.eigenvalues import roots_of
from jordan_fast._input.eigenvalue import is_same_number
from jordan_fast._linalg.chains import Chain, by_factor
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Foreign, Poly
from jordan_fast._results.output.summary import abbreviated, polynomial_text, sizes_text
from jordan_fast._verification.shapes import Rows

_MOST = 8  # sentences
_MOST_SIZES = 10  # that are written out one by one

_Sizes = list[int]


def _by_factor(chains: Sequence[Chain]) -> list[tuple[Poly, _Sizes]]:
    return [(f, [chains[c].size for c in own]) for f, own in by_factor(chains)]


def _is_same(claimed: Foreign, true: Foreign) -> bool:
    if isinstance(claimed, TreeNumber) or isinstance(true, TreeNumber):
        return bool(TreeNumber(claimed) == true)
    return is_same_number(true, claimed)


def of_jordan_blocks(field: Field, chains: Sequence[Chain], form: Rows) -> list[str]:
    claimed: list[tuple[Foreign, _Sizes]] = []
    sizes: _Sizes = []
    for j, row in enumerate(form):
        if j and form[j - 1][j] != 0:
            sizes[-1] += 1
        else:
            sizes = next((own for value, own in claimed if _is_same(value, row[j])), [])
            claimed += [(row[j], sizes)] * (not sizes)
            sizes.append(1)
    true = [(root, own) for f, own in _by_factor(chains) for root in roots_of(field, f)]
    lines = []
    for value, own in claimed:
        k = next((k for k, (root, _) in enumerate(true) if _is_same(value, root)), None)
        lines.append((abbreviated(str(value)), own, [] if k is None else true.pop(k)[1]))
    lines += [(abbreviated(str(root)), [], own) for root, own in true]
    return list(_sentences(lines))[:_MOST]


def of_structures(true: Sequence[Chain], claimed: Sequence[Chain]) -> list[str]:
    first, second = _by_factor(claimed), _by_factor(true)
    factors = [f for f, _ in first] + [f for f, _ in second if all(f != g for g, _ in first)]
    lines = []
    for f in factors:
        name = abbreviated(str(-f[0])) if f.degree() == 1 else f"each root of {polynomial_text(f)}"
        ours, theirs = (next((own for g, own in side if g == f), []) for side in (first, second))
        lines.append((name, ours, theirs))
    return list(_sentences(lines))[:_MOST]


def _sentences(lines: Sequence[tuple[str, _Sizes, _Sizes]]) -> Iterator[str]:
    for name, claimed, true in lines:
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
