"""Our own factoring agrees with python-flint's over Q, and with Trager's method on elements."""

import itertools
import math
import random

import pytest
import sympy
from flint import fmpq_poly
from routes import returns

import jordan_fast as jf
from jordan_fast._domains.finite.galois import field_of_order
from jordan_fast._domains.functions import gcds
from jordan_fast._domains.functions.factoring import monic_gcd
from jordan_fast._domains.numbers import modular_factoring, norms, tower
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._input.containers import exact_matrix
from jordan_fast._runtime import tuning

GENERATORS = ["I", "sqrt(-3)", "sqrt(5)/2", "2^(1/3)", "sqrt(2) + I", "2^(1/4)", "exp(2*pi*I/5)"]
RATIONAL = [
    [1, 0, 1],
    [-2, 0, 0, 1],
    [1, 1, 1],
    [1, 0, 0, 0, 1],
    [-1, -1, 1],
    [1] * 5,
    [-2, 0, 0, 0, 1],
]


@pytest.mark.parametrize("generator", GENERATORS)
@pytest.mark.parametrize("seed", range(6))
def test_the_factors_are_those_of_trager(generator, seed):
    field, rng = exact_matrix([[generator]]).field, random.Random(seed)

    def element():
        return field.element([rng.randint(-2, 2) for _ in range(field.degree)]) / rng.randint(1, 2)

    parts = [field.poly([*(element() for _ in range(rng.randint(1, 2))), 1]) for _ in range(2)]
    parts += [field.poly(own) for own in rng.sample(RATIONAL, 2)]
    whole = field.product_of_powers([(part, rng.randint(1, 2)) for part in parts])
    expected = field.in_block_order(norms.factor(field, whole))
    assert field.factor(whole * 3) == expected


@pytest.mark.parametrize(("generator", "count"), [("I", 2), ("sqrt(2)", 2), ("sqrt(3)", 1)])
def test_degrees_modulo_primes_do_not_hide_a_factor(generator, count):
    field = exact_matrix([[generator]]).field
    assert len(field.factor(field.poly([1, *[0] * 15, 1]))) == count


def test_conjugate_factors_may_have_different_multiplicities():
    field = exact_matrix([["I"]]).field
    i = field.generator
    expected = [(field.poly([i, 0, 0, 1, 1]), 3), (field.poly([-i, 0, 0, 1, 1]), 1)]
    assert field.factor(field.product_of_powers(expected)) == field.in_block_order(expected)


@pytest.mark.parametrize(
    "degrees", [[60], [30, 30], [1, 25, 40], [1, 1, 2, 50], [20, 21, 22, 23], [3] * 20]
)
@pytest.mark.parametrize("seed", range(6))
def test_short_lifts_give_the_factors_of_flint(degrees, seed, monkeypatch):
    monkeypatch.setattr(tuning, "OWN_FACTORING_DEGREE", 10)
    rng, bound = random.Random(seed), 10 ** (1 + 7 * seed)
    parts = [
        fmpq_poly([*(rng.randint(-bound, bound) for _ in range(d)), 1 + seed % 3]) for d in degrees
    ]
    whole = math.prod(parts, start=parts[0] ** (seed % 2))
    assert QQ.factor(whole) == QQ.in_block_order(whole.factor(monic=True)[1])


def test_a_long_factor_is_lifted_alone():
    rng = random.Random(0)
    parts = [fmpq_poly([*(rng.getrandbits(90) for _ in range(d)), 3]) / 3 for d in (120, 135)]
    with returns() as names:
        assert QQ.factor(parts[0] * parts[1]) == [(part, 1) for part in parts]
    assert "_true_factor" in names and "_by_flint" not in names


@pytest.mark.parametrize("n", [24, 35, 64, 105])
def test_subsets_with_small_power_sums_need_not_be_factors(n, monkeypatch):
    monkeypatch.setattr(tuning, "OWN_FACTORING_DEGREE", 10)
    for whole in (fmpq_poly([c, *[0] * (n - 1), 1]) for c in (1, -1, -2, 4)):
        assert QQ.factor(whole) == QQ.in_block_order(whole.factor(monic=True)[1])


@pytest.mark.parametrize("order", [4, 8, 9, 25, (2**61 - 1) ** 2])
@pytest.mark.parametrize("n", [39, 45, 48])
def test_norms_over_a_finite_field_give_the_factors_of_flint(order, n):
    field = field_of_order(order)
    whole = field.poly([-1, *[0] * (n - 1), 1]) * field.poly([field.generator, 1, 0, 1]) ** 2
    with returns() as names:
        factors = field.factor(whole)
    assert factors == field.in_block_order(whole.factor()[1])
    assert any(name.endswith("norm_factors") for name in names)


