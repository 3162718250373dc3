"""The expansion of det(x I - A): by cofactors, or by way of Hessenberg's form if that is long."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple, TypeAlias

from jordan_fast._expressions import tree
from jordan_fast._linalg.types import Poly
from jordan_fast._results.output.document import Grid, Math, Reduction, RowStep
from jordan_fast._teaching.algebra import Vector, is_triangular, transposed
from jordan_fast._teaching.notation import (
    MINUS_ONE,
    NOTHING,
    ONE,
    Side,
    beside,
    bracketed,
    operand,
    sum_of,
    written,
)
from jordan_fast._teaching.rows import addition, clear, swap
from jordan_fast._teaching.work import Work

Square: TypeAlias = list[list[Poly]]

_MOST_MINORS = 8  # that are expanded on lines of their own; a dense 4 x 4 matrix has 5
_TIMES = Math("*", r"\cdot")


class _Cofactor(NamedTuple):
    sign: int
    entry: Poly
    minor: Square


def show_determinant(work: Work, name: Math, poly: Poly) -> list[Poly]:
    """Show the work that leads to the characteristic polynomial, which has this name.

    Return it as the factors that this work gives. All but the last are linear. A brief solution
    shows no work, unless the matrix is triangular.
    """
    page, rows, factors = work.page, transposed(work.columns), []
    square = _characteristic(work, rows)
    if is_triangular(rows):
        page.say("The matrix is triangular, so multiply the entries on its diagonal.")
        return [row[i] for i, row in enumerate(square)]
    if not page.is_full:
        return [poly]
    while len(rows) > 2 and len((best := _best_line(square))[1]) == 1:
        line, (cofactor,) = best  # its entry is on the diagonal, since that has no zeros
        minor_name = page.name("D M")
        page.say(f"Expand {{}} along {line}.", name)
        page.show(name, _grid(work, square), _sum(work, [cofactor], [minor_name]))
        factors.append(cofactor.entry)
        name, square = minor_name, cofactor.minor
        rows = [[-entry[0] for entry in row] for row in square]
    if _minors_to_show(square, _MOST_MINORS) <= _MOST_MINORS:
        return [*factors, _expand(work, name, square)]
    _to_hessenberg(work, rows)
    return [*factors, _leading_minors(work, name, _characteristic(work, rows))]


def _characteristic(work: Work, rows: Sequence[Vector]) -> Square:
    return [
        [work.field.poly([-entry, 1] if i == j else [-entry]) for j, entry in enumerate(row)]
        for i, row in enumerate(rows)
    ]


def _is_zero(poly: Poly) -> bool:
    return poly.degree() < 0


def _grid(work: Work, square: Square) -> Grid:
    return Grid([[written(work.polynomial(p)) for p in row] for row in square], "determinant")


def product(work: Work, factors: Sequence[Poly]) -> Math:
    if len(factors) == 1:
        return written(work.polynomial(factors[0]))
    first, *others = (operand(work.polynomial(factor)) for factor in factors)
    for other in others:
        first = beside(first, other) if other.text[0] == "(" else beside(first, _TIMES, other)
    return first


# By cofactors


def _best_line(square: Square) -> tuple[str, list[_Cofactor]]:
    """Return the row or column with the most zeros, and its terms that are not zero."""
    indices = range(len(square))
    lines = {f"row {i + 1}": [(i, j) for j in indices] for i in indices}
    lines |= {f"column {j + 1}": [(i, j) for i in indices] for j in indices}
    best = max(lines, key=lambda line: sum(1 for i, j in lines[line] if _is_zero(square[i][j])))
    return best, [
        _Cofactor(
            (-1) ** (i + j),
            square[i][j],
            [row[:j] + row[j + 1 :] for row in square[:i] + square[i + 1 :]],
        )
        for i, j in lines[best]
        if not _is_zero(square[i][j])
    ]


def _minors_to_show(square: Square, most: int) -> int:
    """Count the determinants of three or more rows in an expansion, but stop soon after `most`."""
    if len(square) < 3:
        return 0
    count = 1
    for cofactor in _best_line(square)[1]:
        if count <= most:
            count += _minors_to_show(cofactor.minor, most - count)
    return count


def _two_by_two(square: Square) -> Poly:
    (a, b), (c, d) = square
    return a * d - b * c


def _expand(work: Work, name: Math, square: Square) -> Poly:
    page, grid = work.page, _grid(work, square)
    if len(square) == 2:
        (a, b), (c, d) = square
        products = sum_of([(ONE, product(work, [a, d])), (MINUS_ONE, product(work, [b, c]))])
        total = _two_by_two(square)
        page.show(name, grid, products, written(work.polynomial(total)))
        return total
    line, cofactors = _best_line(square)
    if not cofactors:
        page.show(name, grid, work.write(0))
        return work.field.poly([])
    page.say(f"Expand {{}} along {line}.", name)
    if len(square) == 3:
        minors = [_two_by_two(cofactor.minor) for cofactor in cofactors]
        first: list[Side] = [
            [grid],
            _sum(work, cofactors, [_grid(work, c.minor) for c in cofactors]),
        ]
    else:
        names = [page.name("D M") for _ in cofactors]
        page.show(name, grid, _sum(work, cofactors, names))
        minors = [_expand(work, own, c.minor) for own, c in zip(names, cofactors, strict=True)]
        page.say("Put that back into {}.", name)
        first = []
    total = _total(work, cofactors, minors)
    page.show(
        name, *first, _sum_of_values(work, cofactors, minors), written(work.polynomial(total))
    )
    return total


def _sum(work: Work, cofactors: Sequence[_Cofactor], minors: Sequence[Math | Grid]) -> Side:
    entries = (tree.mul([tree.number(c.sign), work.polynomial(c.entry)]) for c in cofactors)
    return sum_of(zip(entries, minors, strict=True))


def _sum_of_values(work: Work, cofactors: Sequence[_Cofactor], minors: Sequence[Poly]) -> Side:
    return _sum(work, cofactors, [bracketed(written(work.polynomial(own))) for own in minors])


def _total(work: Work, cofactors: Sequence[_Cofactor], minors: Sequence[Poly]) -> Poly:
    terms = (c.entry * minor * c.sign for c, minor in zip(cofactors, minors, strict=True))
    return sum(terms, work.field.poly([]))


# By Hessenberg's form


def _to_hessenberg(work: Work, rows: list[Vector]) -> None:
    """Make zeros below the subdiagonal, in place, by similarities."""
    n, steps = len(rows), []
    start = _grid(work, _characteristic(work, rows))
    for j in range(n - 2):
        if all(rows[i][j] == 0 for i in range(j + 2, n)):
            continue
        below = [i for i in range(j + 1, n) if rows[i][j] != 0]
        pivot = min(below, key=lambda i: sum(work.length(rows[k][j] / rows[i][j]) for k in below))
        operations = []
        if pivot != j + 1:
            rows[pivot], rows[j + 1] = rows[j + 1], rows[pivot]
            for row in rows:
                row[pivot], row[j + 1] = row[j + 1], row[pivot]
            operations += [swap("R", j + 1, pivot), swap("C", j + 1, pivot)]
        multiples = {i: rows[i][j] / rows[j + 1][j] for i in range(j + 2, n) if rows[i][j] != 0}
        operations += clear(work, rows, j + 1, j, list(multiples))
        for i, multiple in multiples.items():
            for row in rows:
                row[j + 1] += multiple * row[i]
            operations.append(addition("C", j + 1, work.tree(multiple), i))
        steps.append(RowStep(operations, _grid(work, _characteristic(work, rows))))
    if steps:
        work.page.say(
            "Cofactors alone would take too long, so first make zeros below the subdiagonal. "
            "Follow each row operation by the inverse operation on the columns. That keeps the "
            "determinant, and keeps {} on the diagonal.",
            work.x,
        )
        work.page.add(Reduction(start, steps))
    else:
        work.page.show(start)


def _leading_minors(work: Work, name: Math, square: Square) -> Poly:
    page, names = work.page, [NOTHING, *(work.page.name("D M") for _ in square)]
    page.say(
        "Let {}, {} and so on be the determinants of the upper left corners, of 1, 2 and more "
        "rows. Expand each along its last column. The minor of an entry there is a smaller corner, "
        "times the entries of the subdiagonal from that corner on.",
        *names[1:3],
    )
    minors = [work.field.poly([1])]
    for k in range(len(square)):
        terms, total = [], work.field.poly([])
        for i in reversed(range(k + 1)):
            factors = [square[i][k], *(square[m + 1][m] for m in range(i, k))]
            if not any(map(_is_zero, factors)):
                sign = (-1) ** (k - i)
                front = product(work, factors) if i < k else operand(work.polynomial(factors[0]))
                terms.append((tree.number(sign), beside(front, names[i])))
                total += reduce(operator.mul, factors) * minors[i] * sign
        minors.append(total)
        page.show(
            names[k + 1],
            sum_of(terms) if k else written(work.polynomial(total)),
            written(work.polynomial(total)),
        )
    page.show(name, names[-1])
    return minors[-1]
