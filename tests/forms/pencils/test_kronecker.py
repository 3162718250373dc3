"""The Kronecker form has the planted blocks, and those that the ranks of Toeplitz matrices give."""

import io
import itertools
import random

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import sympy
from flint import fmpq_mat, fmpz_mat, nmod_mat
from pencils import canonical, jordan_matrix, planted, random_pencil
from several_fields import combined, exact, over_every_field, round_trips

import jordan_fast as jf
from jordan_fast._runtime import tuning


def parts(form):
    return form.column_indices, form.infinite, form.row_indices


def check(A, B, form):
    """Check a form against the layout in the manual, with python-flint's products."""
    S, T = form.S, form.T
    assert (S * A * T, S * B * T) == (form.A, form.B)
    assert (S.rank(), T.rank()) == (A.nrows(), A.ncols()) == form.A.shape
    size, top = sum(b.size * b.factor.degree() for b in form.blocks), sum(form.column_indices)
    left = top + len(form.column_indices)
    J = [[form.A[top + i, left + j] for j in range(size)] for i in range(size)]
    shape, *nonzeros = canonical(form.column_indices, J, form.infinite, form.row_indices)
    assert shape == form.A.shape
    for own, expected in zip((form.A, form.B), nonzeros):
        assert all(own[at] == expected.get(at, 0) for at in np.ndindex(shape))
    if size:
        finite = jf.rational_jordan_form(form.A[top : top + size, left : left + size])
        assert finite.J.tolist() == J
        assert [b.start + left for b in finite.blocks] == [b.start for b in form.blocks]
    assert form.column_indices == sorted(form.column_indices)
    assert form.row_indices == sorted(form.row_indices)
    assert form.infinite == sorted(form.infinite, reverse=True)
    assert jf.verify_kronecker_form(A, B, S, T)


@pytest.mark.parametrize("modulus", [None, 2, 3])
def test_every_mixture_of_kinds(modulus):
    finite = [[], jordan_matrix([(0, 2), (0, 1), (1, 1)])]
    indices = [[], [0], [2], [0, 0, 1, 3, 3]]
    cases = itertools.product(indices, finite, [[], [1], [3, 2, 2, 1]], indices)
    for seed, (columns, J, infinite, rows) in enumerate(cases):
        A, B = planted(columns, J, infinite, rows, seed)
        A, B = (nmod_mat(x, modulus) if modulus else fmpq_mat(x) for x in (A, B))
        form = jf.kronecker_form(A, B)
        assert parts(form) == (columns, infinite, rows)
        assert [(b.eigenvalue, b.size) for b in form.blocks] == [(0, 2), (0, 1), (1, 1)][: len(J)]
        assert form.is_regular == (not columns and not rows)
        assert form.index == max(infinite, default=0)
        assert form.normal_rank == A.ncols() - len(columns)
        check(A, B, form)


@over_every_field
def test_every_field(options, number, tmp_path):
    A, B = planted([0, 2], [[0, 1, 0], [1, 1, 0], [0, 0, 1]], [2, 1], [0, 2], seed=5)
    moved = combined(A, number, B)  # the finite eigenvalues move by the number
    form = jf.kronecker_form(moved, B, **options)
    assert parts(form) == ([0, 2], [2, 1], [0, 2])
    assert sum(form.eigenvalues.values()) == 3
    assert form.eigenvalues[f"1 + ({number})"] == 1
    check(exact(moved, number, **options), exact(B.tolist(), number, **options), form)
    round_trips(form, tmp_path)
    assert jf.load(tmp_path / "result.json").T == form.T


def nullity(A, B, levels, is_closed, p):
    """Count the x_0, ..., x_(levels - 1) with B x_0 = 0 and B x_(k+1) = A x_k, and A x = 0 last."""
    steps = np.kron(np.eye(levels + is_closed, levels, dtype=int), B)
    steps -= np.kron(np.eye(levels + is_closed, levels, -1, dtype=int), A)
    whole = fmpz_mat(*steps.shape, steps.ravel().tolist())
    return steps.shape[1] - (nmod_mat(whole, p) if p else whole).rank()


def by_toeplitz_ranks(A, B, p):
    def minimal_indices(A, B):
        counts = [0] + [nullity(A, B, k, True, p) for k in range(A.shape[1] + 1)]
        return [e for e, count in enumerate(np.diff(counts, 2)) for _ in range(count)]

    columns, n = minimal_indices(A, B), A.shape[1]
    at_least = np.diff([nullity(A, B, k, False, p) for k in range(n + 2)]) - len(columns)
    infinite = [k for k, count in enumerate(-np.diff(at_least), 1) for _ in range(count)]
    return columns, infinite[::-1], minimal_indices(A.T, B.T)


