"""The index, the consistent starts and the solutions of descriptor systems, dense and sparse."""

import pickle

import numpy as np
import papers
import pytest
import sympy
from descriptor_models import hidden_blocks, masses_with_rods, mesh, sparse_pair, with_sources
from flint import fmpq_mat
from pencils import jordan_matrix, planted
from several_fields import FIELDS, combined, exact, over_every_field

import jordan_fast as jf
from jordan_fast._engine import planner
from jordan_fast._forms.pencils import low_index, reduction, wong
from jordan_fast._input import pencils as reading
from jordan_fast._linalg.pencil import StoredPencil
from jordan_fast._linalg.sparse import Sparse

t = sympy.Symbol("t")


def parts(form):
    return form.column_indices, form.infinite, form.row_indices


@pytest.fixture
def only_the_chains(monkeypatch):
    """Fail if an eigenvalue is searched for, or a sparse matrix is written out."""
    monkeypatch.setattr(planner, "answer", None)
    monkeypatch.setattr(Sparse, "to_dense", None)


@pytest.mark.parametrize(
    ("model", "infinite"),
    [
        (lambda: papers.power_grid(45), [2] + [1] * 8),
        (lambda: mesh(20, "few"), [1] * 344),
        (lambda: mesh(20, "floating"), [1] * 21),
        (lambda: mesh(12, "coupled"), [2]),
        (lambda: masses_with_rods(300, 40), [3] * 40),
        (lambda: masses_with_rods(60, 5, consistent_mass=True), [3] * 5),
    ],
)
def test_a_sparse_system_needs_no_eigenvalue_and_no_dense_matrix(model, infinite, only_the_chains):
    n, *_ = system = model()
    form = jf.kronecker_form(*sparse_pair(*system))
    assert (form.is_regular, form.infinite, form.index) == (True, infinite, infinite[0])
    starts = form.consistent
    assert isinstance(starts, jf.SparseMatrix) and starts.shape == (n, n - sum(infinite))
    assert pickle.loads(pickle.dumps(form)).infinite == infinite
    if starts.shape[1] > 200:
        assert f"{starts.shape[1]:,} finite eigenvalues" in repr(form)


def test_a_circuit_needs_no_chain_for_its_index(only_the_chains, monkeypatch):
    monkeypatch.setattr(reduction, "wong_chains", None)
    form = jf.kronecker_form(*sparse_pair(*with_sources(*mesh(20, "coupled"), range(7, 400, 20))))
    assert (form.is_regular, form.infinite) == (True, [2] * 21)


@pytest.mark.parametrize("name", ["Q", "Q(i)"])
def test_the_short_proof_serves_exactly_the_regular_pencils_of_low_index(name):
    (options, number), rng, seen = FIELDS[name], np.random.default_rng(1), set()
    kinds = [([], sizes, []) for sizes in ([], [1], [2], [2, 2, 1], [3], [3, 2, 1], [4, 1])]
    kinds += [([e], sizes, [f]) for e, f in ((0, 0), (1, 0), (0, 2), (2, 1)) for sizes in ([], [2])]
    for seed, (columns, infinite, rows) in enumerate(kinds):
        A, B = planted(columns, rng.integers(-2, 3, (2, 2)).tolist(), infinite, rows, seed)
        found = jf.kronecker_form(combined(A, number, B), B, **options)._finite.reduction
        pencil = StoredPencil(*(reading._sparse(found.field, side) for side in found.dense))
        is_low = not columns and max(infinite, default=0) <= 2
        partition = low_index.low_index_partition(found.field, pencil)
        assert (partition and partition.infinite) == (infinite if is_low else None)
        seen.add(is_low)
    assert seen == {False, True}


def test_a_mechanism_needs_no_chain_for_its_index(only_the_chains, monkeypatch):
    monkeypatch.setattr(reduction, "wong_chains", None)
    form = jf.kronecker_form(*sparse_pair(*masses_with_rods(300, 40, consistent_mass=True)))
    assert (form.is_regular, form.infinite) == (True, [3] * 40)


