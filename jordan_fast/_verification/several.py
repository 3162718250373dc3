"""Judge claimed answers about several matrices. Each function may refuse, as `zeros` does."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import combinations, groupby

from jordan_fast._domains.numbers.trees import TreeNumber
from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._forms.modules.homomorphisms import CommonHomomorphisms
from jordan_fast._input.arguments import MatrixLike
from jordan_fast._input.reading import Reading
from jordan_fast._linalg.exact_algebra import power, product
from jordan_fast._linalg.extension import Element
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.joint import relations_of
from jordan_fast._linalg.pencil import Pencil
from jordan_fast._linalg.presentations import Modules
from jordan_fast._linalg.subspaces import of_rows
from jordan_fast._linalg.types import Matrix
from jordan_fast._operators.choice import operator_of
from jordan_fast._operators.operator import Operator
from jordan_fast._proof.pencils import check_kronecker_form
from jordan_fast._runtime.errors import Refuted, excerpt
from jordan_fast._verification import entries, shapes, zeros
from jordan_fast._verification.entries import Rows, Table
from jordan_fast._verification.pieces import piece_of
from jordan_fast._verification.zeros import Number, all_hold, are_equal_matrices


def _shape(matrix: Matrix) -> tuple[int, int]:
    return matrix.nrows(), matrix.ncols()


def _has_independent_rows(field: EntryField, rows: Matrix, doubt: str) -> bool:
    return zeros.decided(zeros.are_independent(field, rows), doubt)


def is_drazin_inverse(field: EntryField, A: Matrix, X: Matrix) -> bool:
    """Tell whether A X = X A and X A X = X, and A - A X A is nilpotent."""
    if _shape(X) != _shape(A):
        return False
    projector = product(A, X)
    return all_hold(
        [
            lambda: are_equal_matrices(field, projector, product(X, A), "A X and X A"),
            lambda: are_equal_matrices(field, product(X, projector), X, "X A X and X"),
            lambda: _is_nilpotent(field, A - product(projector, A)),
        ]
    )


def _is_nilpotent(field: EntryField, matrix: Matrix) -> bool:
    n = matrix.nrows()
    if zeros.may_hide_relations(field):
        zero = field.matrix(n, n)
        return are_equal_matrices(field, power(matrix, n), zero, f"(A - A X A)^{n} and 0")
    chains = driver.sizes_of(operator_of(field, matrix), [field.poly([0, 1])])
    return sum(chain.size for chain in chains) == n


def are_intertwiners(field: EntryField, modules: Modules, basis: Sequence[Matrix]) -> bool:
    """Tell whether some matrices are a basis of the X with A X = X B for every pair."""
    m, n = modules.shape
    if any(_shape(X) != (m, n) for X in basis):
        return False

    def is_solution(k: int, A: Matrix, B: Matrix) -> bool:
        left, right = product(A, basis[k]), product(basis[k], B)
        return are_equal_matrices(field, left, right, f"A X and X B for basis[{k}]")

    def are_enough() -> bool:
        return len(basis) == CommonHomomorphisms(field, modules, Settings()).dimension

    def are_independent() -> bool:
        rows = of_rows(field, [X.entries() for X in basis], m * n)
        return _has_independent_rows(field, rows, "the matrices of the basis are independent")

    solutions = (
        partial(is_solution, k, *pair) for k in range(len(basis)) for pair in zip(*modules)
    )
    return all_hold([are_enough, *solutions, are_independent])


def is_kronecker_form(
    field: EntryField, pencil: Pencil, S: Matrix, T: Matrix, pencil_field: Callable[[], EntryField]
) -> bool:
    """Tell whether S and T are invertible, and bring the pencil to a Kronecker form.

    `field` holds all four matrices. `pencil_field` returns that of the pencil alone.
    """
    m, n = pencil.shape
    if (_shape(S), _shape(T)) != ((m, m), (n, n)):
        return False

    def has_the_shape() -> bool:
        form = Pencil(*(product(S, product(matrix, T)) for matrix in pencil))
        if _is_reduced(field, form):
            return True
        # A companion block may be irreducible only without the numbers that S and T bring.
        subfield = entries.as_subfield(pencil_field(), field)
        if subfield != field:
            A, B = (entries.over_subfield(subfield, field, matrix) for matrix in form)
            if A is not None and B is not None and _is_reduced(subfield, Pencil(A, B)):
                return True
        values = [*form.A.entries(), *form.B.entries()]
        zeros.require_distinguishable(field, values, "S A T and S B T")
        return False

    return all_hold(
        [
            lambda: _has_independent_rows(field, S, "S is singular"),
            lambda: _has_independent_rows(field, T, "T is singular"),
            has_the_shape,
        ]
    )


def _is_reduced(field: EntryField, form: Pencil) -> bool:
    """Tell whether a pencil is written as a Kronecker form."""
    try:
        _, chains = check_kronecker_form(field, form, *map(field.identity, form.shape))
    except Refuted:
        return False
    for chain in chains:
        if chain.factor.degree() > 1:
            field.confirm_distinct_roots([chain.factor])  # a hidden relation may join two roots
    return True


def is_joint_form(
    matrices: Sequence[Operator], P: MatrixLike, forms: Mapping[str, MatrixLike], reading: Reading
) -> bool:
    """Tell whether P brings commuting matrices to these forms, which are named for messages."""
    try:
        matrices, (basis, *tables) = entries.read_claim(matrices, {"P": P, **forms}, reading)
        if len(tables) != len(matrices):
            return False
        return all_hold(_joint_conditions(matrices, basis, dict(zip(forms, tables))))
    except Refuted:
        return False


def _joint_conditions(
    matrices: Sequence[Operator], basis: Table, tables: Mapping[str, Table]
) -> Iterator[Callable[[], bool]]:
    """Yield the conditions part by part, so that no field need hold the eigenvalues of them all."""
    field = matrices[0].field
    forms = {name: entries.comparable(table) for name, table in tables.items()}
    eigenvalues = [[form[j][j] for form in forms.values()] for j in range(matrices[0].n)]
    parts = _parts(field, eigenvalues)
    for name, form in forms.items():
        yield partial(_is_triangular_by_parts, name, form, parts)
    for first, second in combinations(parts, 2):
        yield partial(_differ, field, eigenvalues[first[0]], eigenvalues[second[0]])
    for columns in parts:
        pieces = [piece_of(A, basis, form, columns) for A, form in zip(matrices, tables.values())]
        yield from (piece.holds_equation for piece in pieces)
        yield lambda: pieces[0].dependent_column() is None  # noqa: B023 (it is called at once)
    for (i, A), (j, B) in combinations(enumerate(matrices), 2):
        yield partial(
            _commute, field, A.exact, B.exact, f"the two products of matrices {i} and {j}"
        )


def _commute(field: EntryField, A: Matrix, B: Matrix, names: str) -> bool:
    return are_equal_matrices(field, product(A, B), product(B, A), names)


def _parts(field: EntryField, eigenvalues: Sequence[Sequence[Number]]) -> list[list[int]]:
    """Return the runs of columns that have the same eigenvalues."""
    starts = [0]
    for j in range(1, len(eigenvalues)):
        is_new = _differ(field, eigenvalues[j - 1], eigenvalues[j])
        starts.append(j if is_new else starts[-1])
    return [list(run) for _, run in groupby(range(len(eigenvalues)), starts.__getitem__)]


def _is_triangular_by_parts(name: str, form: Rows, parts: Sequence[Sequence[int]]) -> bool:
    last_of = {j: part[-1] for part in parts for j in part}
    return next(shapes.strays(form, lambda i, j: i <= j <= last_of[i], name), None) is None


def _differ(field: EntryField, first: Sequence[Number], second: Sequence[Number]) -> bool:
    """Tell whether two columns have different eigenvalues, for at least one of the matrices.

    Two finite fields have no common embedding, so columns in them are alike if they are conjugate.
    """
    ours, theirs = ({x._field for x in side if isinstance(x, Element)} for side in (first, second))
    if field.characteristic and ours != theirs and len(ours) == len(theirs) == 1:
        relations = [
            relations_of(field, home, [home(x) for x in side if not isinstance(x, TreeNumber)])
            for home, side in ((ours.pop(), first), (theirs.pop(), second))
        ]
        return relations[0] != relations[1]

    def are_same(one: Number, other: Number) -> bool:
        answer = entries.is_same_eigenvalue(field, one, other)
        if answer is not None:
            return answer
        names = f"{excerpt(str(one))} and {excerpt(str(other))}"
        return zeros.decided(None, f"the eigenvalues {names} are equal")

    return not all_hold(partial(are_same, *pair) for pair in zip(first, second, strict=True))
