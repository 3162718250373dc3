"""Sentences that say which eigenvalues or block sizes of a claimed J are not those of A."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from typing import NamedTuple, TypeAlias

from jordan_fast._domains.numbers.trees import TreeNumber
from jordan_fast._engine import driver
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._forms.eigenvalues import roots_of
from jordan_fast._linalg.chains import Chain, by_factor
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.operator import Operator
from jordan_fast._results.output.summary import abbreviated, polynomial_text, sizes_text
from jordan_fast._verification import decimals, shapes
from jordan_fast._verification.entries import Rows
from jordan_fast._verification.zeros import Number, differ

Source: TypeAlias = Sequence[Sequence[object]]  # the rows of J as they were typed, if they were

_MOST_SENTENCES = 8
_MOST_SIZES = 10  # that are written out one by one


class _Comparison(NamedTuple):
    """An eigenvalue's name, with its block sizes in J and in A."""

    name: str
    claimed: list[int]
    true: list[int]


def name_of(value: Number) -> str:
    """Write a number for a sentence, where I is the identity and i the imaginary unit."""
    return _with_small_i(abbreviated(str(value)), tree.node_of(value))


def _with_small_i(text: str, node: Node) -> str:
    return re.sub(r"\bI\b", "i", text) if tree.mentions(node, tree.IMAGINARY_UNIT) else text


def _typed_diagonal(source: Source) -> dict[int, str]:
    typed = decimals.typed(source, [(j, j) for j in range(len(source))])
    return {j: abbreviated(text) for (_, j), text in typed.items()}


def _typed_factors(J: Operator, source: Source) -> Iterator[tuple[Poly, str]]:
    """Yield the factors of J whose roots were typed as decimals, each with that text."""
    form = J.exact
    for j, text in _typed_diagonal(source).items():
        yield J.field.poly([-form[j, j], 1]), text
    for i, j in pairwise(range(len(source))):
        a, b = form[i, i], form[i, j]
        if form[j, j] == a and form[j, i] == -b != 0 and decimals.typed(source, [(i, i), (i, j)]):
            real, imaginary = (abbreviated(decimals.as_typed(source[i][k])) for k in (i, j))
            imaginary = f"({imaginary})" if " " in imaginary else imaginary.lstrip("-")
            yield J.field.poly([a * a + b * b, -2 * a, 1]), f"each of {real} +- {imaginary} i"


def _sizes_by_factor(chains: Sequence[Chain]) -> list[tuple[Poly, list[int]]]:
    return [(factor, [chains[c].size for c in numbers]) for factor, numbers in by_factor(chains)]


def _index_of(value: Number, spectrum: Sequence[tuple[Number, list[int]]]) -> int | None:
    for k, (other, _) in enumerate(spectrum):
        # Only a tree can compare itself with a number of any field.
        first, second = (other, value) if isinstance(other, TreeNumber) else (value, other)
        if not differ(first, second, "the eigenvalues"):
            return k
    return None


def of_jordan_blocks(
    field: Field, chains: Sequence[Chain], form: Rows, source: Source
) -> list[str]:
    """Compare the true chains of A with a J that is made of Jordan blocks."""
    claimed: list[tuple[Number, list[int]]] = []
    names, typed = [], _typed_diagonal(source)
    for block in shapes.jordan_blocks(form):
        value = form[block[0]][block[0]]
        if (k := _index_of(value, claimed)) is None:
            claimed.append((value, [len(block)]))
            names.append(typed.get(block[0]) or name_of(value))
        else:
            claimed[k][1].append(len(block))
    true = [(root, sizes) for f, sizes in _sizes_by_factor(chains) for root in roots_of(field, f)]
    comparisons = []
    for name, (value, sizes) in zip(names, claimed, strict=True):
        k = _index_of(value, true)
        true_sizes = [] if k is None else true.pop(k)[1]
        comparisons.append(_Comparison(name, sizes, true_sizes))
    comparisons += [_Comparison(name_of(root), [], sizes) for root, sizes in true]
    return list(islice(_sentences(comparisons), _MOST_SENTENCES))


def of_structures(A: Operator, J: Operator, source: Source) -> list[str]:
    """Compare the chains of A with those of any J over the same field."""
    in_j, in_a = (_sizes_by_factor(driver.structure(each)) for each in (J, A))
    typed = list(_typed_factors(J, source))
    factors = [f for f, _ in in_j] + [f for f, _ in in_a if all(f != g for g, _ in in_j)]
    A.field.confirm_distinct_roots(factors)
    comparisons = []
    for f in factors:
        if f.degree() == 1:
            name = name_of(-f[0])
        else:
            name = _with_small_i(f"each root of {polynomial_text(f)}", tree.shown_polynomial(f))
        name = next((text for g, text in typed if g == f), name)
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
