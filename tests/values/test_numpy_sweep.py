"""Every function that NumPy lets a class override, and every operator, is right or loud.

Each outcome must be that of the same call on a plain array (a `galois` one over a finite field), or
an exception. The calls are enumerated, not chosen.
"""

import operator
import warnings
from collections import Counter

import galois
import numpy as np
import numpy.fft
import pytest
import sympy
from kinds import COMPLEX, KINDS
from numpy.testing import overrides

import jordan_fast as jf

# These answer about storage, text or files, or leave memory unset.
NOT_ABOUT_VALUES = """
    empty save array_ array2 share result_type scalar_type common_type can_cast obj spacing
    nextafter from load genfrom einsum_path require datetime busday
""".split()
# These choose among equally right answers, or depend on how a matrix iterates.
NOT_UNIQUE = """
    eig svd qr lstsq unique_values column_stack dstack logical_and logical_or arccosh
""".split()
# `galois` works these out in integers, so it is no judge of them.
NOT_IN_GALOIS = "tensordot matvec vecmat poly vander norm shift isin inner".split()
OPERATORS = [getattr(operator, name) for name in ("add", "sub", "matmul", "eq", "ne", "truediv")]
PLANTED = [[2, 1, 0], [1, 1, 1], [0, 3, 1]]


def samples():
    """Yield a name, one of our matrices, and a function that makes its plain twin."""
    for name, a in (
        ("Q", [[5, 4, 1], [-1, 1, 2], [0, 0, 2]]),
        ("Q(sqrt 5)", [[1, 1, 1], [1, 0, 2], [0, 0, 3]]),
        ("Q(i)", [[-1, 2, 1], [-2, -1, 0], [0, 0, 3]]),
    ):
        form = jf.jordan_form(a)
        for which in ("P", "J"):
            plain = np.array(sympy.Matrix(getattr(form, which)).evalf(20), dtype=complex)
            yield (
                f"{which} over {name}",
                getattr(form, which),
                plain if plain.imag.any() else plain.real,
            )
    seven, four = (galois.GF(order, compile="python-calculate") for order in (7, 4))
    p = jf.rational_jordan_form(PLANTED, modulus=7).P
    yield "P over GF(7)", p, seven([[int(x) for x in row] for row in p.tolist()])
    yield (
        "a power over GF(7)",
        jf.matrix_power(PLANTED, 3, modulus=7),
        np.linalg.matrix_power(seven(PLANTED), 3),
    )
    p = jf.rational_jordan_form(four(PLANTED)).P
    yield "P over GF(4)", p, four([[_number(x) for x in row] for row in p.tolist()])


def _number(x):
    """Return an element of a finite field as `galois` numbers it, and any other as a complex."""
    if hasattr(x, "to_list"):
        return sum(int(c) << k for k, c in enumerate(x.to_list()))
    return int(x) if type(x).__name__ in ("nmod", "fmpz_mod") else complex(x)


def _values(thing):
    if isinstance(thing, (tuple, list)):
        return [x for part in thing for x in _values(part)]
    if hasattr(thing, "tolist") and isinstance(thing := thing.tolist(), list):
        return _values(thing)
    return [_number(thing)]


def _outcome(call, ours, plain):
    try:
        expected = _values(call(plain))
    except Exception:
        return None  # the plain array cannot do it either
    try:
        found = _values(call(ours))
    except Exception:
        return "loud"
    if len(found) == 1 and len(expected) > 1 and found[0] in (0, 1):  # one bool for a whole mask
        return (
            "right"
            if (len(set(expected)) == 1 and found[0] == expected[0]) or not found[0]
            else "wrong"
        )
    is_close = len(found) == len(expected) and np.allclose(
        found, expected, atol=1e-6, equal_nan=True
    )
    return "right" if is_close else "wrong"


def _diagonal(m):
    if isinstance(m, sympy.MatrixBase):
        raise TypeError("SymPy's own diagonal is a row")
    return m.diagonal()