@pytest.mark.parametrize("name", ["Q", "Q(i)"])
def test_what_the_zeros_show_is_what_the_chains_do(name):
    (options, number), rng, seen = FIELDS[name], np.random.default_rng(2), set()
    for _ in range(120):
        n = rng.integers(1, 8)
        A, B, C = (rng.choice([-1, 1], (n, n)) * (rng.random((n, n)) < 1 / n) for _ in "ABC")
        pair = (
            combined(A + np.eye(n, dtype=int), number, C),
            B + np.diag(rng.random(n - 1) < 0.7, 1),
        )
        found = jf.kronecker_form(*pair, **options)._finite.reduction
        pencil = StoredPencil(*(reading._sparse(found.field, side) for side in found.dense))
        partition = low_index.structural_partition(found.field, pencil)
        if partition is not None:
            assert partition.infinite == list(found.partition.infinite)
            assert not found.partition.column_indices
        seen.add(partition and max(partition.infinite, default=0))
    assert seen >= {None, 0, 1, 2, 3}


@pytest.mark.parametrize("modulus", [None, 7])
def test_a_few_constraints_on_many_unknowns(modulus):
    A, E = masses_with_rods(30, 2, consistent_mass=True)[1:]
    pair = sparse_pair(62, A, E, modulus=modulus)
    form = jf.kronecker_form(*pair)
    starts, finite = form.consistent.to_dense(), form.T[:, : 62 - sum(form.infinite)]
    both = [[*map(str, left + right)] for left, right in zip(starts.tolist(), finite.tolist())]
    assert starts.shape == finite.shape
    assert starts.rank() == exact(both, 1, modulus=modulus).rank() == finite.ncols()


@pytest.mark.parametrize("name", [name for name in FIELDS if name not in ("Q(a)", "Q(pi)")])
def test_the_sparse_route_gives_what_the_dense_one_does(name, monkeypatch):
    (options, number), rng = FIELDS[name], np.random.default_rng(len(name))
    for _ in range(10):
        m = rng.integers(1, 8)
        shape = m, rng.choice([m, rng.integers(1, 8)])
        A, B, C = (rng.integers(-1, 3, shape) * (rng.random(shape) < rng.random()) for _ in "ABC")
        pair = combined(A, number, C), B
        dense = jf.kronecker_form(*pair, **options)
        with monkeypatch.context() as patch:
            patch.setattr(reading, "_is_mostly_zero", lambda _: True)
            form = jf.kronecker_form(*pair, **options)
        assert (parts(form), form.A, form.B) == (parts(dense), dense.A, dense.B)
        assert jf.verify_kronecker_form(*pair, form.S, form.T, **options)
        if form.is_regular:
            assert form.consistent.shape == dense.consistent.shape


