"""Each check of an order, or of a huge power, refuses a false claim."""

import sys

import numpy as np
import pytest
from flint import fmpq, fmpz, fmpz_poly

import jordan_fast as jf
from jordan_fast._domains.finite.prime import prime_field
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._engine.settings import Settings
from jordan_fast._forms.canonical import frobenius_decomposition
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._operators.choice import operator_of
from jordan_fast._proof import primality
from jordan_fast._proof.orders import check_no_root_of_unity, check_order_of_a_root
from jordan_fast._proof.powers import check_power, check_remainder, proved_power_times
from jordan_fast._runtime.errors import Refuted

GF2 = prime_field(2)
OF_ORDER_21 = GF2.poly([1, 1, 1, 0, 1, 0, 1])
LONG_PRIME = 2**640 + 115


@pytest.mark.parametrize(
    "field, factor, true",
    [
        (GF2, OF_ORDER_21, 21),
        (GF2, GF2.poly([1, 1, 0, 0, 0, 0, 1]), 63),
        (GF2, GF2.poly([1, 1]), 1),
        (QQ, QQ.poly([1, 0, -1, 0, 1]), 12),
    ],
)
def test_only_the_true_order_passes(field, factor, true):
    for claim in range(1, 200):
        primes = [int(r) for r, power in fmpz(claim).factor() for _ in range(power)]
        if claim == true:
            check_order_of_a_root(field, factor, primes)
        else:
            with pytest.raises(Refuted):
                check_order_of_a_root(field, factor, primes)


def test_a_composite_factor_cannot_hide_a_smaller_order():
    with pytest.raises(Refuted, match="not prime"):
        check_order_of_a_root(GF2, OF_ORDER_21, [7, 9])


def test_no_root_of_unity_passes_for_a_number_without_order():
    for m in range(1, 130):
        with pytest.raises(Refuted):
            check_no_root_of_unity(QQ, QQ.poly(fmpz_poly.cyclotomic(m).coeffs()))
    check_no_root_of_unity(QQ, QQ.poly([1, fmpq(-6, 5), 1]))  # on the unit circle


def test_lucas_and_lehmer_find_the_mersenne_primes():
    found = [e for e in range(3, 700) if primality._is_mersenne_prime(e)]
    assert found == [3, 5, 7, 13, 17, 19, 31, 61, 89, 107, 127, 521, 607]


def test_a_long_number_is_proved_in_another_process():
    assert primality.is_prime(LONG_PRIME) and not primality.is_prime(LONG_PRIME * 1000003)


@pytest.mark.parametrize("executable", ["", "no such program"])
def test_a_prime_that_cannot_be_proved_is_named(monkeypatch, executable):
    monkeypatch.setattr(sys, "executable", executable)
    with pytest.raises(jf.LimitError, match=f"{LONG_PRIME} is prime"):
        primality.is_prime.__wrapped__(LONG_PRIME)
    with pytest.raises(jf.LimitError, match=r"\(1506 digits\) is prime, and the limit"):
        primality.is_prime(2**5000 + 1)


def test_a_wrong_power_is_refused():
    field, k = prime_field(101), 1000
    A = field.matrix(4, 4, [2, 0, 0, 0, 1, 2, 0, 0, 0, 0, 2, 0, 3, 1, 4, 5])
    form = frobenius_decomposition(operator_of(field, A), Settings())
    _, minpoly = (chain.factor for chain in form.chains)
    r = field.poly([0, 1]) ** k % minpoly
    check_remainder(field, r, k, minpoly)
    check_power(form, r, form.J**k, A**k)
    with pytest.raises(Refuted):
        check_remainder(field, r, k + 1, minpoly)
    with pytest.raises(Refuted):
        check_power(form, r + 1, form.J**k, A**k)
    for place in range(16):
        slip = field.matrix(4, 4, [int(i == place) for i in range(16)])
        wrong = form.J**k + slip
        with pytest.raises(Refuted):
            check_power(form, r, wrong, form.P * wrong * form.P.inv())
        with pytest.raises(Refuted):
            check_power(form, r, form.J**k, A**k + slip)


def test_a_recurrence_must_annihilate_the_side():
    field = prime_field(7)
    A, x = Sparse.diagonal(field, np.array([2, 3], object)), field.poly([0, 1])
    side = Sparse.of_dense(field, field.matrix(2, 1, [1, 1]), [0])
    whole = (x - 2) * (x - 3)
    assert proved_power_times(A, 5, side, whole, x**5 % whole).values.tolist() == [4, 5]
    for annihilator, k in ((x - 2, 5), (x - 3, 5), (x**0, 5), (whole, 4)):
        with pytest.raises(Refuted):
            proved_power_times(A, k, side, annihilator, x**5 % annihilator)