def calls(plain):
    functions = (
        overrides.get_overridable_numpy_array_functions() | overrides.get_overridable_numpy_ufuncs()
    )
    is_finite = isinstance(plain, galois.FieldArray)
    other = type(plain)(PLANTED) if is_finite else np.array(PLANTED)
    skipped = NOT_ABOUT_VALUES + NOT_UNIQUE + (NOT_IN_GALOIS if is_finite else [])
    for f in (
        sorted(functions, key=lambda f: (f.__name__, getattr(f, "__module__", ""))) + OPERATORS
    ):
        if not any(word in f.__name__ for word in skipped) or f.__name__.startswith("array_eq"):
            yield f"{f.__name__}(M)", lambda m, f=f: f(m)
            if getattr(f, "nin", 2) == 2:  # a second array would be a unary ufunc's output
                yield f"{f.__name__}(M, M)", lambda m, f=f: f(m, m)
                yield f"{f.__name__}(M, array)", lambda m, f=f: f(m, other.copy())
            yield f"{f.__name__}(M.diagonal())", lambda m, f=f: f(_diagonal(m))
            yield f"{f.__name__}(M - M)", lambda m, f=f: f(m - m)


@pytest.fixture(scope="module")
def sample_list():
    return list(samples())


@pytest.mark.parametrize("index", range(9))
def test_no_call_is_silently_wrong(sample_list, index, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name, ours, plain = sample_list[index]
    outcomes = {}
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        for text, call in calls(plain):
            outcomes[text] = _outcome(call, ours.copy(), plain.copy())
    assert [text for text, outcome in outcomes.items() if outcome == "wrong"] == []
    served = Counter(outcomes.values())["right"]
    assert served > (150 if "GF" in name else 500), "refusing everything is no way to be right"


@pytest.mark.parametrize("index", range(6))
def test_what_the_sweep_leaves_out_is_served(sample_list, index, tmp_path):
    _, M, X = sample_list[index]
    values, vectors = np.linalg.eig(M)
    assert np.allclose(X @ vectors, vectors * values)
    assert np.allclose(np.matmul(*np.linalg.qr(M)), X)
    assert np.allclose(np.linalg.svd(M)[1], np.linalg.svd(X)[1])
    assert np.allclose(np.linalg.lstsq(M, X[:, 0], rcond=None)[0], [1, 0, 0])
    assert np.allclose(np.einsum("ij,jk", M, M), X @ X)
    assert np.allclose(np.column_stack([M, M]), np.column_stack([X, X]))
    np.savetxt(tmp_path / "M.txt", M)
    assert np.allclose(np.loadtxt(tmp_path / "M.txt", X.dtype), X)
    total = np.zeros_like(X)
    total += M
    assert np.allclose(total, X)


@pytest.mark.parametrize("kind", KINDS)
def test_numpy_cannot_write_into_a_matrix(kind):
    M = KINDS[kind]()
    for write in (
        lambda: np.fill_diagonal(M, 0),
        lambda: np.add(M, M, out=M),
        lambda: np.negative(M, M),
        lambda: np.copyto(M, 0),
        lambda: np.put(M, 0, 0),
        lambda: np.add.at(M, (0, 0), 1),
        lambda: np.cumsum(M, 0, None, M),
    ):
        with pytest.raises(TypeError, match="cannot write"):
            write()


@pytest.mark.parametrize("kind", COMPLEX)
def test_elementary_functions_take_eigenvalues(kind):
    diagonal = KINDS[kind]().diagonal() + 5
    values, times = np.array(diagonal, complex), np.linspace(0, 1, 7)
    for function in (np.exp, np.log, np.sqrt, np.sin, np.cos, np.tanh, np.abs, np.conj):
        assert np.allclose(function(diagonal), function(values))
        assert np.allclose(complex(function(KINDS[kind]()[0, 0] + 5)), function(values[0]))
    assert np.allclose(
        np.exp(np.array([KINDS[kind]()[0, 0] + 5])).astype(complex), np.exp(values[0])
    )
    assert np.allclose(np.exp(KINDS[kind]()[1, 1] * times), np.exp((values[1] - 5) * times))
    assert np.allclose(diagonal.imag, values.imag) and np.allclose(diagonal.real, values.real)


def test_a_rank_is_exact():
    hilbert = jf.SparseMatrix(14, 14, {(i, j): f"1/{i + j + 1}" for i, j in np.ndindex(14, 14)})
    assert np.linalg.matrix_rank(hilbert) == 14 > np.linalg.matrix_rank(hilbert.to_numpy())
