"""Small requests that between them reach every kernel, solver, kind of field and question."""

import random
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import cache, partial
from typing import NamedTuple
from unittest.mock import patch

import descriptor_models
import numpy as np
import scipy.linalg
import structured
import sympy
from flint import fmpq, fmpq_mat, fmpz_mat

import jordan_fast as jf
from jordan_fast._engine import planner
from jordan_fast._linalg import exact_costs
from jordan_fast._linalg.chains import block_matrix
from jordan_fast._proof import basis
from jordan_fast._runtime import tuning
from jordan_fast._values.wrapping import handed_out


class Outcome(NamedTuple):
    """What a request gave. Only one `unique` is right, but other bases would do as well."""

    unique: object
    bases: object = None
    is_valid: Callable[[], bool] = lambda: True  # asked with honest kernels, of other bases


class Request(NamedTuple):
    question: Callable[..., Outcome]
    make: Callable[[], object]  # the matrix
    options: dict
    solver: str | None = None
    thresholds: dict = {}  # noqa: RUF012

    def ask(self):
        with self._settings():
            return self.question(self.make(), **self.options)

    @contextmanager
    def _settings(self):
        with ExitStack() as stack:
            if self.solver is not None:
                stack.enter_context(planner.forced(self.solver))
            for name, value in self.thresholds.items():
                owner = next(m for m in (tuning, exact_costs, basis) if hasattr(m, name))
                stack.enter_context(patch.object(owner, name, value))
            yield


# Questions


def _entries(*matrices):
    return [matrix.tolist() for matrix in matrices]


def _blocks(result):
    return [(str(block.factor), block.size) for block in result.blocks]


def _is_similar(A, P, J, options):
    A = _as_matrix(A, options)
    P, J = (x.to_dense() if isinstance(x, jf.SparseMatrix) else x for x in (P, J))
    return A @ P == P @ J and P.rank() == P.shape[1]


def _as_matrix(A, options):
    if not isinstance(A, jf.SparseMatrix):
        entries = {(i, j): x for i, row in enumerate(A) for j, x in enumerate(row)}
        A = jf.SparseMatrix(len(A), len(A[0]), entries, **options)
    return A.to_dense()


def structure(A, **options):
    result = jf.jordan_structure(A, **options)
    return Outcome((_blocks(result), str(result.charpoly), str(result.minpoly)))


def form(A, **options):
    P, J = jf.rational_jordan_form(A, **options)
    return Outcome(_entries(J), _entries(P), lambda: _is_similar(A, P, J, options))


def form_by_workers(A):
    with ThreadPoolExecutor(1) as executor:
        P, J = jf.rational_jordan_form(A, executor=executor)
    return Outcome(_entries(J), _entries(P), lambda: _is_similar(A, P, J, {}))


def small_basis(A, **options):
    P, J = jf.rational_jordan_form(A, basis="small", **options)
    return Outcome(_entries(J), _entries(P), lambda: _is_similar(A, P, J, options))


def inverse(A, **options):
    result = jf.rational_jordan_form(A, **options)
    P, J, P_inv = result.P, result.J, result.P_inv

    def is_valid():
        return _is_similar(A, P, J, options) and P_inv @ P == P**0

    return Outcome(_entries(J), _entries(P, P_inv), is_valid)


def true_form(A, **options):
    result = jf.jordan_form(A, **options)
    P, J, P_inv = result.P, result.J, result.P_inv

    def is_valid():
        return bool(jf.verify(A, P, J, **options)) and P_inv @ P == P**0

    return Outcome(_entries(J), _entries(P, P_inv), is_valid)


def frobenius(A, **options):
    P, F = jf.frobenius_form(A, **options)
    return Outcome(_entries(F), _entries(P), lambda: _is_similar(A, P, F, options))


def repeated(A, **options):
    return _chains(A, None, options)


def at_zero(A, **options):
    return _chains(A, 0, options)


def _chains(A, eigenvalue, options):
    P, J = result = jf.jordan_chains(A, eigenvalue, **options)
    unique = _blocks(result), list(J.items())
    return Outcome(unique, list(P.items()), lambda: _is_similar(A, P, J, options))