@pytest.mark.parametrize("p", [0, 2, 3])
def test_sparse_pencils_against_the_ranks_of_toeplitz_matrices(p):
    rng = np.random.default_rng(p)
    for _ in range(150):
        shape = rng.integers(1, 8, 2)
        A, B = (rng.integers(-1, 3, shape) * (rng.random(shape) < rng.random()) for _ in "AB")
        form = jf.kronecker_form(A, B, modulus=p or None)
        assert parts(form) == by_toeplitz_ranks(A, B, p)
        check(*(nmod_mat(x.tolist(), p) if p else fmpq_mat(x.tolist()) for x in (A, B)), form)


def test_every_small_pencil_over_gf2():
    for entries in itertools.product((0, 1), repeat=8):
        A, B = nmod_mat(2, 2, entries[:4], 2), nmod_mat(2, 2, entries[4:], 2)
        check(A, B, jf.kronecker_form(A, B))


@pytest.mark.parametrize("p", [2, 3])
def test_a_regular_pencil_with_no_invertible_shift(p):
    A, B = (nmod_mat(x, p) for x in planted([], jordan_matrix([(c, 2) for c in range(p)]), [2]))
    assert B.det() == 0 and all((A - B * c).det() == 0 for c in range(p))
    form = jf.kronecker_form(A, B)
    assert (form.is_regular, form.index, form.eigenvalues) == (True, 2, dict.fromkeys(range(p), 2))
    check(A, B, form)


@pytest.mark.parametrize("modulus", [None, 2])
def test_a_large_pencil(modulus):
    rng = random.Random(1)
    J = jordan_matrix([(rng.randint(0, 1), rng.randint(1, 6)) for _ in range(20)])
    pencil = planted([0, 3, 9], J, [5, 1], [1, 7])
    A, B = (nmod_mat(x, modulus) if modulus else fmpq_mat(x) for x in pencil)
    form = jf.kronecker_form(A, B)
    assert parts(form) == ([0, 3, 9], [5, 1], [1, 7])
    check(A, B, form)


@pytest.mark.parametrize(("m", "n"), [(12, 13), (13, 12), (11, 14)])
def test_a_generic_oblong_pencil_has_even_indices(m, n):
    A, B = map(fmpq_mat, random_pencil(m, n))
    form = jf.kronecker_form(A, B)
    assert form.column_indices + form.row_indices == ([12] if max(m, n) == 13 else [3, 4, 4])
    check(A, B, form)


@pytest.mark.parametrize("extra", [1, 3])
def test_long_levels_give_the_chains_of_plain_elimination(extra, monkeypatch):
    A, B = map(fmpq_mat, random_pencil(20, 20 + extra))
    lifted = jf.kronecker_form(A, B)
    monkeypatch.setattr(tuning, "LONG_ROW_BITS", 10**9)
    assert jf.kronecker_form(A, B).T == lifted.T
    check(A, B, lifted)


def test_a_prime_that_hides_independence():
    hidden = 2**61 - 1
    A, B = fmpq_mat([[0, hidden, 0], [0, 0, hidden]]), fmpq_mat([[1, 0, 0], [0, 1, 0]])
    form = jf.kronecker_form(A, B)
    assert parts(form) == ([2], [], [])
    check(A, B, form)


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (2, 0), (2, 3)])
@pytest.mark.parametrize("options", [{}, {"modulus": 5}, {"modulus": 2**89 - 1}, {"field": 4}])
def test_empty_and_zero_pencils(shape, options, tmp_path):
    for zero in (np.zeros(shape), sympy.zeros(*shape), fmpq_mat(*shape), jf.SparseMatrix(*shape)):
        form = jf.kronecker_form(zero, zero, **options)
        assert parts(form) == ([0] * shape[1], [], [0] * shape[0])
        assert (form.S.shape, form.T.shape) == (shape[:1] * 2, shape[1:] * 2)
        round_trips(form, tmp_path)
    assert jf.kronecker_form([[], []], [[], []]).row_indices == [0, 0]


def test_containers_and_the_next_step():
    A, B = (np.array(x.tolist(), int) for x in planted([1], [[2]], [2]))
    form = jf.kronecker_form(A, B)
    for make in (pd.DataFrame, scipy.sparse.csr_array, sympy.Matrix, np.ndarray.tolist):
        assert jf.kronecker_form(make(A), make(B)) == form
    assert np.allclose(np.asarray(form.S, float) @ A @ np.asarray(form.T, float), form.A)
    assert sympy.Matrix(form.S) * sympy.Matrix(B) * sympy.Matrix(form.T) == sympy.Matrix(form.B)


