"""An exercise is a small matrix with the blocks that a teacher asks for."""

from __future__ import annotations

import operator
import random
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import count
from typing import SupportsIndex, cast

from flint import fmpq, fmpq_mat, fmpq_poly

from jordan_fast import InputError
from jordan_fast._domains.numbers.algebraic import AlgebraicNumber
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._input.charpoly import read_polynomial
from jordan_fast._input.entries import EntryReader
from jordan_fast._linalg.chains import Chain, block_matrix
from jordan_fast._operators.choice import operator_of
from jordan_fast._results.spectrum import Block
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.limits import check_size
from jordan_fast._runtime.time_limits import checkpoint

Rows = list[list[int | fmpq]]

_SMALL_ENTRY = 9
_SHEARS_PER_ROW = 24
_LONGEST_FACTOR = 64


def planted(blocks: object, seed: SupportsIndex | str | None) -> fmpq_mat:
    """Return J, conjugated by every random shear that leaves the entries small."""
    chains = _chains(blocks)
    n = sum(chain.length for chain in chains)
    check_size(n)
    form: Rows = [list(map(QQ.plain, row)) for row in block_matrix(QQ, chains).tolist()]
    bound = max([_SMALL_ENTRY, *(2 * max(x, -x) for row in form for x in row if x)])
    if not (seed is None or isinstance(seed, str | bytes | float | SupportsIndex)):
        raise InputError(f"seed= must be an integer or a string, not {seed!r}")
    source = random.Random(operator.index(seed) if isinstance(seed, SupportsIndex) else seed)
    is_scalar = all(chain.length == 1 and chain.factor == chains[0].factor for chain in chains)
    rows = [list(row) for row in form]
    if n == 2 == chains[0].size:  # shears of this block give only 16 matrices within the bound
        bound += _SMALL_ENTRY // 3
    else:
        rows = _sheared(rows, bound, source)
    for attempt in count():
        if is_scalar or not _is_triangular(rows):
            break
        rows = _sheared(_stretched(form, source), bound + attempt // 8, source)
    return fmpq_mat(n, n, [entry for row in rows for entry in row])


def _is_triangular(rows: Rows) -> bool:
    return any(
        not any(x for i, row in enumerate(each) for x in row[:i]) for each in (rows, zip(*rows))
    )


def _stretched(form: Rows, source: random.Random) -> Rows:
    """Replace the ones of plain blocks by other numbers, which whole shears could not give."""
    rows = [list(row) for row in form]
    if not any(row[i - 1] for i, row in enumerate(rows) if i):
        for i in range(1, len(rows)):
            rows[i - 1][i] *= source.choice((-1, 1)) * source.randint(1, 7 if len(rows) < 3 else 2)
    return rows


def _sheared(rows: Rows, bound: int | fmpq, source: random.Random) -> Rows:
    n = len(rows)
    for _ in range(_SHEARS_PER_ROW * n if n > 1 else 0):
        checkpoint()
        i, j = source.sample(range(n), 2)
        sign = source.choice((-1, 1))
        row = [a + sign * b for a, b in zip(rows[i], rows[j], strict=True)]
        column = [each[j] - sign * each[i] for each in (*rows[:i], row, *rows[i + 1 :])]
        if all(-bound <= x <= bound for x in row + column):
            rows[i] = row
            for each, entry in zip(rows, column, strict=True):
                each[j] = entry
    return rows


def _pairs(blocks: object) -> list[tuple[object, int]]:
    try:
        if isinstance(blocks, Mapping):
            blocks = [
                (key, size)
                for key, sizes in blocks.items()
                for size in (sizes if isinstance(sizes, Iterable) else [sizes])
            ]
        given = [
            (b.factor if b.eigenvalue is None else b.eigenvalue, b.size)
            if isinstance(b, Block)
            else b
            for b in cast("Iterable[Block | tuple[object, int]]", blocks)
        ]
        pairs = [(key, operator.index(size)) for key, size in given]
        if all(size > 0 for _, size in pairs):
            return pairs
    except (TypeError, ValueError):
        pass
    raise InputError(
        "blocks must have eigenvalues and positive sizes, "
        'as in {2: [3, 1], "1/2": [2], "x^2 + 1": [1]} or [(2, 3), (2, 1), (5, 2)]'
    )


def _factor(key: object) -> tuple[fmpq_poly, int | None]:
    """Return an eigenvalue's minimal polynomial, and for an irrational one, which root it is."""
    reader = EntryReader()
    has_x = isinstance(key, str) and re.search(r"(?<![A-Za-z])x\b", key) and "root" not in key
    if has_x or hasattr(key, "degree") or getattr(key, "free_symbols", None):
        room = operator_of(QQ, fmpq_mat(_LONGEST_FACTOR, _LONGEST_FACTOR))
        factors = QQ.factor(read_polynomial(key, room, reader))
        if [power for _, power in factors] != [1]:
            raise InputError("it is not irreducible over Q; give each factor its own blocks")
        return cast(fmpq_poly, factors[0][0]), None
    (value,) = reader.in_one_field([reader.read(key)])[1]
    if isinstance(value, AlgebraicNumber):
        return value.minpoly, value.index
    if not isinstance(value, fmpq) or reader.target is not None:
        raise InputError("it is no eigenvalue of a rational matrix; give an algebraic number")
    return fmpq_poly([-value, 1]), None


def _chains(blocks: object) -> list[Chain]:
    """Return the chains that are asked for. A root stands for its conjugates too, listed or not."""
    chains, by_root = [], dict[str, dict[int, Counter[int]]]()
    for key, size in _pairs(blocks):
        try:
            factor, index = _factor(key)
        except InputError as error:
            raise error.at(f"blocks, at {excerpt(str(key))}") from None
        roots = by_root.setdefault(str(factor), {})
        if index is not None:
            roots.setdefault(index, Counter())[size] += 1
        if index is None or index == next(iter(roots)):
            chains.append(Chain(factor, size))
    for text, roots in by_root.items():
        if any(sizes != next(iter(roots.values())) for sizes in roots.values()):
            raise InputError(
                f"blocks: the roots of {text} have the same blocks in a rational matrix; give one"
            )
    return chains