def unlike_rows(n, size):
    """Return rows over long denominators of their own, above a block of this size for 0."""
    rng, A = random.Random(n), fmpq_mat(n, n)
    for i in range(n - size):
        denominator = rng.getrandbits(40) + 1
        for j in range(n):
            A[i, j] = fmpq(rng.getrandbits(40), denominator)
    for i in range(n - size, n - 1):
        A[i, i + 1] = 1
    return A


def left_chains(A, **options):
    result = jf.jordan_chains(A, 0, **options)
    P, J, left = result.P, result.J, result.P_left

    def is_valid():
        rows, form = left.to_dense(), J.to_dense()
        commutes = rows @ _as_matrix(A, options) == form @ rows
        return commutes and rows @ P.to_dense() == form**0 and _is_similar(A, P, J, options)

    return Outcome(list(J.items()), (list(P.items()), list(left.items())), is_valid)


def projector(A, **options):
    return Outcome(list(jf.jordan_chains(A, 0, **options).projector().items()))


def projector_of_a_root(A):
    root = "(1 + sqrt(5))/2"
    return Outcome(_entries(jf.jordan_chains(A, root).projector(root)))


def chevalley(A, **options):
    return Outcome(_entries(*jf.jordan_chevalley(A, **options)))


def drazin(A, **options):
    return Outcome(_entries(jf.drazin_inverse(A, **options)))


def similarity(A, **options):
    B = [list(column) for column in zip(*A, strict=True)]
    S = jf.similarity(A, B, **options)
    if S is None:
        return Outcome("not similar")

    def is_valid():
        first, second = _as_matrix(A, options), _as_matrix(B, options)
        return S.rank() == len(A) and first @ S == S @ second

    return Outcome("similar", _entries(S), is_valid)


def centralizer(A, **options):
    matrices = list(jf.centralizer(A, **options))
    return Outcome(
        len(matrices),
        _entries(*matrices),
        lambda: bool(jf.verify_intertwiners(A, A, matrices, **options)),
    )


def joint(A, **options):
    family = [A, [[f"2*({x})" for x in row] for row in A]]
    result = jf.joint_form(family, **options)
    P, forms = result.P, result.forms

    def is_valid():
        return bool(jf.verify_joint_form(family, P, forms, **options))

    return Outcome(str(result.parts), _entries(P, *forms), is_valid)


def pencil(A, **options):
    wide = [[*row, row[0]] for row in A]
    B = np.eye(len(A), len(A) + 1, 1, int)
    B[-1] = 0
    result = jf.kronecker_form(wide, B.tolist(), **options)
    S, T = result.S, result.T

    def is_valid():
        first, second = _as_matrix(wide, options), _as_matrix(B.tolist(), options)
        is_form = S @ first @ T == result.A and S @ second @ T == result.B
        return is_form and (S.rank(), T.rank()) == B.shape

    return Outcome(_entries(result.A, result.B), _entries(S, T), is_valid)


def _descriptor(A):
    """Return a B for which the pencil has an infinite block of size 2 or more."""
    B = np.eye(len(A), dtype=int)
    B[-2:, -2:] = [[0, 1], [0, 0]]
    return B.tolist()


def split_pencil(A, **options):
    B = _descriptor(A)
    result = jf.kronecker_form(A, B, split=True, **options)
    S, T = result.S, result.T
    return Outcome(
        _entries(result.A, result.B),
        _entries(S, T),
        lambda: bool(jf.verify_kronecker_form(A, B, S, T, **options)),
    )


def vibrations(A):
    """Ask for modes that are orthogonal in a chain's mass. All but one have the frequency 2."""
    neighbours = np.eye(len(A), k=1, dtype=int)
    mass = 4 * np.eye(len(A), dtype=int) + neighbours + neighbours.T
    pull = mass @ np.array(A)[:, :1]
    result = jf.kronecker_form(2 * mass + pull @ pull.T, mass, basis="orthogonal")
    T = np.array(result.T.tolist())
    gram = T.T @ mass @ T
    return Outcome((_entries(result.A), (gram != 0).tolist()))


def consistent_starts(A, **options):
    B = jf.SparseMatrix(len(A), len(A), {(k, k): 1 for k in range(len(A)) if k % 4}, **options)
    return descriptor_system((A, B), **options)


