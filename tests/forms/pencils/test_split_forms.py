"""With split=True the finite part is the true Jordan form, and definite pencils get modes."""

import json

import numpy as np
import pytest
import scipy.linalg
import sympy
from pencils import planted
from several_fields import combined, exact, over_every_field, round_trips

import jordan_fast as jf

# x^3 - x - 1 once, (x^2 + 1)^2, and x - 2.
FINITE = scipy.linalg.block_diag(
    [[0, 0, 1], [1, 0, 1], [0, 1, 0]],
    [[0, -1, 0, 1], [1, 0, 0, 0], [0, 0, 0, -1], [0, 0, 1, 0]],
    [[2]],
).tolist()


def floats(matrix):
    return np.array([[complex(x) for x in row] for row in matrix.tolist()]).reshape(matrix.shape)


@over_every_field
def test_every_field(options, number, tmp_path):
    finite = [[0, 1], [1, 1]]
    A, B = planted([1], finite, [2], [0], seed=1)
    moved = combined(A, number, B)
    form = jf.kronecker_form(moved, B, split=True, **options)
    true = jf.jordan_form(combined(np.array(finite), number, np.eye(2, dtype=int)), **options)
    assert [b._replace(start=b.start - 2) for b in form.blocks] == list(true.blocks)
    assert form.A[1:3, 2:4] == true.J
    for given, own in ((moved, form.A), (B.tolist(), form.B)):
        assert form.S @ (exact(given, number, **options) @ form.T) == own
    round_trips(form, tmp_path)


@pytest.mark.parametrize("split", [False, True])
@pytest.mark.parametrize("others", [([], [], []), ([0, 2], [2], [1])])
def test_arrays(split, others):
    pair = planted(others[0], FINITE, *others[1:], seed=4)
    form = jf.kronecker_form(*pair, split=split)
    S, T = form.to_numpy()
    assert np.iscomplexobj(S) == np.iscomplexobj(T) == split
    assert np.allclose(S, floats(form.S)) and np.allclose(T, floats(form.T))
    for S, T in (form.to_numpy(), form.to_numpy(normalize=True)):
        for given, own in zip(pair, (form.A, form.B)):
            assert np.allclose(S @ np.array(given.tolist(), float) @ T, floats(own), atol=1e-6)
    for block in form.blocks:
        width = block.size * (1 if split else block.factor.degree())
        assert np.isclose(np.linalg.norm(T[:, block.start :][:, :width], axis=0).max(), 1)


def stiff_chain(n):
    K = 2 * np.eye(n, dtype=int) - np.eye(n, k=1, dtype=int) - np.eye(n, k=-1, dtype=int)
    return 10**9 * K, np.diag([*range(1, n), 0])


def test_arrays_in_any_units_can_be_multiplied():
    K, M = stiff_chain(12)
    form = jf.kronecker_form(K, M, split=True)
    S, T = form.to_numpy()
    assert np.all(abs(np.log2(abs(T).max(axis=0))) < 2)
    assert np.allclose(S @ M @ T, floats(form.B))
    X, _ = jf.polynomial_form([K, 0 * K, M]).to_numpy(normalize=True)
    assert np.allclose(np.linalg.norm(X, axis=0), 1)
    with pytest.warns(RuntimeWarning, match="split=True"):
        jf.kronecker_form(K, M).to_numpy()


@pytest.mark.parametrize(
    ("B", "options", "message"), [(10**400, {}, "would not fit"), (1, {"modulus": 7}, "no length")]
)
def test_what_cannot_be_normalized(B, options, message):
    with pytest.raises(jf.InputError, match=message):
        jf.kronecker_form([[B]], [[B]], **options).to_numpy(normalize=True)


def test_saved_modes_are_still_normalized_in_the_mass(tmp_path):
    (K, M), path = stiff_chain(8), tmp_path / "form.json"
    M[-1, -1] = 5
    jf.kronecker_form(K, M, split=True, basis="orthogonal").save(path)
    _, T = jf.load(path).to_numpy(normalize=True)
    assert np.allclose(T.T @ M @ T, np.eye(8))
    jf.kronecker_form(np.triu(K), M, split=True).save(path)
    path.write_text(json.dumps(json.loads(path.read_text()) | {"version": 5, "orthogonal": True}))
    with pytest.raises(jf.InputError, match="not orthogonal"):
        jf.load(path).to_numpy(normalize=True)


