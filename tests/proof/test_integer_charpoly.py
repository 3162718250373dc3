"""A polynomial that is found in short steps is python-flint's."""

import random

import pytest
from flint import fmpz_mat

from jordan_fast._engine.evidence.integer_charpoly import integer_charpoly
from jordan_fast._linalg import exact_costs


@pytest.mark.parametrize("product_seconds", [0, 1])  # which pick the method
@pytest.mark.parametrize("n", [1, 2, 3, 8])
@pytest.mark.parametrize("is_extreme", [False, True])
def test_both_methods(n, is_extreme, product_seconds, monkeypatch):
    rng, top = random.Random(n), 2**200 - 1
    if is_extreme:  # Hadamard's own matrices come closest to his bound
        entries = [top * (-1) ** (i & j).bit_count() for i in range(n) for j in range(n)]
    else:
        entries = [rng.randint(-top, top) >> rng.randrange(220) for _ in range(n * n)]
    matrix = fmpz_mat(n, n, entries)
    monkeypatch.setattr(exact_costs, "LONGEST_CALL", 0)
    monkeypatch.setattr(exact_costs, "multiplication", lambda *_: product_seconds)
    assert integer_charpoly(matrix) == matrix.charpoly()