def descriptor_system(pencil, **options):
    """The echelon form of the consistent starts is the same for every basis of them."""
    result = jf.kronecker_form(*pencil, **options)
    indices = result.column_indices, result.infinite, result.row_indices
    if not result.is_regular:
        return Outcome(indices)
    basis = result.consistent
    basis = basis.to_dense() if isinstance(basis, jf.SparseMatrix) else basis
    return Outcome((indices, _entries(basis.T.rref()[0])))


def index_of(pencil):
    result = jf.kronecker_form(*pencil)
    return Outcome((result.column_indices, result.infinite, result.row_indices))


def polynomial(A, **options):
    terms = [A, np.eye(len(A), k=-1, dtype=int).tolist(), _descriptor(A)]
    result = jf.polynomial_form(terms, **options)
    X = handed_out(result._polynomial.X)  # it pairs with the rational form, in the entries' field
    J = handed_out(block_matrix(result._field, result._chains))

    def is_valid():
        A0, A1, A2 = (_as_matrix(term, options) for term in terms)
        stacked = _as_matrix([*X.tolist(), *(X @ J).tolist()], options)
        return A0 @ X + A1 @ X @ J == -A2 @ X @ J @ J and stacked.rank() == len(J)

    unique = [*map(str, result.invariant_factors)], result.infinite, _entries(J)
    return Outcome(unique, _entries(X), is_valid)


def realization(A, **options):
    """Markov's parameters C A^k B are the same for every realization."""
    least, B, C = jf.minimal_realization(A, [1, 2] + [0] * (len(A) - 2), 0, **options)
    return Outcome((len(least), _entries(*(C @ least**k @ B for k in range(2 * len(A))))))


def transfer(A, **options):
    def resolvent(x):
        return 1 / (sympy.Symbol("s") - x)

    return Outcome(str(jf.matrix_function(A, resolvent, left=0, right=1, **options)))


def power_between(A, **options):
    return Outcome(_entries(jf.matrix_power(A, 40, left=0, right=[1] * len(A), **options)))


def _two_generators(A):
    """Return two matrices that do not commute, each with two copies of one block."""
    shear = np.eye(len(A), k=1, dtype=int).tolist()
    return [_direct_sum(block, block).tolist() for block in (A, shear)]


def common_centralizer(A, **options):
    family = _two_generators(A)
    basis = list(jf.centralizer(family, **options))
    return Outcome(
        len(basis),
        _entries(*basis),
        lambda: bool(jf.verify_intertwiners(family, family, basis, **options)),
    )


def common_similarity(A, **options):
    """Ask of the generators in reversed coordinates, and of a pair that is not similar to them."""
    first = _two_generators(A)
    second = [[row[::-1] for row in each[::-1]] for each in first]
    S = jf.similarity(first, second, **options)
    is_similar = jf.is_similar(first, [first[0], second[1]], **options)

    def is_valid():
        pairs = ([_as_matrix(M, options) for M in pair] for pair in zip(first, second, strict=True))
        return S.rank() == len(S) and all(X @ S == S @ Y for X, Y in pairs)

    return Outcome((S is None, is_similar), S and _entries(S), is_valid)


def _has_no_error(matrix):
    return np.abs(np.array(matrix.evalf(), complex)).max() < 1e-9


def root(A, **options):
    """Ask for the last cube root of A^3, which has one in every field."""
    cube = _as_matrix(A, options) ** 3
    roots = jf.matrix_roots(cube, 3, **options)
    if not roots:
        return Outcome(0)
    X = roots[-1]

    def is_valid():
        return X**3 == cube if options else _has_no_error(X.evalf(30) ** 3 - cube.to_sympy())

    return Outcome(roots.total, _entries(X), is_valid)


def order(A, **options):
    return Outcome(jf.multiplicative_order(A, **options))


def huge_power(A, **options):
    return Outcome(_entries(_as_matrix(A, options) ** 10**200))


def jump(A, **options):
    return Outcome(_entries(jf.matrix_power(A, 10**200, right=[1] * len(A), **options)))


