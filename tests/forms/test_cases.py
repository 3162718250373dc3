"""Cases are compared with the numeric engine on, between and off them."""

import pickle
import random
from itertools import product

import papers
import pytest
import sympy
from sympy import I, Matrix, Rational, pi, sqrt

import jordan_fast as jf
from jordan_fast._domains.functions import factoring
from jordan_fast._domains.varieties import ideals, locus
from jordan_fast._forms.cases import matrices as on_loci
from jordan_fast._forms.cases import search, strata

a, b, c, d = sympy.symbols("a b c d")


def sizes_of(result):
    sizes = {}
    for block in result.blocks:
        sizes.setdefault(str(block.factor), (block.factor.degree(), []))[1].append(block.size)
    return sorted(own for degree, own in sizes.values() for _ in range(degree))


def blocks_of(result):
    others = ("infinite", "column_indices", "row_indices")
    sizes = result.sizes if isinstance(result, jf.Case) else sizes_of(result)
    return sizes, *(getattr(result, name, []) for name in others)


def table(cases):
    return [([sympy.sympify(f) for f in case.conditions], case.sizes) for case in cases]


def check(find, matrices, grid):
    """Compare at a grid, at the points of each case, and where lines cross the other cases."""
    form = find(*matrices)
    names = [sympy.Symbol(name) for name in form.parameters]
    cases = [([sympy.sympify(f) for f in case.conditions], case) for case in form.cases()]
    conditions = [sympy.sympify(f) for f in form.conditions]
    points = [dict(zip(names, values, strict=True)) for values in product(grid, repeat=len(names))]
    for equations, case in cases:
        if (
            len(equations) == len(names)
            and sympy.total_degree(sympy.prod(equations)) <= len(names) + 1
        ):
            points += [{x: point[x.name].to_sympy() for x in names} for point in case.points]
            assert all(blocks_of(each) == blocks_of(case) for each in form.at(case))
        elif len(equations) == 1:
            *fixed, last = sorted(names, key=equations[0].has)
            line = dict.fromkeys(fixed, Rational(3, 7))
            if (crossing := sympy.Poly(equations[0].subs(line), last)).degree() in (1, 2):
                points += [line | {last: root} for root in sympy.roots(crossing)]
    for point in points:
        numeric = [matrix.subs(point, simultaneous=True) for matrix in matrices]
        if any(matrix.has(sympy.zoo, sympy.nan) for matrix in numeric):
            continue

        def vanishes(f, point=point):
            value = sympy.expand(f.xreplace(point))  # which may leave sqrt(-I)^3 as it is
            return value == 0 or (not value.is_Rational and abs(value.evalf(30)) < 1e-25)

        first = next((case for equations, case in cases if all(map(vanishes, equations))), form)
        assert blocks_of(first) == blocks_of(find(*numeric)), (matrices, point)
        assert first is form or any(map(vanishes, conditions)), (matrices, point)
    assert all(blocks_of(case) != blocks_of(form) for _, case in cases)


def sparse_matrix(rng, m, n, names):
    """Few entries, and few distinct ones, make special values common."""
    entries = [0] * 7 + [1, 1, -1, 2, *names, rng.choice(names) + 1, names[0] * names[-1]]
    return Matrix(m, n, lambda *_: rng.choice(entries))


@pytest.mark.parametrize("seed", range(24))
def test_random_matrices(seed):
    rng = random.Random(seed)
    names = [a, b, c][: 2 + (seed % 4 == 3)]
    n = rng.randint(2, 6 - len(names))
    A = sparse_matrix(rng, n, n, names) + sympy.diag(*names, *[0] * n)[:n, :n]
    if seed % 6 == 1:
        A[0, -1] += I
    if seed % 6 == 2:
        A = sympy.diag(A[:2, :2], A[:2, :2].T, 1) + sympy.eye(5)[:, 0] * sympy.eye(5)[3, :] * b
    check(jf.jordan_structure, [A], (-1, 0, 1, 2)[: 6 - len(names)])


@pytest.mark.parametrize("seed", range(16))
def test_random_pencils(seed):
    rng = random.Random(seed)
    names, m, n = [a, b][: 1 + seed % 2], rng.randint(1, 4), rng.randint(2, 4)
    A, B = (sparse_matrix(rng, m, n, names) for _ in "AB")
    A[0, 0], B[-1, -1] = names[0], names[-1] - 1
    check(jf.kronecker_form, [A, B], (-1, 0, 1, 2))


