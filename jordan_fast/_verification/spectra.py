"""Sentences that say which eigenvalues or block sizes of a claimed J are not those of A."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice, pairwise
from typing import NamedTuple, TypeAlias

from jordan_fast import InputError
from jordan_fast._domains.functions.confirmation import Undecided
from jordan_fast._domains.numbers.trees import TreeNumber
from jordan_fast._engine import driver
from jordan_fast._expressions import tree
from jordan_fast._expressions.balls import enclose
from jordan_fast._expressions.tree import Node
from jordan_fast._forms.eigenvalues import roots_of
from jordan_fast._linalg.chains import Chain, by_factor
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.operator import Operator
from jordan_fast._results.output.summary import abbreviated, polynomial_text, sizes_text
from jordan_fast._verification import decimals, shapes
from jordan_fast._verification.entries import Rows
from jordan_fast._verification.zeros import Number, differ, vanishes

Source: TypeAlias = Sequence[Sequence[object]]  # the rows of J as they were typed, if they were
_Spectrum: TypeAlias = Sequence[tuple[Number, list[int]]]  # eigenvalues with their block sizes

_BITS = 128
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


def _index_of(value: Number, spectrum: _Spectrum) -> int | None:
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
    try:
        comparisons = _by_roots(field, chains, names, claimed)
    except Undecided:
        if (by_factors := _by_factors(chains, names, claimed)) is None:
            raise
        comparisons = by_factors
    return list(islice(_sentences(comparisons), _MOST_SENTENCES))


def _by_roots(
    field: Field, chains: Sequence[Chain], names: Sequence[str], claimed: _Spectrum
) -> list[_Comparison]:
    """Match each claimed eigenvalue with the true one that equals it."""
    true = [
        (root, factor, sizes)
        for factor, sizes in _sizes_by_factor(chains)
        for root in roots_of(field, factor)
    ]
    comparisons = []
    for name, (value, sizes) in zip(names, claimed, strict=True):
        k = _index_of(value, [(root, own) for root, _, own in true])
        comparisons.append(_Comparison(name, sizes, [] if k is None else true.pop(k)[2]))
    return comparisons + [_Comparison(_name_of_root(root, f), [], own) for root, f, own in true]


def _name_of_root(root: Number, factor: Poly) -> str:
    """Name an eigenvalue as a solution would: by a formula, or else by its polynomial."""
    name = name_of(root)
    if not name.startswith("root("):
        return name
    with suppress(InputError):
        if not tree.names_in(node := tree.node_of(root)):
            ball = enclose(node, {}, _BITS)
            parts = [(ball.real, ""), (ball.imag, " i")]
            near = "".join(f"{float(x):+.6g}{unit}" for x, unit in parts if not x.contains(0))
            return f"the root of {_text_of(factor)} near {near.lstrip('+')}"
    return name


def _text_of(factor: Poly) -> str:
    return _with_small_i(polynomial_text(factor), tree.shown_polynomial(factor))


def _by_factors(
    chains: Sequence[Chain], names: Sequence[str], claimed: _Spectrum
) -> list[_Comparison] | None:
    """Match each claimed eigenvalue with the factor that it is a root of; None if in doubt.

    Which root it is may hang on a branch: i sqrt(k) is sqrt(-k) for some k, and -sqrt(-k) for
    others. That does not matter, since the roots of one factor have the same blocks.
    """
    true, comparisons = _sizes_by_factor(chains), []
    missing = [factor.degree() for factor, _ in true]
    for name, (value, sizes) in zip(names, claimed, strict=True):
        answers = [vanishes(_value_at(factor, tree.node_of(value))) for factor, _ in true]
        if True in answers:
            missing[k := answers.index(True)] -= 1
            comparisons.append(_Comparison(name, sizes, true[k][1]))
        elif None in answers:
            return None
        else:
            comparisons.append(_Comparison(name, sizes, []))
    for (factor, sizes), count in zip(true, missing, strict=True):
        if count:
            which = "another root" if count < factor.degree() else "each root"
            comparisons.append(_Comparison(f"{which} of {_text_of(factor)}", [], sizes))
    return comparisons


def _value_at(factor: Poly, point: Node) -> Node:
    terms = enumerate(map(tree.node_of, factor.coeffs()))
    return tree.add(tree.mul([c, tree.power(point, k)]) if k else c for k, c in terms)


def of_structures(A: Operator, J: Operator, source: Source) -> list[str]:
    """Compare the chains of A with those of any J over the same field."""
    in_j, in_a = (_sizes_by_factor(driver.structure(each)) for each in (J, A))
    typed = list(_typed_factors(J, source))
    factors = [f for f, _ in in_j] + [f for f, _ in in_a if all(f != g for g, _ in in_j)]
    A.field.confirm_distinct_roots(factors)
    comparisons = []
    for f in factors:
        name = name_of(-f[0]) if f.degree() == 1 else f"each root of {_text_of(f)}"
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
