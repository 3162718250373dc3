"""A SymPy matrix over a finite field stays in it, or refuses. SymPy's methods are enumerated.

The judge knows a matrix over GF(p^d) as one over GF(p) that is d times as large, in python-flint.
"""

import copy
import inspect
import itertools
import operator
import pickle
import warnings
from collections.abc import Iterator
from fractions import Fraction

import flint
import numpy as np
import pytest
import sympy

import jordan_fast as jf

z, x = sympy.symbols("z x")
# Each first matrix is singular in its field, and not over Q. Each second one is invertible.
FIELDS = {
    2: ([[1, 1, 0], [0, 1, 1], [1, 0, 1]], [[1, 1, 0], [0, 1, 1], [1, 1, 1]]),
    7: ([[2, 1, 3], [3, 5, 1], [0, 6, 4]], [[2, 1, 0], [1, 1, 1], [0, 3, 1]]),
    2**89 - 1: ([[2, 1, 0], [1, 2**88, 0], [0, 1, 1]], [[2, 1, 0], [1, -1, 1], [0, 3, 1]]),
    4: ([[z, 1, 0], [1, z + 1, 0], [0, z, 1]], [[z, 1, 0], [1, z, 1], [0, z, 0]]),
    9: ([[z, 1, 0], [z + 1, z, 0], [0, 2, z]], [[z, 1, 0], [2, z, 1], [0, z, 2]]),
}


class Judge:
    def __init__(self, order):
        ((self.p, self.degree),) = ((int(p), d) for p, d in flint.fmpz(order).factor())
        self.order, self.context = order, flint.fmpz_mod_ctx(self.p)
        modulus = flint.fq_default_ctx(self.p, self.degree).modulus().coeffs()
        self.modulus = sympy.Poly([int(c) for c in modulus[::-1]], z, modulus=self.p)

    def ours(self, rows):
        rows = [list(map(str, row)) for row in rows]
        return jf.matrix_power(rows, 1, field=self.order)

    def reduced(self, entry):
        remainder = sympy.Poly(entry, z, modulus=self.p).rem(self.modulus)
        return sum(int(c) % self.p * z**k for (k,), c in remainder.terms())

    def matrix(self, matrix):
        return sympy.Matrix(matrix).applyfunc(self.reduced)

    def blown_up(self, matrix):
        d, matrix = self.degree, sympy.Matrix(matrix)
        entries = [
            int(sympy.Poly(self.reduced(matrix[i, j] * z**column), z).nth(row))
            for i, row in itertools.product(range(matrix.rows), range(d))
            for j, column in itertools.product(range(matrix.cols), range(d))
        ]
        return flint.fmpz_mod_mat(d * matrix.rows, d * matrix.cols, entries, self.context)

    def rank(self, matrix):
        return self.blown_up(matrix).rank() // self.degree

    def check(self, result, expected, like):
        """Check that a result has the reduced entries, and still knows its field."""
        assert sympy.Matrix(result) == self.matrix(expected)
        assert type(result.as_mutable()) is type(like)


@pytest.fixture(params=FIELDS, scope="module")
def case(request):
    judge = Judge(request.param)
    return judge, *map(judge.ours, FIELDS[request.param])


