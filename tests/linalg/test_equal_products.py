"""Two products are compared without forming their fractions, and every changed entry is seen."""

import random
from itertools import product

import pytest
from flint import fmpq, fmpq_mat

from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._linalg.exact_algebra import are_equal_products
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._proof.freivalds import products_agree

ENTRIES = {
    "words": lambda source: source.randint(-9, 9),
    "long integers": lambda source: source.getrandbits(90),
    "one denominator": lambda source: fmpq(source.randint(-9, 9), 6),
    "many denominators": lambda source: fmpq(1, source.getrandbits(70) + 1),
}


def as_sparse_products(left, right):
    return products_agree(
        *([Sparse.of_dense(QQ, M, range(3)) for M in pair] for pair in (left, right))
    )


@pytest.mark.parametrize("kind", ENTRIES)
@pytest.mark.parametrize("compare", [are_equal_products, as_sparse_products])
def test_every_changed_entry_is_seen(kind, compare):
    source = random.Random(kind)
    A, B, C = (fmpq_mat(3, 3, [ENTRIES[kind](source) for _ in range(9)]) for _ in range(3))
    factors = [A * B, C, A, B * C]
    assert compare(factors[:2], factors[2:])
    for k, i, j in product(range(4), range(3), range(3)):
        W, X, Y, Z = changed = [fmpq_mat(M) for M in factors]
        changed[k][i, j] += 1
        assert compare((W, X), (Y, Z)) == (W * X == Y * Z)
