"""A worked solution ends with P and J, a dot diagram of the chains, and the check."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple, cast

from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Described, Node
from jordan_fast._linalg.arithmetic import put
from jordan_fast._linalg.dense import ListedMatrix
from jordan_fast._linalg.field import Extension
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.supplied import (
    check_exact_inverse,
    check_jordan_form,
    check_worked_products,
)
from jordan_fast._results.output.document import Dots, Equation, Math, joined, math
from jordan_fast._teaching.algebra import GrowingLU, Vector, shifted, unit_vector
from jordan_fast._teaching.steps import Work


def in_one_field(work: Work, solved: list[Vector] | None, keeps_scales: bool) -> list[Matrix]:
    """Return P, J, the inverse and the scaled P.

    With `keeps_scales`, P is as it was before scaling. `solved` may give the inverse's columns.
    """
    field, n, matrix = work.field, work.n, work.matrix
    if solved is None:
        lu = GrowingLU(field, n, work.vectors())
        solved = [lu.solve(unit_vector(field, n, j)) for j in range(n)]
    scaled, inverse = (
        field.matrix(n, n, [x for column in columns for x in column]).transpose()
        for columns in (work.vectors(), solved)
    )
    form, up, down = work.jordan_blocks(), field.identity(n), field.identity(n)
    divisors = (chain.divisor for chain in work.chains for _ in chain.vectors)
    for j, divisor in enumerate(divisors) if keeps_scales else ():
        put(up, j, j, divisor)
        put(down, j, j, 1 / divisor)
    basis, basis_inverse = scaled * up, down * inverse
    with must_hold():
        for each, its_inverse in ((scaled, inverse), (basis, basis_inverse)):
            check_jordan_form(field, matrix, each, form)
            check_exact_inverse(field, each, its_inverse)
    work.begin("result", "The result")
    for name, result in ((math("P"), scaled), (math("J"), form), (math("P^{}", -1), inverse)):
        work.show_columns(name, result.transpose().tolist())
    _draw(work, [(work.write(e.value), work.sizes_of(e)) for e in work.eigenvalues])
    work.show_columns(math("A P = P J"), (scaled * form).transpose().tolist())
    work.say("Checked exactly: {} and {}.", math("A P = P J"), math("P P^{} = I", -1))
    return [basis, form, basis_inverse, scaled]


class _Column(NamedTuple):
    """This is a column of P, with its row of the inverse and its column of J."""

    vector: Vector
    row: Vector
    eigenvalue: Scalar
    is_joined: bool  # to the column before it
    shown: list[Math]  # the vector, and then the eigenvalue


def with_conjugates(first: Work, matrix: Matrix, passes: Sequence[Work]) -> list[ListedMatrix]:
    """Return P, J, the inverse and the scaled P, with each column in the field of its own
    eigenvalue.
    """
    n, zero, diagrams = first.n, first.field(0), []
    columns: list[_Column] = []
    first.begin("result", "The result")
    for work in passes:
        rows, names = _inverse_rows(work), list(_names(work))
        if work.root:
            roots = joined([math("{}", name) for name in names])
            first.say("Here {} are the roots of {}.", roots, work.polynomial(_field(work).modulus))
        for k, name in enumerate(names):
            columns += _columns(work, rows, k if work is not first else None, name)
            values = (
                _conjugate(work, e.value, k if work is not first else None, name)
                for e in work.eigenvalues
            )
            diagrams += [
                (shown, work.sizes_of(e)) for (_, shown), e in zip(values, work.eigenvalues)
            ]
    form = [
        [
            c.eigenvalue if i == j else zero + (c.is_joined and i == j - 1)
            for j, c in enumerate(columns)
        ]
        for i in range(n)
    ]
    basis = ListedMatrix((n, n), list(zip(*(c.vector for c in columns))))
    jordan, inverse = ListedMatrix((n, n), form), ListedMatrix((n, n), [c.row for c in columns])
    with must_hold():
        identity = first.field.identity(n)
        check_worked_products(basis.__rmul__(matrix), basis * jordan, inverse * basis, identity)
    shown_form = [
        [c.shown[-1] if i == j else math("{}", form[i][j]) for j, c in enumerate(columns)]
        for i in range(n)
    ]
    first.add(Equation(math("P"), list(zip(*(c.shown[:-1] for c in columns)))))
    first.add(Equation(math("J"), shown_form))
    _draw(first, diagrams)
    first.say("Checked exactly: {}, and {} is invertible.", math("A P = P J"), math("P"))
    return [basis, jordan, inverse, basis]


def _field(work: Work) -> Extension:
    return cast(Extension, work.field)


def _names(work: Work) -> Iterator[Node | None]:
    """Name the root once for each conjugate: r1 becomes r1_1, r1_2 and so on."""
    if work.root is None:
        yield from [None] * (2 if work.is_for_a_root else 1)
    else:
        yield from (tree.name(f"{work.root.args[0]}_{k + 1}") for k in range(work.field.degree))


def _conjugate(work: Work, value: Scalar, k: int | None, name: Node | None) -> tuple[Scalar, Math]:
    moved = value if k is None else _field(work).conjugate(value, k)
    return moved, work.write(cast(Described, value)._node(name) if name else moved)


def _columns(work: Work, rows: list[Vector], k: int | None, name: Node | None) -> Iterator[_Column]:
    own = ((chain, level, v) for chain in work.chains for level, v in enumerate(chain.vectors))
    for (chain, level, vector), row in zip(own, rows, strict=True):
        *values, eigenvalue = (_conjugate(work, x, k, name) for x in (*vector, chain.owner.value))
        moved = [x if k is None else _field(work).conjugate(x, k) for x in row]
        shown = [text for _, text in (*values, eigenvalue)]
        yield _Column([x for x, _ in values], moved, eigenvalue[0], level > 0, shown)


def _inverse_rows(work: Work) -> list[Vector]:
    """Return the coordinates along these chains, when the other eigenspaces complete the basis."""
    field, n = work.field, work.n
    rest = units = [unit_vector(field, n, j) for j in range(n)]
    for eigenvalue in work.eigenvalues:
        for _ in range(eigenvalue.longest):
            rest = [shifted(work.columns, eigenvalue.value, vector) for vector in rest]
    lu = GrowingLU(field, n, [*work.vectors(), *rest])
    return [list(row) for row in zip(*map(lu.solve, units))][: len(work.vectors())]


def _draw(work: Work, diagrams: Sequence[tuple[Math, list[int]]]) -> None:
    if diagrams:
        work.say(
            "In the dot diagram, each column is a chain. Its top dot is the eigenvector, and {} "
            "takes each other dot to the one above it.",
            Math("A - lambda I", r"A - \lambda I"),
        )
    for eigenvalue, sizes in diagrams:
        work.add(Dots(eigenvalue, sizes))