def test_linear_algebra(case):
    judge, singular, regular = case
    assert sympy.Matrix(singular).rank() == 3
    for M, rank in ((singular, 2), (regular, 3), (singular.row_join(singular), 2)):
        plain, (echelon, pivots) = sympy.Matrix(M), M.rref()
        assert M.rank() == judge.rank(M) == rank == len(pivots)
        assert echelon[:rank, list(pivots)] == sympy.eye(rank) and echelon.is_echelon
        assert judge.rank(sympy.Matrix(echelon).col_join(plain)) == rank
        assert judge.rank(sympy.Matrix.hstack(*map(sympy.Matrix, M.columnspace()))) == rank
        assert M.rowspace() == [echelon.row(i) for i in range(rank)]
        kernel = sympy.Matrix.hstack(sympy.zeros(M.cols, 0), *map(sympy.Matrix, M.nullspace()))
        assert kernel.cols == M.cols - rank and judge.matrix(plain * kernel).is_zero_matrix
        assert not kernel or judge.rank(kernel) == kernel.cols
    for M in (singular, regular):
        plain = sympy.Matrix(M)
        assert M.det() == sympy.det(M) == judge.reduced(plain.det())
        assert M.trace() == sympy.trace(M) == judge.reduced(plain.trace())
        assert M.charpoly(x).all_coeffs() == [*map(judge.reduced, plain.charpoly(x).all_coeffs())]
        assert M[:, 0].dot(M[1, :]) == judge.reduced(plain[:, 0].dot(plain[1, :]))
    judge.check(regular * regular.inv(), sympy.eye(3), regular)
    judge.check(regular * regular.solve(singular), singular, regular)
    assert (singular - singular.T).is_anti_symmetric()
    with pytest.raises(ValueError, match="singular over GF"):
        singular.inv()


@pytest.mark.parametrize("k", [0, 5, -3, 2**200 + 1, -(2**70), sympy.Integer(4), np.int64(2)])
def test_exponents_of_any_size(case, k):
    judge, _, M = case
    expected, square = judge.blown_up(sympy.eye(3)), judge.blown_up(M)
    square = square.inv() if k < 0 else square
    for bit in bin(abs(int(k)))[:1:-1]:
        expected, square = expected * square if bit == "1" else expected, square * square
    assert judge.blown_up(M**k) == expected == judge.blown_up(jf.matrix_power(M, k))


def test_operands_of_every_kind(case):
    judge, M, N = case
    rows = [[9, -1, 0], [2, 3, 4], [1, 0, 8]]
    kinds = [list, np.array, sympy.Matrix, sympy.ImmutableMatrix, sympy.SparseMatrix, judge.ours]
    operands = [(kind(rows), sympy.Matrix(rows)) for kind in kinds]
    operands.append((jf.rational_jordan_form(N).P, sympy.Matrix(jf.rational_jordan_form(N).P)))
    plain = sympy.Matrix(M)
    for operation in (operator.add, operator.sub, operator.matmul, operator.mul):
        for other, twin in operands:
            judge.check(operation(M, other), operation(plain, twin), M)
            if isinstance(other, list | sympy.MatrixBase):
                judge.check(operation(other, M), operation(twin, plain), M)
    assert all((M + other == plain + twin) and M != other for other, twin in operands)
    judge.check(M @ np.array([1, 2, 3]), plain * sympy.Matrix([1, 2, 3]), M)
    for fifth in (Fraction(1, 5), sympy.Rational(1, 5), flint.fmpq(1, 5), 0.2):
        for scaled in (M * fifth, fifth * M, M / 5):
            judge.check(scaled * 5, M, M)
    judge.check(-M, -plain, M)


def test_what_lies_outside_the_field_is_refused(case):
    judge, M, _ = case
    other = jf.matrix_power(sympy.eye(3), 1, modulus=5)
    for call in (
        lambda: M * x,
        lambda: M - x * sympy.eye(3),
        lambda: M * sympy.sqrt(2),
        lambda: M / judge.p,
        lambda: M**x,
        lambda: M ** sympy.Rational(1, 2),
        lambda: M + other,
        lambda: M.row_join(other),
        lambda: M * flint.nmod(1, 5),
        lambda: abs(M),
        lambda: sympy.exp(M),
    ):
        with pytest.raises((TypeError, jf.InputError, ZeroDivisionError)):
            call()
    assert other != M**0


def test_copies_keep_the_field(case):
    judge, M, _ = case
    for twin in (copy.copy(M), copy.deepcopy(M), sympy.sympify(M), sympy.simplify(M), M.n(2)):
        for each in (twin, pickle.loads(pickle.dumps(twin))):
            judge.check(each, M, M)
            assert each.rank() == 2