def logarithm(A):
    if (X := jf.real_logarithm(A)) is None:
        return Outcome(None)
    rounded = np.array(X.evalf(), float)
    return Outcome(
        "real", _entries(X), lambda: np.allclose(scipy.linalg.expm(rounded), np.array(A, float))
    )


def cases(A, **options):
    return Outcome(repr(jf.jordan_structure(A, **options).cases()))


def cases_of_a_pencil(A, **options):
    return Outcome(repr(jf.kronecker_form(A, _descriptor(A), **options).cases()))


def splitting(A, **options):
    return Outcome(repr(jf.jordan_structure(A, **options).splitting({"a": 0})))


def declared_limit(A):
    return Outcome(str(jf.expm(A, sympy.oo)))


def limit(A, **options):
    try:
        return Outcome(jf.numeric.matrix_power(A, float("inf")).tolist())
    except jf.InputError as error:
        if "has no limit" not in str(error):
            raise
        return Outcome("no limit")


# Matrices


def _direct_sum(*blocks):
    n, start = sum(map(len, blocks)), 0
    rows = np.zeros((n, n), object)
    for block in blocks:
        rows[start : start + len(block), start : start + len(block)] = block
        start += len(block)
    return rows


def _companion(*lower):
    rows = np.eye(len(lower), k=-1, dtype=int).astype(object)
    rows[:, -1] = [-c for c in lower]
    return rows


@cache
def mixed(n, number=1, shears=2):
    """Return a dense matrix with blocks 2 and 1 at 0, one block of 2 at 1, and other factors."""
    rng = random.Random(n)
    blocks = [[[0, 1], [0, 0]], [[0]], _companion(-1, -1)]
    if n >= 12:
        blocks += [[[1, 1], [0, 1]], _companion(-1, -1)]
    rest = n - sum(map(len, blocks))
    if rest:
        blocks.append(_companion(1, *(rng.randrange(2) for _ in range(rest - 1))))
    return _scaled(_hidden(_direct_sum(*blocks), shears, rng), number)


