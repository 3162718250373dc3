"""What the rest of the package may assume of a field. Every one in planting.FIELDS must pass."""

import pickle
import random
from itertools import pairwise

import pytest
from flint import fmpq
from planting import FIELDS, planted_case, random_scalar

import jordan_fast as jf
from jordan_fast._domains.numbers.rationals import GAUSSIAN
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._operators.choice import operator_of
from jordan_fast._runtime.errors import Refuted


@pytest.fixture(params=FIELDS)
def name(request):
    return request.param


@pytest.fixture
def field(name):
    return FIELDS[name]


@pytest.fixture
def scalar(field, name):
    rng = random.Random(name)
    return lambda: random_scalar(field, rng, fractions=True)


def irreducible(field, scalar, degree):
    while True:
        poly = field.poly([*(scalar() for _ in range(degree)), 1])
        if field.factor(poly) == [(poly, 1)]:
            return poly


def assert_field_axioms(field, a, b, c):
    assert (a + b) * c == a * c + c * b
    assert a - a == field(0) == 0
    assert -a + b == b - a
    assert 2 * a + 1 == 1 + a + a
    assert a**3 == a * a * a
    assert a == 0 or (b / a * a == b and a**-1 * a == field(1))
    assert field(a) == a == field.element(field.coordinates(a))
    assert len(field.coordinates(a)) == field.degree
    assert hash(a + b) == hash(b + a)
    assert pickle.loads(pickle.dumps(a)) == a
    with pytest.raises(ZeroDivisionError):
        _ = 1 / field(0)


def test_elements(field, scalar):
    for _ in range(10):
        assert_field_axioms(field, scalar(), scalar(), scalar())
    assert field(field.characteristic) == 0
    assert (bool(field.plain(field(0))), field(field.plain(field(1)))) == (False, 1)
    assert field.express([3, fmpq(1, 5)])[1] * 5 == 1


def test_identity(field):
    copy = pickle.loads(pickle.dumps(field))
    assert (copy, hash(copy), str(copy)) == (field, hash(field), str(field))
    assert [other for other in FIELDS.values() if other == field] == [field]


def test_polynomials(field, scalar):
    f, g = (field.poly([*(scalar() for _ in range(degree)), 1]) for degree in (4, 2))
    quotient, remainder = divmod(f, g)
    assert (quotient, remainder) == (f // g, f % g)
    assert quotient * g + remainder == f
    assert (f * g).derivative() == f.derivative() * g + f * g.derivative()
    common, s, t = f.xgcd(g)
    assert s * f + t * g == common == f.gcd(g)
    assert (f.degree(), f[4], f[5], f.leading_coefficient()) == (4, 1, 0, 1)
    assert field.poly(f.coeffs()) == f


def test_factoring(field, scalar):
    planted = [(irreducible(field, scalar, degree), degree) for degree in (3, 1, 2)]
    found = field.factor(field.product_of_powers(planted))
    assert found == field.in_block_order(planted) == field.in_block_order(found[::-1])
    assert all(f.degree() < g.degree() for (f, _), (g, _) in pairwise(found))


def test_matrices(field, scalar):
    A = field.matrix(3, 3, [1, scalar(), scalar(), 0, 1, scalar(), 0, 0, 1]).transpose()
    B = field.matrix(3, 2, [scalar() for _ in range(6)])
    assert A * A.inv() == field.identity(3) == A**0
    assert A * A.solve(B) == B == -(B - B * 2)
    assert field.submatrix(A * B, [2], [1])[0, 0] == sum(A[2, k] * B[k, 1] for k in range(3))
    assert field.has_independent_rows(A)
    assert not field.has_independent_rows(B)
    assert [x for row in B.tolist() for x in row] == list(B.entries())


@pytest.mark.parametrize("name", [n for n, f in FIELDS.items() if isinstance(f, CoordinateField)])
def test_planes(field, scalar):
    B = field.matrix(2, 3, [scalar() for _ in range(6)])
    coefficients, denominator = field.to_coefficients(B)
    assert len(coefficients) == field.degree == len(field.defining_polynomial) - 1
    assert field.from_coefficients(coefficients, denominator) == B
    assert field.has_independent_coefficient_rows(coefficients) == field.has_independent_rows(B)
    assert not field.has_independent_coefficient_rows(
        [coefficient.transpose() for coefficient in coefficients]
    )
    assert field.from_transposed_coefficients(coefficients) == B.transpose() * denominator


@pytest.mark.parametrize("degree", [2, 3])
def test_adjoined_roots(field, scalar, degree):
    factor = irreducible(field, scalar, degree)
    extension = field.adjoin(factor)
    roots = [extension.conjugate(extension.generator, i) for i in range(degree)]
    for root in roots:
        assert not sum((root**k * c for k, c in enumerate(factor.coeffs())), root * 0)
    assert [field.is_same_root(roots[0], root) for root in roots] == [True] + [False] * (degree - 1)
    elements = (extension.element([scalar() for _ in range(degree)]) for _ in range(3))
    assert_field_axioms(extension, *elements)
    assert extension.holds(scalar())
    complex_roots = field.complex_roots(factor, degree)
    if not field.characteristic:
        field.require_complex("refused")
        assert complex_roots == ([] if field.parameters else roots)
    else:
        with pytest.raises(jf.InputError, match="refused"):
            field.require_complex("refused")
        with pytest.raises(Refuted):
            field.is_same_root(roots[0], GAUSSIAN.generator)


def test_its_operator(field, name, scalar):
    A, _ = planted_case(name, 1)
    operator = pickle.loads(pickle.dumps(operator_of(field, A)))
    rows = field.matrix(2, operator.n, [scalar() for _ in range(2 * operator.n)])
    assert operator.exact == A
    assert operator.left_product(rows) == rows * A


def test_saving(name, tmp_path):
    form = jf.jordan_form(planted_case(name, 2, largest=5)[0])
    form.save(tmp_path / "form.json")
    assert jf.load(tmp_path / "form.json") == form


def test_a_matrix_passes_the_gate_before_anything_is_allocated(field):
    """Python's own MemoryError has no text, and a container would kill the process before it."""
    n = 2**24
    with pytest.raises(MemoryError, match="out of memory"):
        field.matrix(n, n)
    with pytest.raises(MemoryError, match="out of memory"):
        field.assembled(n, n, [(field.identity(1), range(1), range(1))])