def test_a_result_keeps_no_part_that_can_change():
    A, B = map(fmpq_mat, planted([1], [[2]], [1], [1]))
    form, expected = jf.kronecker_form(A, B), jf.kronecker_form(A * 1, B * 1)
    A[0, 0] += 1
    for name in "STAB":
        getattr(form, name)[0, 0] = 77
    form.infinite.clear()
    assert (form, form.A, form.infinite) == (expected, expected.A, [1])


@pytest.mark.parametrize(
    ("A", "B", "message"),
    [
        ([[1, 2]], [[1], [2]], "A is 1 x 2 and B is 2 x 1"),
        (nmod_mat([[1]], 2), nmod_mat([[1]], 3), "B: .*2.*3"),
        ([["sqrt(2)"]], nmod_mat([[1]], 3), "A: .*integers or fractions"),
        ([["pi"]], nmod_mat([[1]], 3), "A: parameters and transcendental"),
        ([[1, 2], [3]], [[1]], "A: row 2 has 1 entries"),
        ([[1, 2]], [[1, "x y"]], r"B: entry \[0, 1\]"),
        (
            pd.DataFrame([[1, 2]], columns=["u", "v"]),
            pd.DataFrame([[1, 2]], columns=["v", "u"]),
            "same labels in different orders",
        ),
    ],
)
def test_bad_input(A, B, message):
    with pytest.raises(jf.InputError, match=message):
        jf.kronecker_form(A, B)


def test_false_claims():
    A, B = map(fmpq_mat, planted([1], [[2, 1], [0, 2]], [2], [1]))
    form = jf.kronecker_form(A, B)
    for name in "ST":
        for at in np.ndindex(getattr(form, name).shape):
            claim = {"S": form.S, "T": form.T}
            claim[name][at] += 1
            is_right = all(claim["S"] * x * claim["T"] == y for x, y in ((A, form.A), (B, form.B)))
            is_right &= claim[name].det() != 0
            assert jf.verify_kronecker_form(A, B, **claim) == is_right
    assert not jf.verify_kronecker_form(A, B, form.S, [[1]])


@pytest.mark.parametrize(
    "text",
    [
        "1,2,3\n4,5,6\n",
        "1 2 3\n4 5 6",
        "A = [1 2 3; 4 5 6];",
        "np.array([[1, 2, 3], [4, 5, 6]])",
        "matrix(c(1, 4, 2, 5, 3, 6), nrow=2)",
        "[[1, 2, 3], [4, 5, 6]]",
        r"\begin{pmatrix} 1 & 2 & 3 \\ 4 & 5 & 6 \end{pmatrix}",
        "%%MatrixMarket matrix array integer general\n2 3\n1\n4\n2\n5\n3\n6\n",
        "%%MatrixMarket matrix coordinate integer general\n2 3 6\n"
        "1 1 1\n1 2 2\n1 3 3\n2 1 4\n2 2 5\n2 3 6\n",
        "2 3 M\n1 1 1\n1 2 2\n1 3 3\n2 1 4\n2 2 5\n2 3 6\n0 0 0\n",
        "# name: A\n# type: matrix\n# rows: 2\n# columns: 3\n 1 2 3\n 4 5 6\n",
        "# name: A\n# type: int32 matrix\n# ndims: 2\n 2 3\n 1\n 4\n 2\n 5\n 3\n 6\n",
    ],
)
def test_oblong_files(text):
    assert jf.read_matrix(io.StringIO(text), square=False).tolist() == [[1, 2, 3], [4, 5, 6]]
    with pytest.raises(jf.InputError):
        jf.read_matrix(io.StringIO(text))


@pytest.mark.parametrize("text", ["0,1,2\n4,5,6\n", "3 2\n1 2\n3 4\n5 6\n"])
def test_labels_or_sizes_above_an_oblong_table_are_doubted(text):
    with pytest.warns(jf.ReadWarning, match="labels or sizes"):
        jf.read_matrix(io.StringIO(text), square=False)


@pytest.mark.parametrize("text", [",0,1,2\n0,4,5,6\n", "A = [1 2 3]; B = [1 0; 0 1];"])
def test_an_oblong_file_that_could_mean_two_things_is_refused(text):
    with pytest.raises(jf.InputError):
        jf.read_matrix(io.StringIO(text), square=False)


@pytest.mark.parametrize("top", ["", "Title\n", "a,b,c\n"])
@pytest.mark.parametrize("labels", [("", ""), ("x,", "y,")])
def test_an_oblong_table_is_not_blamed_for_its_shape(top, labels):
    text = top + "{}1,2,3\n{}4,5,6\n".format(*labels)
    if text[0] == "1":
        assert jf.read_matrix(io.StringIO(text), square=False).shape == (2, 3)
        return
    with pytest.raises(jf.InputError) as refusal:
        jf.read_matrix(io.StringIO(text), square=False)
    assert "needs a square" not in str(refusal.value)