@pytest.mark.parametrize(
    "radicals", [["sqrt(a)"], ["sqrt(a)", "I"], ["sqrt(a + 1)", "sqrt(a)"], ["a^(1/3)"]]
)
def test_norms_over_a_field_of_functions_give_back_planted_factors(radicals):
    matrix = exact_matrix(sympy.diag(*map(sympy.sympify, radicals)))
    field, r, s = matrix.field, matrix.exact[0, 0], matrix.exact[matrix.n - 1, matrix.n - 1]
    irreducible = [field.poly(f) for f in ([r, 1], [-r, 1], [s + 1, 1], [r - 3, 0, 1])]
    for chosen in itertools.combinations(irreducible, 3):
        planted = field.in_block_order(list(zip(chosen, (1, 1, 2), strict=True)))
        assert field.factor(field.product_of_powers(planted)) == planted


@pytest.mark.parametrize("generator", [*GENERATORS, "sqrt(a)", "1"])
@pytest.mark.parametrize("size", [3, 10**30])
def test_gcds_of_formulas(generator, size, monkeypatch):
    matrix = exact_matrix(sympy.Matrix([["a", "b"], [generator, 0]]))
    field, rng = matrix.field, random.Random(size)
    a, b, constant, _ = matrix.exact.entries()

    def poly(degree):
        terms = (a * constant, b / (a + 1), constant**2, a * b, field(1))
        sums = [sum(t * rng.randint(1, size) for t in rng.sample(terms, 3)) for _ in range(degree)]
        return field.poly([*sums, 1])

    common = poly(1)
    first, second = common * poly(1), common * poly(1) * (a + constant)
    assert monic_gcd(field, field.ring, first, second) == common
    # With no spare bits the first lifts are wrong, and only the division shows it.
    monkeypatch.setattr(gcds, "_SPARE_BITS", 0)
    monkeypatch.setattr(gcds, "_PRIMES_BELOW", 2**17)
    assert monic_gcd(field, field.ring, first, second) == common
    assert monic_gcd(field, field.ring, first, first + 1) == field.poly([1])


@pytest.mark.parametrize("fault", [None, "irreducible", "short"])
def test_norms_from_primes_give_the_factors_that_exact_norms_do(fault, monkeypatch):
    ring = modular_factoring.PolynomialRing([-1, -1, *[0] * 8, 1])
    x, zero = fmpq_poly([0, 1]), fmpq_poly()
    pieces = [[x, zero + 1], [x**2 + 3, x / 7, zero + 2], [x**4 + 1, zero], [x**2, zero, zero + 1]]
    pieces += [[x**2, zero, zero - 1], [x**2 - 1, 2 * x, zero + 1]]
    pieces = [[*piece, *[zero] * (10 - len(piece))] for piece in pieces]
    polys = [ring.product([(f, 1), (g, 2)]) for f, g in itertools.pairwise(pieces)]
    honest = modular_factoring._ModularNorms._likely_norm

    def likely_norm(self, monic):
        """Give the first attempt a false norm."""
        if fault is None or self._spare_primes > 1:
            return honest(self, monic)
        return x ** (10 * self.degree(monic) if fault == "irreducible" else 3) - 2

    monkeypatch.setattr(modular_factoring._ModularNorms, "_likely_norm", likely_norm)
    found = [sorted(map(str, ring.factor(poly))) for poly in [*polys, *pieces]]
    monkeypatch.setattr(modular_factoring, "_LARGE_FIELD", 11)
    assert found == [sorted(map(str, ring.factor(poly))) for poly in [*polys, *pieces]]


def test_a_subfield_may_be_generated_by_the_values_themselves(monkeypatch):
    rows = [["I*2^(1/4) + 1", "2*I*2^(1/4) + 2"], ["I*3^(1/2)", 0]]
    expected = jf.jordan_structure(rows)
    monkeypatch.setattr(tower, "_SMALL_DEGREE", 0)
    monkeypatch.setattr(tower, "_SHORT_BITS", 0)
    found = jf.jordan_structure(rows)
    assert found._field.degree == expected._field.degree == 8
    assert list(found.eigenvalues) == list(expected.eigenvalues)