def repetitive_matrix(rng, names):
    """Return a block triangular matrix whose diagonal blocks share eigenvalues."""
    first, second = (sparse_matrix(rng, 2, 2, names) + sympy.diag(name, 0) for name in names[:2])
    A = sympy.diag(*rng.choices([first, first.T, second, names[0], names[-1], 0], k=3))
    A += sparse_matrix(rng, A.rows, A.rows, names).upper_triangular(2)
    P = sympy.eye(A.rows)
    P[-1, 0] += rng.choice([0, 0, 1, I]) if A.rows > 1 else 0
    return (P * A * P.inv()).expand() + sympy.eye(A.rows) * names[0]


@pytest.mark.parametrize("seed", range(12))
def test_one_eigenvalue_at_a_time_gives_the_same_cases(seed, monkeypatch):
    rng = random.Random(seed)
    A = repetitive_matrix(rng, [a, b, c][: 2 + (seed % 6 == 5)])
    expected = jf.jordan_structure(A).cases()
    monkeypatch.setattr(on_loci, "KRYLOV_ROWS", 0)
    monkeypatch.setattr(search, "_ENGINE_DEGREE", 0)
    assert jf.jordan_structure(A).cases() == expected


def test_krylov_sequences_serve_where_an_eigenvalue_is_too_long(monkeypatch):
    def refuse(*_):
        raise jf.LimitError("too long")

    A = sympy.diag(Matrix([[a, b], [0, 1]]), *[2] * 6)
    expected = jf.jordan_structure(A).cases()
    monkeypatch.setattr(on_loci, "guards_of_blocks", refuse)
    assert jf.jordan_structure(A).cases() == expected != []


def liouvillian(H, *jumps):
    one, kron = sympy.eye(H.rows), sympy.kronecker_product
    drift = -I * H - sum((rate * J.T * J for rate, J in jumps), 0 * H) / 2
    damped = kron(drift, one) + kron(one, drift.subs(I, -I))
    return sum((rate * kron(J, J) for rate, J in jumps), damped)


def test_a_ladder_whose_eigenvalues_meet_in_pairs():
    hops = Matrix(4, 4, lambda i, j: int(abs(i - j) == 1))
    rung = Matrix([[I * a, b], [b, -I * a]])
    kron = sympy.kronecker_product
    check(jf.jordan_structure, [kron(hops, sympy.eye(2)) + kron(sympy.eye(4), rung)], (0, 1))


def test_liouvillians():
    lower, one = Matrix([[0, 0], [1, 0]]), sympy.eye(2)
    first, second = sympy.kronecker_product(lower, one), sympy.kronecker_product(one, lower)
    H = a * (first.T * second + second.T * first) + b * first.T * first
    qubits = jf.jordan_structure(liouvillian(H, (1, first)))
    down, up = Matrix(3, 3, [0, 1] + [0] * 7), Matrix(3, 3, [0] * 5 + [1] + [0] * 3)
    H = a * (down + down.T) + b * (up + up.T)
    ladder = jf.jordan_structure(liouvillian(H, (6, down), (Rational(1, 100), up)))
    for form in (qubits, ladder):
        for case in form.cases()[:4]:
            assert sizes_of(form.at(case.points[0])) == case.sizes
    critical = sizes_of(qubits.at({a: Rational(1, 4), b: 0}))
    assert ([4 * a - 1, b], critical) in table(qubits.cases())


KNOWN = {
    "a textbook's": (
        [[a, 0, 0], [b, 0, 0], [1, 2, 1]],
        [
            ([a, b], [[1], [1, 1]]),
            ([a - 1, 2 * b + 1], [[1], [1, 1]]),
            ([a], [[1], [2]]),
            ([a - 1], [[1], [2]]),
        ],
    ),
    "any 2 x 2": (
        [[a, b], [c, d]],
        [([b, c, a - d], [[1, 1]]), (((a - d) ** 2 + 4 * b * c).expand(), [[2]])],
    ),
    "a diabolical point": ([[a, b], [b, -a]], [([a, b], [[1, 1]]), (a**2 + b**2, [[2]])]),
    "lines over Q(i)": (
        [[a, I * b], [I * b, -a]],
        [([a, b], [[1, 1]]), (a + b, [[2]]), (a - b, [[2]])],
    ),
    "a false pole": ([[1 / (a + I), b], [0, -I / 2]], [([a - I, b], [[1, 1]]), (a - I, [[2]])]),
    "a true pole": ([[1 / a, b], [0, 1 / a]], [(b, [[1, 1]])]),
    "a cancelled pole": ([[(a**2 - 1) / (a - 1), b], [0, 2]], []),
    "pi": ([[a, b], [0, pi]], [([pi - a, b], [[1, 1]]), (pi - a, [[2]])]),
    "a curve of two eigenvectors": (
        [[0, a**2 + b**3 - 2], [0, 0]],
        [(a**2 + b**3 - 2, [[1, 1]])],
    ),
    "nothing": ([[a, b], [0, a + 1]], []),
}