@pytest.mark.parametrize("most_dense", [0, 200])
@pytest.mark.parametrize("modulus", [None, 3])
def test_a_sparse_pencil_with_long_chains(most_dense, modulus, monkeypatch):
    """A rod that is heated at one end is controllable. In the middle, only its even modes are."""
    monkeypatch.setattr(wong, "_MOST_DENSE_COLUMNS", most_dense)
    n = 41
    rod = np.eye(n, k=1, dtype=int) + np.eye(n, k=-1, dtype=int)
    for place, index in ((0, n), (n // 2, n // 2 + 1)):
        A, B = np.c_[rod, np.eye(n, dtype=int)[place]], np.eye(n, n + 1, dtype=int)
        assert parts(jf.kronecker_form(A, B, modulus=modulus)) == ([index], [], [])
    form = jf.kronecker_form(A.T, B.T, modulus=modulus)
    assert form.row_indices == [index]
    assert jf.verify_kronecker_form(A.T, B.T, form.S, form.T, modulus=modulus)


def test_an_array_of_mostly_zeros_is_held_sparse():
    n, *sides = masses_with_rods(40, 4)
    A, E = (np.array(side.to_dense().tolist(), int) for side in sparse_pair(n, *sides))
    form = jf.kronecker_form(A * 1j, E)
    assert isinstance(form._finite.reduction.pencil.A, Sparse)
    assert form.infinite == [3] * 4 and not isinstance(form.consistent, jf.SparseMatrix)


@over_every_field
@pytest.mark.parametrize("infinite", [[], [2, 1], [5, 1]])
def test_the_starts_span_the_finite_columns(options, number, infinite):
    A, B = planted([], [[0, 1, 0], [1, 1, 0], [0, 0, 1]], infinite, seed=2)
    form = jf.kronecker_form(combined(A, number, B), B, **options)
    starts, finite = form.consistent, form.T[:, :3]
    both = [[*map(str, left + right)] for left, right in zip(starts.tolist(), finite.tolist())]
    assert starts.ncols() == starts.rank() == exact(both, number, **options).rank() == 3


@pytest.mark.parametrize(
    ("finite", "infinite"),
    [
        ([[0, 1], [-4, 0]], [3]),
        (jordan_matrix([(0, 2), (-1, 1)]), [2, 1]),
        ([[2]], []),
        ([], [2]),
    ],
)
def test_expm_solves_the_system(finite, infinite):
    A, B = (sympy.Matrix(side.tolist()) for side in planted([], finite, infinite, seed=3))
    form = jf.kronecker_form(A, B)
    E, starts = form.expm(t), form.consistent.to_sympy()
    assert (B * E.diff(t) - A * E).expand().is_zero_matrix
    assert E.subs(t, 0) * starts == starts
    assert E.subs(t, 0) == form.expm(0) == form.expm(0) ** 2


def test_expm_with_a_parameter_and_at_infinity():
    k = sympy.Symbol("k", positive=True)
    form = jf.kronecker_form(sympy.Matrix([[-k, 0], [1, -1]]), [[1, 0], [0, 0]])
    assert form.expm(t) * sympy.ones(2, 1) == sympy.exp(-k * t) * sympy.ones(2, 1)
    settling = jf.kronecker_form([[-1, 1, 0], [1, -1, 0], [1, 1, -1]], np.diag([1, 1, 0]))
    assert settling.expm(sympy.oo) * sympy.Matrix([2, 0, 2]) == sympy.Matrix([1, 1, 2])


def test_a_time_in_text_may_use_the_parameters():
    k = sympy.Symbol("k", positive=True)
    form = jf.kronecker_form([[-k]], [[1]])
    assert form.expm("2/k")[0] == sympy.exp(-2)
    assert form.expm("t", parameters="t")[0] == sympy.exp(-k * t)
    assert form.expm(1 / 3, floats="nearest")[0] == sympy.exp(-k / 3)


def test_what_needs_a_regular_pencil_or_complex_numbers():
    form = jf.kronecker_form([[1, 0]], [[0, 1]])
    for ask in (lambda: form.consistent, lambda: form.expm(t)):
        with pytest.raises(jf.InputError, match=r"regular pencil.*column indices \[1\]"):
            ask()
    with pytest.raises(jf.InputError, match="leave out the modulus"):
        jf.kronecker_form([[1]], [[1]], modulus=5).expm(t)


def test_a_false_charpoly_is_refused_by_the_call():
    pair = [[2, 0], [0, 1]], [[1, 0], [0, 0]]
    assert jf.kronecker_form(*pair, charpoly="x - 2").eigenvalues == {2: 1}
    with pytest.raises(jf.InputError, match="charpoly="):
        jf.kronecker_form(*pair, charpoly="x - 3")


@pytest.mark.parametrize("by_inverses", [False, True])
@pytest.mark.parametrize("scale", [1, 2])
def test_s_and_t_grow_linearly(scale, by_inverses):
    """Either matrix that hides the blocks has an inverse of about 3 n bits."""
    A, B = hidden_blocks(scale, seed=scale, by_inverses=by_inverses)
    form = jf.kronecker_form(A, B)
    assert parts(form) == ([scale, 4 * scale], [4 * scale], [2 * scale, 3 * scale])
    S, T = fmpq_mat(form.S.tolist()), fmpq_mat(form.T.tolist())
    assert (S * A * T, S * B * T) == (form.A, form.B)
    assert max(x.height_bits() for x in S.entries() + T.entries()) < 20 * A.nrows()


def test_zero_columns_and_rows_leave_s_and_t_short():
    A, B = hidden_blocks(1, zeros=2)
    form = jf.kronecker_form(A, B)
    assert parts(form) == ([0, 0, 1, 4], [4], [0, 0, 2, 3])
    S, T = fmpq_mat(form.S.tolist()), fmpq_mat(form.T.tolist())
    assert max(x.height_bits() for x in S.entries() + T.entries()) < 10 * A.nrows()


def test_values_go_into_the_entries_as_written(tmp_path):
    form = jf.kronecker_form([["(a^2 - 1)/(a - 1)", 1], [0, 2]], [[1, 0], [0, 1]], parameters="a")
    form.save(tmp_path / "form.json")
    for copy in (form, jf.load(tmp_path / "form.json"), pickle.loads(pickle.dumps(form))):
        assert copy.at({"a": 2}).eigenvalues == {3: 1, 2: 1}
        with pytest.raises(jf.InputError, match="not defined at these values"):
            copy.at({"a": 1})


def test_the_flow_in_numbers_is_that_of_the_formula():
    form = jf.kronecker_form(*planted([], [[0, 1, 0], [-2, 0, 1], [0, 0, 1]], [2, 1], seed=3))
    formula, flows = form.expm(t), form.numeric_expm([0, 0.5])
    for time, flow in zip((0, sympy.S.Half), flows, strict=True):
        assert np.allclose(flow, np.array(formula.subs(t, time), float))
    assert jf.kronecker_form([[1]], [[0]]).numeric_expm().tolist() == [[0]]
    with pytest.raises(jf.InputError, match="numeric_expm needs a regular pencil"):
        jf.kronecker_form([[1, 0]], [[0, 1]]).numeric_expm()


@pytest.mark.parametrize("is_transposed", [False, True])
@pytest.mark.parametrize(
    ("indices", "uncontrollable"), [([30, 31], 0), ([31, 31], 0), ([30, 32], 0), ([31, 31], 1)]
)
def test_a_prime_shows_only_generic_minimal_indices(
    indices, uncontrollable, is_transposed, monkeypatch
):
    # This is Brunovsky's form times 7, so that prime sees other indices.
    n = sum(indices) + uncontrollable
    A, start = np.zeros((n, n + 2), int), 0
    for k, index in enumerate(indices):
        A[range(start, start + index), [*range(start + 1, start + index), n + k]] = 7
        start += index
    pair = [M.T if is_transposed else M for M in (A, np.eye(n, n + 2, dtype=int))]
    fields, chains = [], reduction.wong_chains
    monkeypatch.setattr(reduction, "wong_chains", lambda *a: fields.append(a[0]) or chains(*a))
    for prime in (2**61 - 1, 7):
        monkeypatch.setattr(reduction, "random_prime", lambda prime=prime: prime)
        fields.clear()
        form = jf.kronecker_form(*pair)
        assert (form.row_indices if is_transposed else form.column_indices) == indices
        is_generic = max(indices) - min(indices) < 2 and not uncontrollable and prime > 7
        assert all(field.characteristic for field in fields) == is_generic
    assert form.S * pair[0] * form.T == form.A


def test_the_projector_on_the_starts_needs_no_eigenvalue(monkeypatch):
    form = jf.kronecker_form([[0, 1, 0], [-2, -1, 1], [1, 1, 1]], np.diag([1, 1, 0]))
    monkeypatch.setattr(planner, "answer", None)
    E = form.expm(0)
    assert E * E == E and E.columnspace() == form.consistent.to_sympy().T.rref()[0].T.columnspace()