@cache
def few_roots(n, number=1):
    """Return a dense matrix whose factors are all small, and all but one repeated."""
    blocks = [[[0, 1], [0, 0]], _companion(-1, -1), [[1]]] * ((n - 3) // 5)
    rest = n - sum(map(len, blocks))
    blocks += [np.eye(rest, k=1, dtype=int) - np.eye(rest, dtype=int)]
    return _scaled(_hidden(_direct_sum(*blocks), 2, random.Random(n)), number)


def _hidden(rows, shears, rng):
    for _ in range(shears * len(rows)):
        (i, j), c = rng.sample(range(len(rows)), 2), rng.choice([-1, 1])
        rows[i] += c * rows[j]
        rows[:, j] -= c * rows[:, i]
    return rows


def _scaled(rows, number):
    if isinstance(number, int):
        return (rows * number).tolist()
    return [[f"({number})*({x})" if x else 0 for x in row] for row in rows.tolist()]


@cache
def digits(n, most=9):
    rng = random.Random(n)
    return [[rng.randint(-most, most) for _ in range(n)] for _ in range(n)]


@cache
def low_rank(n, most):
    """Return a matrix whose eigenvectors at 0 have long entries."""
    tall = fmpz_mat([row[:-2] for row in digits(n, most)])
    return [list(map(int, row)) for row in (tall * fmpz_mat(digits(n, 9)[2:])).tolist()]


@cache
def graph(n, number=1, **options):
    """Return a graph with a large strong component, small ones, and several chains at 0."""
    rng, core = random.Random(n), n - 12
    entries = {(k, (k + 1) % (core - 4)): 1 for k in range(core - 4)}
    entries |= {(rng.randrange(core - 4), rng.randrange(core - 4)): number for _ in range(9)}
    for twin in range(core - 4, core):  # equal rows, inside the large component
        entries |= {(twin, 5): 1, (twin % 3, twin): 1}
    entries |= {(k, k + 1): 1 for k in range(core, core + 3)}
    entries |= {(n - 1, n - 2): 1, (n - 2, n - 1): 1, (n - 2, n - 2): 1, (n - 3, 0): 1}
    return jf.SparseMatrix(n, n, entries, **options)


@cache
def family(name, n, **options):
    return jf.SparseMatrix(n, n, structured.FAMILIES[name](n), **options)


@cache
def register(n):
    """Return a shift register over GF(2), whose ones lie in one long run but for its taps."""
    entries = {(k, k + 1): 1 for k in range(n - 1)} | {(n - 1, k): 1 for k in (0, 2, 3, 5)}
    return jf.SparseMatrix(n, n, entries, modulus=2)


@cache
def pairs(n):
    entries = {(k, k): k // 2 % 3 for k in range(n)} | {(k, k + 1): 2 for k in range(0, n, 4)}
    return jf.SparseMatrix(n, n, entries)


@cache
def with_a_parameter(n):
    entries = {(k, k + 1): "a" if k % 3 else 1 for k in range(n - 1) if k != 2}
    entries |= {(n - 1, n - 2): 1, (n - 3, n - 3): "a"}
    return jf.SparseMatrix(n, n, entries, parameters="a")


def with_corner(n, *entries):
    """Return a chain of n sites whose first row starts with these entries."""
    rows = (np.eye(n, k=1, dtype=int) + 2 * np.eye(n, k=-1, dtype=int)).tolist()
    return [[*entries, *rows[0][len(entries) :]], *rows[1:]]


def perturbed(n):
    """Return a dense nilpotent matrix with one block, which the parameter a splits."""
    block = np.eye(n, k=1, dtype=int).astype(object)
    block[-1, 0] = sympy.Symbol("a")
    return [[*map(str, row)] for row in _hidden(block, 1, random.Random(n)).tolist()]


def rods():
    return descriptor_models.sparse_pair(*descriptor_models.masses_with_rods(12, 2))


@cache
def mechanism():
    model = descriptor_models.masses_with_rods(100, 8, consistent_mass=True)
    return descriptor_models.sparse_pair(*model)


@cache
def mesh():
    return descriptor_models.sparse_pair(*descriptor_models.mesh(15, "coupled"))


def dense_in_a(n):
    """Return a matrix with the parameter in all its entries, whose polynomial is interpolated."""
    pairs = zip(mixed(n), few_roots(n), strict=True)
    return [[f"{x} + {y}*a" for x, y in zip(*rows, strict=True)] for rows in pairs]


def planted(blocks):
    return [[*map(int, row)] for row in jf.random_matrix(blocks, seed=1).tolist()]


def compartments():
    p, q, r = sympy.symbols("p q r", positive=True)
    return [[-p, p, 0], [q, -q - r, r], [0, p, -p]]


def bosons(n):
    """Return a matrix with too many square roots for one field."""
    hop = [f"sqrt({sympy.prime(k)})" for k in range(1, n)]
    return [[hop[min(i, j)] if abs(i - j) == 1 else 0 for j in range(n)] for i in range(n)]


def markov():
    return [["1/2", "1/2", 0, 0], [0, "1/3", "1/3", "1/3"], [0, 0, 1, 0], [0, 0, 0, 1]]


def periodic():
    return [["1/2", "1/2", 0], [0, 0, 1], [0, 1, 0]]


# Each field as options, with a number that generates it.
FIELDS = {
    "Q": ({}, 1),
    "fractions": ({}, "3/2"),
    "GF(2)": ({"modulus": 2}, 1),
    "GF(101)": ({"modulus": 101}, 1),
    "GF(2^61-1)": ({"modulus": 2**61 - 1}, 1),
    "GF(2^89-1)": ({"modulus": 2**89 - 1}, 1),
    "GF(9)": ({"field": 9}, "z"),
    "GF(p^2)": ({"field": (2**61 - 1) ** 2}, "z"),
    "Q(i)": ({}, "I"),
    "Q(a)": ({"parameters": "a"}, "a"),
}
PACKED = {
    "GF(2)": ({"modulus": 2}, 1),
    "GF(3)": ({"modulus": 3}, 1),
    "GF(128)": ({"field": 128}, 1),
}
DERIVED = inverse, true_form, left_chains, projector, chevalley, drazin, similarity, centralizer
OF_SEVERAL = consistent_starts, polynomial, realization, common_centralizer, common_similarity
LARGE_COMPONENTS = {"SMALL_COMPONENT": 8}


def _requests():
    for label, (options, number) in FIELDS.items():
        small = partial(mixed, 5, number)
        for question in (structure, form, frobenius, repeated, at_zero):
            yield label, 5, Request(question, small, options)
            if label != "Q(a)":
                yield label, 18, Request(question, partial(mixed, 18, number), options)
        if label in ("Q", "GF(101)", "GF(9)", "Q(i)", "Q(a)"):
            for question in (*DERIVED, joint, pencil, *OF_SEVERAL, power_between):
                yield label, 5, Request(question, small, options)
        if label != "Q(a)":
            yield label, 18, Request(structure, partial(mixed, 18, number), options, "charpoly")
            sparse = partial(graph, 44, number, **options)
            for question in (structure, repeated, at_zero, left_chains):
                yield label, 44, Request(question, sparse, {}, "elimination", LARGE_COMPONENTS)
    for label, (options, number) in PACKED.items():
        for question in (structure, form, frobenius, repeated, at_zero):
            yield f"packed {label}", 80, Request(question, partial(mixed, 80, number), options)
        yield f"packed {label}", 66, Request(structure, partial(few_roots, 66), options)
        sparse = partial(graph, 80, **options)
        yield f"packed {label}", "sparse", Request(structure, sparse, {}, "charpoly")
    yield "GF(101)", 70, Request(structure, partial(digits, 70), {"modulus": 101})
    yield "GF(9)", 44, Request(structure, partial(mixed, 44, "z"), {"field": 9}, "charpoly")
    shifts = partial(register, 90)
    yield "register", 90, Request(structure, shifts, {}, "elimination", LARGE_COMPONENTS)
    unkept = {"_KEPT_ROWS": 0, "_KEPT_ROWS_IF_SHORT": 0}
    for number in (1, "1/3", "I"):
        for question in (structure, form, at_zero):
            dense = partial(few_roots, 24, number)
            yield number, 24, Request(question, dense, {}, "multimodular", unkept)
    split = {"SPLIT_PRIME_ROWS": 0}
    for solver in ("multimodular", "charpoly"):
        yield "split primes", 18, Request(structure, partial(mixed, 18, "I"), {}, solver, split)
    for question in (inverse, small_basis, left_chains):
        yield "Q", 18, Request(question, partial(mixed, 18), {})
    yield "generic", 48, Request(form, partial(digits, 48), {})
    yield "generic", 34, Request(structure, partial(digits, 34), {})
    yield "long entries", 5, Request(structure, partial(mixed, 5, 3**80), {}, "charpoly")
    yield "long entries", 5, Request(form, partial(mixed, 5, 3**80), {})
    yield "long entries", 24, Request(form, partial(few_roots, 24, 3**40), {}, "multimodular")
    for question in (structure, at_zero, left_chains):
        for n, size in (9, 1), (16, 2):
            yield "unlike rows", n, Request(question, partial(unlike_rows, n, size), {})
    yield "long chains", 12, Request(at_zero, partial(low_rank, 12, 10**6), {}, "multimodular")
    yield "long chains", 60, Request(at_zero, partial(low_rank, 60, 9), {}, "multimodular")
    implicit = {"DENSE_SECONDS": 1.0, "LU_SECONDS": 1.0}  # so that no factor gets generators
    for name, n in (("ring", 48), ("grid", 49), ("star", 48)):
        yield name, n, Request(structure, partial(family, name, n), {}, "annihilator", implicit)
        yield name, n, Request(structure, partial(family, name, n), {}, "elimination")
    deflated = {"PLAIN_PATIENCE": 0}
    for options in ({}, {"modulus": 3}):
        sparse = partial(graph, 44, **options)
        yield f"deflated {options}", 44, Request(at_zero, sparse, {}, "elimination", deflated)
    yield "dense storage", 18, Request(at_zero, partial(mixed, 18), {}, "elimination")
    yield "reordered", 44, Request(at_zero, partial(graph, 44), {}, "multimodular")
    yield "sparse storage", 44, Request(form, partial(graph, 44), {})
    yield "diagonal", 128, Request(form, partial(pairs, 128), {}, "direct sum")
    yield "diagonal", 128, Request(left_chains, partial(pairs, 128), {})
    for question in (structure, repeated, at_zero):
        yield "sparse Q(a)", 8, Request(question, partial(with_a_parameter, 8), {})
    yield (
        "sparse Q(a)",
        8,
        Request(at_zero, partial(with_a_parameter, 8), {}, "formula elimination"),
    )
    for question in (inverse, left_chains, joint, pencil):
        small = partial(mixed, 5)
        yield "packed early", 5, Request(question, small, {"modulus": 3}, None, {"PACKED_ROWS": 2})
    for question in (inverse, chevalley, pencil):
        for options in ({}, {"modulus": 101}):
            request = Request(question, partial(mixed, 12), options, None, {"LONGEST_CALL": 0})
            yield f"in short steps {options}", 12, request
    yield "Q", 18, Request(form_by_workers, partial(mixed, 18), {})
    for question in (*OF_SEVERAL, transfer):
        yield "Q", 12, Request(question, partial(mixed, 12), {})
    for question in OF_SEVERAL:
        small = partial(mixed, 5)
        yield "packed early", 5, Request(question, small, {"modulus": 2}, None, {"PACKED_ROWS": 2})
    for question in (consistent_starts, realization, transfer):
        yield "sparse", 44, Request(question, partial(graph, 44), {})
    yield "Q", 5, Request(split_pencil, partial(mixed, 5), {})
    yield "Q", 5, Request(vibrations, partial(mixed, 5), {})
    for question in (cases, cases_of_a_pencil):
        yield "Q(a)", 6, Request(question, partial(with_corner, 6, "a"), {"parameters": "a"})
        two = partial(with_corner, 3, "a", "b")
        yield "Q(a, b)", 3, Request(question, two, {"parameters": "a b"})
    for question in (cases, splitting, form, transfer):
        yield "perturbed", 8, Request(question, partial(perturbed, 8), {"parameters": "a"})
    yield "grid", 14, Request(structure, partial(dense_in_a, 14), {"parameters": "a"})
    for question in (structure, repeated):
        yield "grid", 12, Request(question, partial(mixed, 12, "a + 1"), {"parameters": "a"})
    for options in ({}, {"modulus": 7}, {"modulus": 3}, {"field": 4}):
        singular = partial(planted, {0: [4, 1], 1: [2, 1], "x^2 + 1": [1]})
        yield options, 10, Request(root, singular, options)
    for options in ({"modulus": 2}, {"modulus": 7}, {"field": 9}):
        invertible = partial(planted, {1: [5, 2, 1], "x^2 + x + 1": [2], "x^4 + x + 1": [1]})
        for question in (order, huge_power):
            yield options, 16, Request(question, invertible, options)
        yield (
            options,
            44,
            Request(jump, partial(graph, 44), options, None, {"SPARSE_POWER_RATIO": 1}),
        )
    periodic_blocks = {-1: [1, 1], "x^2 + 1": [1], "x^4 + x^3 + x^2 + x + 1": [1]}
    yield "Q", 8, Request(order, partial(planted, periodic_blocks), {})
    yield "cycle", 3, Request(order, lambda: [[0, 2, 0], [0, 0, "1/2"], [-1, 0, 0]], {})
    for sizes in [2, 2], [3, 1]:
        yield sizes, 7, Request(logarithm, partial(planted, {2: [3], -3: sizes}), {})
    yield "mesh", 226, Request(index_of, mesh, {})
    yield "mechanism", 208, Request(index_of, mechanism, {})
    yield "rods", 26, Request(descriptor_system, rods, {})
    yield "positive rates", 3, Request(declared_limit, compartments, {})
    yield "scaled", 9, Request(structure, partial(bosons, 9), {})
    yield "periodic", 3, Request(limit, periodic, {})
    yield "Q", 5, Request(projector_of_a_root, partial(mixed, 5), {})
    yield "Markov", 4, Request(limit, markov, {})


def _name(label, size, request):
    by = f", by {request.solver}" if request.solver else ""
    return f"{request.question.__name__}, {label}, {size}{by}"


REQUESTS = {_name(*entry): entry[2] for entry in _requests()}