def test_arrays_of_long_entries_and_of_residues():
    A, B = [[0, 10**400], [3, 0]], [[10**400, 0], [0, 1]]
    with pytest.raises(jf.InputError, match="too many orders"):
        jf.kronecker_form([[1, 0], [0, 1]], [[0, 10**700], [0, 0]]).to_numpy()
    S, T = jf.kronecker_form([[2 * 10**400]], [[10**400]]).to_numpy()
    assert np.isclose(np.log10(S[0, 0]) + np.log10(T[0, 0]), -400)
    form = jf.kronecker_form(A, B, modulus=7)
    assert [x.tolist() for x in form.to_numpy()] == [
        [[int(x) for x in row] for row in own.tolist()] for own in (form.S, form.T)
    ]
    with pytest.raises(jf.InputError):
        jf.kronecker_form([["a"]], [["a"]], parameters="a").to_numpy()


def test_the_inverse_and_the_determinant_need_no_field_of_all_the_roots():
    form = jf.kronecker_form(*planted([], FINITE, [1], seed=2), split=True)
    for matrix in (form.S, form.T):
        assert np.allclose(floats(matrix.inv()) @ floats(matrix), np.eye(9))
        assert np.isclose(complex(matrix.det()), np.linalg.det(floats(matrix)))


def test_a_split_form_is_saved_as_version_5_only_if_it_has_roots(tmp_path):
    for finite, version in (([[0, 2], [1, 0]], 5), ([[0, 4], [1, 0]], 4)):
        pair = planted([], finite, [1])
        form = jf.kronecker_form(*pair, split=True)
        form.save(path := tmp_path / "form.json")
        assert json.loads(path.read_text())["version"] == version
        assert jf.load(path).blocks == form.blocks
        assert (form == jf.kronecker_form(*pair)) == (version == 4)
        assert jf.verify_kronecker_form(*pair, *form.to_sympy())


def ring(n):
    return 2 * np.eye(n, dtype=int) - sum(np.roll(np.eye(n, dtype=int), k, 0) for k in (1, -1))


@pytest.mark.parametrize("unit", [1, 1j])
@pytest.mark.parametrize("n", [4, 5, 7])
def test_modes_are_orthogonal_in_the_mass(n, unit):
    """A ring has double eigenvalues, and the change of coordinates hides its symmetry."""
    change = np.eye(n, dtype=int) + unit * np.triu(np.arange(n * n).reshape(n, n) % 3, 1)
    K, M = (change.conj().T @ side @ change for side in (ring(n), 6 * np.eye(n) - ring(n)))
    form = jf.kronecker_form(K, M, split=True, basis="orthogonal")
    S, T = form.to_numpy(normalize=True)
    assert np.allclose(S, T.conj().T)
    values = [complex(block.eigenvalue).real for block in form.blocks]
    assert np.allclose(T.conj().T @ M @ T, np.eye(n))
    assert np.allclose(T.conj().T @ K @ T, np.diag(values))
    assert np.allclose(sorted(values), scipy.linalg.eigvalsh(K, M))


def test_modes_with_parameters():
    k, m = sympy.symbols("k m", positive=True)
    K, M = k * sympy.Matrix(ring(3)), m * sympy.eye(3) + sympy.ones(3)
    T = jf.kronecker_form(K, M, basis="orthogonal").T.to_sympy()
    assert sympy.simplify(T.T * M * T).is_diagonal()


@pytest.mark.parametrize(
    ("A", "B", "options", "message"),
    [
        ([[1, 2], [0, 1]], np.eye(2), {}, "A is not"),
        (np.eye(2), [[1, "I"], ["I", 3]], {}, "B is not"),
        ([[1, 2]], [[1, 2]], {}, "A is not"),
        (np.eye(2), [[1, 2], [2, 1]], {}, "positive definite"),
        (np.eye(2), [[1, 0], [0, 0]], {}, "positive definite"),
        (np.eye(2), [[1, "sqrt(2)"], ["sqrt(2)", "sqrt(3)"]], {}, "positive definite"),
        ([["a", 0], [0, 0]], [[0, "a"], ["a", 0]], {"parameters": "a"}, "positive definite"),
        (np.eye(2), np.eye(2), {"modulus": 5}, "modulus"),
        ([[1, 1], [1, 0]], np.eye(2), {"split": False}, "pass split=True"),
        (np.eye(2), np.eye(2), {"basis": "small"}, "basis= must be"),
        (np.eye(2), np.eye(2), {"split": "yes"}, "split= must be"),
    ],
)
def test_refusals(A, B, options, message):
    with pytest.raises(jf.InputError, match=message):
        jf.kronecker_form(A, B, **{"split": True, "basis": "orthogonal"} | options)


def test_a_saved_form_still_gives_orthogonal_modes_at_values(tmp_path):
    K, M = [["a", 0, 0], [0, 1, 0], [0, 0, 1]], sympy.ones(3) + sympy.eye(3)
    jf.kronecker_form(K, M, split=True, basis="orthogonal", parameters="a").save(
        tmp_path / "a.json"
    )
    T = jf.load(tmp_path / "a.json").at({"a": 1}).T.to_sympy()
    assert (T.T * M * T).is_diagonal()