@pytest.mark.parametrize("name", KNOWN)
def test_known_cases(name):
    rows, expected = KNOWN[name]
    expected = [(f if isinstance(f, list) else [f], sizes) for f, sizes in expected]
    for find in (jf.jordan_structure, jf.jordan_form, jf.frobenius_form):
        assert table(find(rows).cases()) == expected


def test_the_trimer():
    form = jf.jordan_structure(papers.trimer(a, 1, 1, b))
    first, *others, curve = form.cases()
    assert first.points == [{"a": -sqrt(2), "b": 0}, {"a": sqrt(2), "b": 0}]
    assert [len(case.points) for case in others] == [2, 2]
    assert all(sizes_of(each) == [[3]] for case in (first, *others) for each in form.at(case))
    assert curve.sizes == [[1], [2]]
    with pytest.raises(jf.InputError, match="not finitely many"):
        form.at(curve)
    check(jf.jordan_structure, [papers.trimer(a, c, c, b)], (0, 1))


def test_a_curve_in_space_gets_equations_for_itself_alone():
    (equations, sizes), _ = table(jf.jordan_structure([[0, 1, 0], [0, 0, 1], [a, b, c]]).cases())
    assert sizes == [[3]]
    assert sympy.solve(equations, [a, b], dict=True) == [{a: c**3 / 27, b: -(c**2) / 3}]
    assert any(f.subs({a: 1, b: 0, c: 0}) for f in equations)


def test_conditions_of_any_degree():
    f = a**101 - a - 1
    assert table(jf.jordan_structure([[f, 1], [0, 0]]).cases()) == [([f], [[2]])]
    (case,) = jf.jordan_structure([[a**101, f, 1], [0, a + 1, 0], [0, 0, a**101 + 1]]).cases()[-1:]
    assert (table([case]), len(case.points)) == ([([f], [[1], [1, 1]])], 101)
    assert [point["a"].is_real for point in case.points[:2]] == [True, False]
    ring = Matrix(36, 36, lambda i, j: {1: 1, 35: 2}.get((i - j) % 36, a * int(i == j == 0)))
    assert [case.sizes for case in jf.jordan_structure(ring).cases()] == [[[1]] * 34 + [[2]]]


def test_forms_at_points_of_high_degree():
    rng = random.Random(1)
    A = Matrix(
        4, 4, lambda *_: rng.randint(-2, 2) + a * rng.randint(-1, 1) + b * rng.randint(-1, 1)
    )
    form = jf.jordan_structure(A)
    (cusps,) = (case for case in form.cases() if case.sizes == [[1], [3]] and case.conditions[1:])
    assert len(cusps.points) == 24
    assert sizes_of(form.at(cusps.points[0])) == cusps.sizes
    # Each coordinate has degree 10 or 20, but one is a square root over the other.
    form = jf.jordan_structure([[0, a**10 - a - 1], [b**2 - a - 3, 0]])
    assert sizes_of(form.at(form.cases()[0].points[0])) == [[1, 1]]


def test_models():
    chain = table(jf.jordan_structure(papers.ssh(5, a, 1, sympy.S.One)).cases())
    assert chain[:2] == [([2 * a + sign], [[2], [4], [4]]) for sign in (1, -1)]
    bosons = jf.jordan_structure(papers.bose_hubbard(4, a, 1, b, roots=False)).cases()
    assert table(bosons)[:2] == [([a + sign, b], [[5]]) for sign in (1, -1)]
    check(jf.jordan_structure, [papers.ising(3, a)], (-1, 0, 1, 2))


def test_a_large_spin_in_two_parameters():
    form = jf.jordan_structure(papers.bose_hubbard(60, a, b, 0))
    assert table(form.cases()) == [([a, b], [[1] * 61]), ([a + b], [[61]]), ([a - b], [[61]])]


