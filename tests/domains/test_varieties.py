"""The algebra under the cases, against python-flint's own and against planted answers."""

import random
from itertools import product

import pytest
from flint import fmpq_poly, fmpz_mpoly_ctx, nmod_poly

from jordan_fast._domains.functions import resultants
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._domains.varieties import polynomials
from jordan_fast._domains.varieties.components import cut
from jordan_fast._domains.varieties.locus import Elimination, Locus, distinct_roots
from jordan_fast._linalg.modular.inverses import inverse_modulo

CONTEXT = fmpz_mpoly_ctx.get(("x", "c", "b", "a"), "lex")
x, c, b, a = CONTEXT.gens()


@pytest.mark.parametrize("seed", range(30))
def test_both_chains_end_in_the_resultant(seed, monkeypatch):
    rng = random.Random(seed)
    f, g = (  # sparse, so that the degrees have gaps
        sum((rng.randint(-3, 3) + a ** rng.randint(0, 3)) * b**k for k in rng.sample(range(9), 3))
        for _ in "fg"
    )
    chains = []
    for threshold in (0, 10**9):
        monkeypatch.setattr(polynomials, "_DENSE_FROM", threshold)
        chains.append(polynomials.subresultants(f, g, 2))
    assert chains[0] == chains[1]
    resultant, last = f.resultant(g, "b"), chains[0][-1]
    assert last in (resultant, -resultant) or not resultant
    assert bool(resultant) == (polynomials.degree(last, 2) == 0)


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("modulus", [a**2 + 1, a**2 + a + 1, a**3 - 2])
def test_a_reduced_chain_is_the_remainder_of_the_free_one(seed, modulus):
    rng = random.Random(seed)
    f, g = (
        sum((rng.randint(-2, 2) * a + b ** rng.randint(0, 2)) * c**k for k in rng.sample(powers, 3))
        for powers in (range(7), range(5))
    )
    free = [poly % modulus for poly in polynomials.subresultants(f, g, 1)]
    reduced = polynomials.subresultants(f, g, 1, modulus)
    assert list(map(polynomials.normalized, reduced)) == list(map(polynomials.normalized, free))


@pytest.mark.parametrize("relation", [a**2 + 1, a**3 - 2])
def test_gcds_and_remainders_over_the_constants(relation):
    modulus = [int(sum(part.coeffs())) for part in polynomials.coefficients(relation, 3)]
    whole = Locus(Elimination(CONTEXT, 2, modulus), {3: relation})
    common = (a + 2) * b**2 + 3 * a * b - 1
    first, second = (whole.reduced(common * f) for f in (a * b**2 + 5, b**3 + (a - 1) * b + 2))
    gcd = whole.gcd(first, second, 2)
    assert polynomials.degree(gcd, 2) == 2 and whole.with_relation(gcd).vanishes(common)
    assert whole.with_relation(common).vanishes(first * c + second)
    assert whole.with_relation(common).reduced(first + a)
    assert whole.gcd(first, first + a * b, 2) == 1


def test_the_bound_on_a_resultants_degree_holds_for_every_support():
    supports = [s for s in product(range(-1, 3), repeat=3) if s[-1] >= 0]  # each row's degree in a
    rng, reached = random.Random(0), 0
    for pair in product(supports, [*supports[::5], (4, 1), (0, 3)]):
        f, g = (
            sum(rng.randint(1, 99) * x**i * a**j for i, top in enumerate(s) for j in range(top + 1))
            for s in pair
        )
        bound = resultants._degree_bound(resultants._table(f, 3), resultants._table(g, 3))
        degree = f.resultant(g, 0).degrees()[3]
        assert degree <= bound
        reached += degree == bound
    assert reached > len(supports) * 6


@pytest.mark.parametrize("modulus", [(1, 0, 1), (-(10**20) - 1, 0, 1), (1, 0, -10, 0, 1)])
@pytest.mark.parametrize("size", [3, 10**25])
def test_a_resultant_with_algebraic_constants(modulus, size):
    rng, relation = random.Random(size), sum(m * a**k for k, m in enumerate(modulus))
    f, g = (
        (a + b) * x**n
        + sum(
            rng.randint(-size, size) * x**i * b**j * a**k
            for i, j, k in product(range(n), range(3), range(len(modulus) - 1))
        )
        for n in (3, 2)
    )
    assert resultants.reduced_resultant(f, g, 2, 3, modulus) == f.resultant(g, 0) % relation


def test_roots_modulo_a_prime():
    for coefficients in product(range(5), repeat=4):
        if poly := nmod_poly(list(coefficients), 5):
            assert sorted(distinct_roots(poly)) == [k for k in range(5) if not poly(k)]


@pytest.mark.parametrize(
    ("system", "shapes"),
    [
        ([a * b, a * c], [(1, 1), (2, 1)]),
        ([b**2 - a * c, b - a**2], [(1, 1), (1, 1)]),
        ([a * c - b], [(2, 1)]),
        ([a * c - b, a * b], [(1, 1), (1, 1)]),
        ([a**2 - 2, b**2 - 8, c**2 - 3], [(0, 4), (0, 4)]),
        ([a**2 - 2, b**2 - 3, c**2 - 6], [(0, 4), (0, 4)]),
        ([a**2 - 2, (b - a) ** 2 + a**2 - 2, c], [(0, 2)]),
        ([a * b - 1, a * c, c - 1], []),
    ],
)
def test_dimensions_and_degrees_of_components(system, shapes):
    parts = cut(Locus(Elimination(CONTEXT, 3), {}), system)
    assert sorted((part.dimension, part.degree) for part in parts) == shapes
    assert all(not part.reduced(poly) for part in parts for poly in system)


def test_the_inverse_of_a_long_element():
    rng, modulus = random.Random(0), fmpq_poly([-2, *[0] * 19, 3], 3)
    short = fmpq_poly([rng.getrandbits(80) for _ in range(20)], 7)
    assert inverse_modulo(short.xgcd(modulus)[1], modulus) == short


def test_factors_that_only_a_lower_generator_tells_apart():
    lower = QQ.adjoin(QQ.poly([1, 0, 1]))
    field = lower.adjoin(lower.poly([-2, 0, 1]))
    assert [f.degree() for f, _ in field.factor(field.poly([-3, 0, 1]) ** 2)] == [2]
    assert [f.degree() for f, _ in field.factor(field.poly([1, 0, 1]))] == [1, 1]