def argument_lists(M):
    N = sympy.Matrix(M).T + 5 * sympy.ones(3)
    yield from [(), (1,), (0, 1), (N,), (1, 9), (0, 1, 9), (1, N), ([0, 1], [1, 2])]
    yield from [(lambda entry: 5 * entry - 9,), (0, lambda entry, _: 5 * entry - 9)]
    yield (slice(0, 3), slice(0, 3)), N


def outcome(matrix, name, arguments):
    """Return what a method gives, and the matrix after it; or the error."""
    matrix = matrix.copy()
    try:
        member = getattr(matrix, name)
        return (member(*arguments) if inspect.ismethod(member) else member), matrix
    except Exception as error:
        return error, None


# These divide or compare, so that SymPy's answer over Q is no judge. The tests above are.
JUDGED_ABOVE = (
    """rank rref nullspace columnspace rowspace inv inv_mod solve LUsolve charpoly""".split()
)


@pytest.mark.parametrize("order", [7, 4])
def test_every_method_is_right_or_names_the_way_out(order):
    judge = Judge(order)
    M, served = judge.ours(FIELDS[order][0]), set()

    def agrees(ours, theirs):
        if isinstance(theirs, sympy.MatrixBase):
            return type(ours.as_mutable()) is type(M) and sympy.Matrix(ours) == judge.matrix(theirs)
        if isinstance(theirs, list | tuple | Iterator):
            return all(agrees(*pair) for pair in zip(ours, theirs, strict=True))
        return ours == theirs or (isinstance(theirs, sympy.Expr) and ours == judge.reduced(theirs))

    for name in dir(sympy.Matrix):
        if name.startswith("_") or name in (*JUDGED_ABOVE, "table", "evalf", "n"):
            continue
        for arguments in argument_lists(M):
            with warnings.catch_warnings(action="ignore"):
                ours, after = outcome(M, name, arguments)
                if after is None:
                    if "would not compute" in str(ours):
                        assert "sympy.Matrix(M)" in str(ours)
                        break
                    continue
                theirs, expected = outcome(sympy.Matrix(M), name, arguments)
            is_unused = any(ours is argument for argument in arguments)  # as in M.hstack(N)
            if expected is not None and not is_unused:
                assert agrees(ours, theirs) and agrees(after, expected), (name, arguments)
                served.add(name)
    assert served >= {"T", "row_join", "applyfunc", "row_op", "fill", "det", "pow", "eye", "minor"}
    assert served.isdisjoint({"eigenvals", "exp", "norm", "pinv", "QRdecomposition", "cofactor"})


def test_assignment_stays_in_the_field():
    M = jf.matrix_power([[1, 2], [3, 4]], 1, modulus=7)
    M[0, 0], M[0, 1], M[1, :] = 10, Fraction(1, 2), [[-1, 7]]
    assert M.tolist() == [[3, 4], [6, 0]]
    with pytest.raises(jf.InputError, match=r"sympy.Matrix\(M\)"):
        M[0, 0] = x


def test_numpy_computes_in_the_field_or_refuses():
    rows = FIELDS[7][0]
    M, exact = jf.matrix_power(rows, 1, modulus=7), flint.nmod_mat(rows, 7)
    for call, expected in (
        (lambda: np.matmul(M, M), exact * exact),
        (lambda: np.array(rows) @ M, exact * exact),
        (lambda: np.add(M, M), exact + exact),
        (lambda: np.linalg.matrix_power(M, 3), exact**3),
    ):
        assert [[int(entry) for entry in row] for row in call().tolist()] == expected.tolist()
    with pytest.raises((TypeError, ValueError)):
        np.fill_diagonal(M, 0)
    assert np.linalg.matrix_rank(M) == 2


def test_our_own_matrices_become_these():
    P = jf.rational_jordan_form(FIELDS[7][1], modulus=7).P
    M = jf.matrix_power(FIELDS[7][0], 1, modulus=7)
    assert type(sympy.sympify(P).as_mutable()) is type(P @ M) is type(M @ P) is type(M)
    assert (P @ M @ P.inv()).rank() == 2
