import random

import pytest
from flint import fmpq_mat, fmpz_mat

from jordan_fast._domains.finite.prime import prime_field
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.modular.primes import descending_primes
from jordan_fast._linalg.modular.row_relations import relations
from jordan_fast._linalg.subspaces import Echelon, GrowingSpan, of_rows


def assert_agrees_with_flint(rows):
    wanted = Echelon.of(QQ, fmpq_mat(rows.transpose()))
    assert relations(rows) == (wanted.pivots, wanted.kernel())


@pytest.mark.parametrize("seed", range(12))
def test_relations_are_those_of_the_echelon_form(seed):
    rng = random.Random(seed)
    m, rank, n, bits = rng.randint(1, 9), rng.randint(1, 6), rng.randint(1, 8), 40 * seed + 1
    weights = fmpz_mat(
        m, rank, [rng.choice((0, 1, rng.getrandbits(bits))) for _ in range(m * rank)]
    )
    basis = fmpz_mat(rank, n, [rng.getrandbits(600) - 2**599 for _ in range(rank * n)])
    assert_agrees_with_flint(weights * basis)


@pytest.mark.parametrize("unlucky", [(0,), (1,), (0, 1, 2, 3, 4), (0, 2)])
def test_primes_that_hide_an_independent_row_are_passed_over(unlucky):
    primes, product = descending_primes(), 1
    for k, prime in zip(range(5), primes):
        product *= prime if k in unlucky else 1
    assert_agrees_with_flint(fmpz_mat([[1, 0], [1, product], [0, 1], [5, 7]]))
    assert_agrees_with_flint(fmpz_mat([[product, 0], [0, product]]))


def test_zero_rows_are_each_a_relation():
    assert_agrees_with_flint(fmpz_mat(3, 2))


@pytest.mark.parametrize("rows", [0, 8, 9, 17])
@pytest.mark.parametrize("bits", [3, 2000])
def test_a_lopsided_product_is_the_product(rows, bits, border):
    rng = random.Random(rows)
    short = fmpq_mat(rows, 10, [rng.randint(-9, 9) for _ in range(10 * rows)]) / 6
    long = fmpq_mat(10, 11, [rng.getrandbits(bits) - 4 for _ in range(110)]) / 35
    assert exact.product(short, long) == short * long
    assert exact.product(long.transpose(), short.transpose()) == (short * long).transpose()


@pytest.mark.parametrize("p", [None, 2, 101, 2**61 - 1])
@pytest.mark.parametrize("seed", range(4))
def test_a_growing_span_keeps_the_rows_that_one_elimination_would(p, seed):
    rng, width = random.Random(seed), 30
    field = QQ if p is None else prime_field(p)
    span, kept_so_far = GrowingSpan(field), []
    for _ in range(40):
        batch = []
        for _ in range(rng.choice([0, 1, 1, 1, 2, 6])):
            # Some repeat an earlier row, and some vanish modulo the prime that Q works with.
            new = [rng.randint(-1, 1) * (rng.random() < 0.3) for _ in range(width)]
            batch.append(
                rng.choice([new] * 8 + kept_so_far[-3:] + [[x * (2**61 - 1) for x in new]])
            )
        rows = of_rows(field, kept_so_far + batch, width)
        pivots = Echelon.of(field, rows.transpose()).pivots
        kept, relations = span.add(of_rows(field, batch, width))
        assert kept == [i - len(kept_so_far) for i in pivots[len(kept_so_far) :]]
        assert relations.nrows() == relations.rank() == len(batch) - len(kept)
        assert not any((relations * rows).entries())
        kept_so_far += [batch[i] for i in kept]