@pytest.mark.parametrize(
    "rows",
    [
        [[1, I, 0, 0], [1, a + 1, I * b, 0], [0, I * b, a, a - b], [0, 0, I, 0]],
        [[a, sqrt(2), 0], [1, I * b, sqrt(3)], [0, 1, 1]],
        [[a, b, 0], [1, sympy.cbrt(2), -1], [0, a + 1, a - b]],
    ],
)
def test_algebraic_constants_in_two_parameters(rows):
    check(jf.jordan_structure, [Matrix(rows)], (-1, 0, 1))


def test_no_norm_is_taken_for_want_of_luck(monkeypatch):
    monkeypatch.delattr(factoring, "_FunctionNorms")
    for bosons in (7, 8, 9):
        assert len(jf.jordan_structure(papers.bose_hubbard(bosons, a, 1, b)).blocks) == 1


@pytest.mark.parametrize("unit", [I, sqrt(2)])
def test_constants_in_the_polynomial_change_no_case(unit, monkeypatch):
    A = Matrix(4, 4, lambda i, j: (i * j + i) % 3) + unit * a * sympy.diag(1, 1, 0, 0)
    expected = jf.jordan_structure(A).cases()
    monkeypatch.setattr(locus, "_MODULAR_DEGREES", 1)
    assert jf.jordan_structure(A).cases() == expected != []


@pytest.mark.parametrize("damping", [pi, 4 - pi, pi - 4, 1 / pi, 3 * pi / 2, sympy.log(2)], ids=str)
def test_a_root_of_the_parameter_beside_a_constant(damping):
    form = jf.jordan_structure([[0, sqrt(a)], [-sqrt(a), -2 * damping]])
    (case,) = form.cases()
    assert sympy.sympify(case.condition).subs(a, damping**2).expand() == 0
    assert case.sizes == sizes_of(form.at({a: damping**2})) == [[2]]
    root = jf.jordan_form([[sqrt(a)]]).at({a: sympy.expand(damping**2)}).J[0, 0]
    assert complex(root) == pytest.approx(abs(complex(damping)))


def test_a_case_is_its_three_fields_and_more():
    point, line = jf.jordan_structure([[a, b], [0, 0]]).cases()
    condition, sizes, is_diagonalizable = point
    assert (condition, sizes, is_diagonalizable) == point == (a, [[1, 1]], True)
    assert repr(point) == "Case(conditions=[a, b], sizes=[[1, 1]], is_diagonalizable=True)"
    assert repr(line) == "Case(condition=a, sizes=[[2]], is_diagonalizable=False)"
    assert point != jf.jordan_structure([[a, b - 1], [0, 0]]).cases()[0]
    assert (line.infinite, line.column_indices, line.row_indices) == ([], [], [])
    assert pickle.loads(pickle.dumps(point)).points == [{"a": 0, "b": 0}]
    assert jf.Case(*line) == line
    with pytest.raises(jf.InputError, match="not a parameter"):
        jf.jordan_structure([[a, c], [0, 0]]).at(point)


def test_what_is_refused(monkeypatch):
    with pytest.raises(jf.InputError, match="inside a function"):
        jf.jordan_structure([[sympy.exp(a), b], [0, 0]]).cases()
    with pytest.raises(jf.InputError, match="name those as parameters"):
        jf.jordan_structure([[sqrt(a), b], [0, 0]]).cases()
    for entry, value in ((sqrt(a), b**2), (a + sympy.root(2, 11), sympy.root(3, 7))):
        with pytest.raises(jf.InputError, match=r"^at these values"):
            jf.jordan_structure([[entry]]).at({a: value})
    cubic = [[0, 1, 0], [0, 0, 1], [a, b, c]]
    for module, limit in ((strata, "MAX_LOCI"), (ideals, "MAX_BASIS")):
        with monkeypatch.context() as patch, pytest.raises(jf.LimitError, match=r"at\(\)"):
            patch.setattr(module, limit, 1)
            jf.jordan_structure(cubic).cases()


@pytest.mark.parametrize(
    "forces",
    [[[-1 - a, a, -b, 0], [a / c, -a / c, 0, 0]], [[-1 - a, a, -b, 0], [a, -1 - a, 0, -c]]],
    ids=["one damper", "two dampers"],
)
def test_two_masses_in_three_parameters(forces):
    check(jf.jordan_structure, [Matrix([[0, 0, 1, 0], [0, 0, 0, 1], *forces])], [-2, 0, 1, 2])
