"""A matrix polynomial's form agrees with the gcds of its minors, and its pair solves it."""

import itertools
import math
import pickle

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
import sympy
from flint import fmpq_poly, nmod_poly
from several_fields import combined, exact, over_every_field, round_trips

import jordan_fast as jf
from jordan_fast._linalg.gauss import permutation_sign


def by_minors(terms, p):
    """Return Smith's diagonal, as the quotients of the gcds of the minors of each size."""
    (m, n), poly = terms[0].shape, (lambda c: nmod_poly(c, p)) if p else fmpq_poly
    entry = {at: poly([int(term[at]) for term in terms]) for at in np.ndindex(m, n)}
    divisors = [poly([1])]
    for k in range(1, min(m, n) + 1):
        divisor = poly([])
        for rows, columns in itertools.product(
            *(itertools.combinations(range(x), k) for x in (m, n))
        ):
            minor = sum(
                math.prod(entry[i, columns[j]] for i, j in zip(rows, order))
                * permutation_sign(dict(enumerate(order)))
                for order in itertools.permutations(range(k))
            )
            divisor = divisor.gcd(minor)
        divisors += [divisor] if divisor != 0 else []
    return [later // earlier for earlier, later in itertools.pairwise(divisors)]


@pytest.mark.parametrize("p", [0, 2, 3])
def test_against_the_minors(p):
    rng = np.random.default_rng(p)
    for _ in range(50):
        shape, share = rng.integers(1, 4, 2), rng.random()
        terms = [
            rng.integers(-1, 3, shape) * (rng.random(shape) < share)
            for _ in range(rng.integers(1, 5))
        ]
        form, expected = jf.polynomial_form(terms, modulus=p or None), by_minors(terms, p)
        assert form.invariant_factors == expected
        assert form.is_regular == (len(expected) == shape[0] == shape[1])
        assert sum(form.eigenvalues.values()) == sum(f.degree() for f in expected)
        # Infinity is the eigenvalue 0 of the reversed polynomial.
        orders = [[c != 0 for c in f.coeffs()].index(True) for f in by_minors(terms[::-1], p)]
        assert form.infinite == sorted(filter(None, orders), reverse=True)
        if form.is_regular and not p:
            X, J = form.to_numpy()
            powers = [X @ np.linalg.matrix_power(J, k) for k in range(len(terms))]
            scale = max(np.abs(each).max(initial=1) for each in powers)
            assert np.allclose(sum(map(np.matmul, terms, powers)) / scale, 0)
            assert not len(J) or np.linalg.matrix_rank(np.vstack(powers), 1e-13 * scale) == len(J)


@over_every_field
def test_every_field(options, number, tmp_path):
    K, C, M = np.array([[1, 1], [0, 1]]), np.array([[0, 0], [1, 1]]), np.array([[1, 0], [0, 0]])
    terms = [combined(K, number, M), C.tolist(), M.tolist()]
    form = jf.polynomial_form(terms, **options)
    assert (form.is_regular, form.infinite, sum(form.eigenvalues.values())) == (True, [1], 3)
    (A0, A1, A2), X, J = (exact(term, number, **options) for term in terms), form.X, form.J
    assert A0 @ X + A1 @ X @ J + A2 @ X @ J @ J == X * 0
    assert [J[b.start, b.start] for b in form.blocks] == [b.eigenvalue for b in form.blocks]
    round_trips(form, tmp_path)
    assert jf.load(tmp_path / "result.json").X == X
    round_trips(jf.polynomial_form([term[:1] for term in terms], **options), tmp_path)


def test_a_damped_chain_against_scipy():
    n, identity = 8, np.eye(8, dtype=int)
    K = 2 * identity - np.eye(n, k=1, dtype=int) - np.eye(n, k=-1, dtype=int)
    C, M = np.diag(np.arange(n) % 2), np.diag(np.arange(1, n + 1))
    X, J = jf.polynomial_form([K, C, M]).to_numpy()
    pencil = np.block([[0 * K, identity], [-K, -C]]), scipy.linalg.block_diag(identity, M)
    distances = np.abs(np.diag(J)[:, None] - scipy.linalg.eigvals(*pencil))
    assert np.allclose(distances.min(0), 0) and np.allclose(distances.min(1), 0)
    X /= np.linalg.norm(X, axis=0)
    assert np.allclose(K @ X + C @ X @ J + M @ X @ J @ J, 0)


def test_a_chain_may_have_a_zero_vector_and_an_eigenvector_may_be_shared():
    form = jf.polynomial_form([[[0]], [[0]], [[1]]])
    assert (form.X.ncols(), form.J.tolist()) == (2, [[0, 1], [0, 0]])
    X, J = jf.polynomial_form([sympy.eye(2), sympy.zeros(2), sympy.eye(2)]).to_sympy()
    assert (X * J**2 + X).expand().is_zero_matrix and X.col_join(X * J).rank() == 4


def test_a_sparse_polynomial_needs_no_eigenvalue():
    n = 500
    K = scipy.sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(n, n))
    M = scipy.sparse.diags_array([float(k % 5 > 0) for k in range(n)])
    form = jf.polynomial_form([K, 0 * K, M])
    assert form.infinite == [2] * 100 and "800 finite eigenvalues" in repr(form)


