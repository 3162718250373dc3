"""Over a finite field, P is inverted whole, and on planes of bits where the field is packed."""

import pytest

import jordan_fast as jf
from jordan_fast._forms import inverse


@pytest.mark.parametrize("q", [2, 3, 4, 101])
def test_long_chains_are_not_followed(monkeypatch, q):
    monkeypatch.delattr(inverse, "_left_chain")
    if q <= 4:
        monkeypatch.delattr(inverse, "exact")
    n = 70
    register = {(i, i + 1): 1 for i in range(n - 1)} | {(n - 1, 0): 1, (n - 1, 32): 1}
    form = jf.rational_jordan_form(jf.SparseMatrix(n, n, register), field=q)
    assert form.P_inv @ form.P == form.P**0