@pytest.mark.parametrize("shape", [(0, 0), (0, 2), (2, 0), (2, 2)])
@pytest.mark.parametrize("count", [1, 3])
def test_empty_and_zero_polynomials(shape, count, tmp_path):
    form = jf.polynomial_form([np.zeros(shape)] * count)
    assert (form.invariant_factors, form.infinite, form.blocks) == ([], [], ())
    round_trips(form, tmp_path)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ([], "terms is empty"),
        ([[1, 2], [3, 4]], "list of matrices"),
        ([[[1, 2]], [[1]]], r"terms\[0\] is 1 x 2 and terms\[1\] is 1 x 1"),
        ([[[1]], [["x y"]]], r"terms\[1\]: entry \[0, 0\]"),
    ],
)
def test_bad_input(terms, message):
    with pytest.raises(jf.InputError, match=message):
        jf.polynomial_form(terms)


@pytest.mark.parametrize("name", ["X", "J"])
def test_a_singular_polynomial_has_no_pair(name):
    with pytest.raises(jf.InputError, match="only a regular polynomial"):
        getattr(jf.polynomial_form([[[1, 0]], [[0, 1]]]), name)


def outline(form):
    """The sizes of each eigenvalue's blocks, the infinite ones, and the rank."""
    sizes = {}
    for block in form.blocks:
        sizes.setdefault(block.eigenvalue, []).append(block.size)
    return sorted(sizes.values()), form.infinite, form.normal_rank


@pytest.mark.parametrize(
    "terms",
    [
        [[["a"]], [["b"]], [["a - 1"]]],
        [[["a", 1]], [[0, "b"]], [["b", "a"]]],
        [[["a"], ["b"]], [[1], ["a"]], [[0], [0]]],
        [[["a", 1], [0, "b"]], [[1, 0], [0, 1]], [["b", 0], [0, 0]]],
        [[["a", 1], ["b", "a"]]],
        [[["1/(a + 3*I)"]], [["b"]], [["b/(a + 4*I)"]]],
    ],
)
@pytest.mark.filterwarnings("ignore:the only term")
def test_the_first_case_that_holds_has_the_blocks_at_each_point(terms):
    form = jf.polynomial_form(terms, parameters="a b")
    cases, width = form.cases(), len(terms[0][0])
    for a, b in itertools.product(range(-1, 3), repeat=2):
        point = {"a": a, "b": b}
        holding = (c for c in cases if all(x.to_sympy().subs(point) == 0 for x in c.conditions))
        if (case := next(holding, None)) is None:
            assert outline(form.at(point)) == outline(form)
        else:
            assert any(x.to_sympy().subs(point) == 0 for x in form.conditions)
            rank = width - len(case.column_indices)
            assert outline(form.at(point)) == (sorted(case.sizes), case.infinite, rank)


def test_a_case_has_the_minimal_indices_of_the_polynomial():
    """Where a = 0, the row (s^2 + a, s) is s (s, 1), whose kernel is spanned by (1, -s)."""
    (case,) = jf.polynomial_form([[["a", 0]], [[0, 1]], [[1, 0]]], parameters="a").cases()
    assert (case.sizes, case.column_indices, case.row_indices) == ([[1]], [1], [])


def test_a_pole_that_cancels_is_remembered(tmp_path):
    form = jf.polynomial_form([[["(a^2 - 1)/(a - 1)"]], [[2]], [[1]]], parameters="a")
    form.save(tmp_path / "form.json")
    form.cases().save(tmp_path / "cases.json")
    assert jf.load(tmp_path / "cases.json") == form.cases()
    for copy in (form, jf.load(tmp_path / "form.json"), pickle.loads(pickle.dumps(form))):
        assert copy.at({"a": 0}).eigenvalues == {-1: 2}
        with pytest.raises(jf.InputError, match="not defined at these values"):
            copy.at({"a": 1})


def test_a_matrix_of_polynomials_is_not_taken_for_a_constant_in_silence():
    s = sympy.Symbol("s")
    with pytest.warns(UserWarning, match="if one of them is the variable"):
        jf.polynomial_form([sympy.Matrix([[s, 1], [0, s]])])
