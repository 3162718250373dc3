"""The multimodular loop, its lifts and its primes."""

import math
import random
from itertools import islice, product

import pytest
from flint import fmpz

from jordan_fast._linalg.modular import primes
from jordan_fast._linalg.modular.bounds import BoundedIntegers
from jordan_fast._linalg.modular.multimodular import lift_images
from jordan_fast._linalg.modular.rational_reconstruction import common_denominator

ODD_PRIMES = [k for k in range(3, 400) if all(k % d for d in range(2, k))]


class Collector:
    """This lift settles on its shape and its primes, once it has three."""

    def __init__(self, shape):
        self.shape, self.primes = shape, []

    def add(self, prime, residues):
        assert residues == self.shape
        self.primes.append(prime)

    def settle(self):
        return (self.shape, self.primes) if len(self.primes) >= 3 else None


def one_by_one(shapes):
    return ([(k, shape, shape)] for k, shape in enumerate(shapes))


def first_to_have_three(shapes, may_settle):
    for end, shape in enumerate(shapes, 1):
        places = [k for k in range(end) if shapes[k] == shape]
        if len(places) == 3 and may_settle(shape, shapes[:end]):
            return shape, places
    return None


def test_only_the_greatest_shape_so_far_may_settle():
    for shapes in product(range(3), repeat=7):
        expected = first_to_have_three(shapes, lambda shape, seen: shape == max(seen))
        assert lift_images(one_by_one(shapes), Collector) == expected


def test_without_ranks_the_first_shape_to_settle_wins():
    for shapes in product(range(3), repeat=7):
        expected = first_to_have_three(shapes, lambda shape, seen: True)
        assert lift_images(one_by_one(shapes), Collector, is_ranked=False) == expected


def test_a_shape_that_is_overruled_within_its_batch_does_not_settle():
    batch = [(k, shape, shape) for k, shape in enumerate([0, 0, 0, 1])]
    assert lift_images([batch], Collector) is None


@pytest.mark.parametrize("patience", range(4))
def test_a_great_shape_is_outvoted_by_enough_images_in_a_row(patience):
    first = patience + 2
    shapes = [9, *[0] * (patience + 4)]
    outcome = lift_images(one_by_one(shapes), Collector, patience=patience)
    assert outcome == (0, [first, first + 1, first + 2])
    interrupted = [9, *[0] * (patience + 1)] * 3
    assert lift_images(one_by_one(interrupted), Collector, patience=patience)[0] == 9


def test_the_batches_are_closed_however_the_loop_ends():
    batches = one_by_one([0] * 9)
    assert lift_images(batches, Collector) is not None
    assert next(batches, None) is None
    batches = one_by_one([0] * 9)
    with pytest.raises(ZeroDivisionError):
        lift_images(batches, lambda shape: 1 / shape)
    assert next(batches, None) is None


@pytest.mark.parametrize("bits", range(1, 70))
def test_bounded_integers_are_right_up_to_their_bound(bits):
    values = [0, 1, -1, 2**bits - 1, 1 - 2**bits]
    batches = ([(p, 0, [x % p for x in values])] for p in ODD_PRIMES)
    assert lift_images(batches, lambda _: BoundedIntegers(len(values), bits)) == values


def test_primes_in_order_are_all_the_odd_ones_within_their_bounds():
    for bound in range(60):
        above = [p for p in ODD_PRIMES if p >= bound]
        assert list(islice(primes.ascending_primes(bound), 9)) == above[:9]
        for floor in range(bound):
            between = [p for p in reversed(ODD_PRIMES) if floor < p < bound]
            assert list(primes.descending_primes(bound, floor)) == between


@pytest.mark.parametrize("bits", [16, 23, 62, 64])
def test_seeded_and_random_primes_have_their_size(bits):
    seeded = [primes.seeded_prime(seed, bits) for seed in range(50)]
    for drawn in (seeded, list(islice(primes.random_primes(bits), 50))):
        assert all(p.bit_length() == bits and fmpz(p).is_prime() for p in drawn)
        assert len(set(drawn)) > 40


@pytest.mark.parametrize("at_random", [False, True])
def test_a_stream_repeats_no_prime_and_spares_the_denominator(at_random):
    denominator = math.prod(islice(primes.descending_primes(), 0, 40, 2))
    stream, taken = primes.PrimeStream(7, denominator, at_random), []
    for _ in range(10):
        taken += stream.take(5) + stream.take(0)
        stream.reseed()
    assert len(set(taken)) == stream.used == 50
    assert math.gcd(math.prod(taken), denominator) == 1


@pytest.mark.parametrize("integer", [int, fmpz])
@pytest.mark.parametrize("bits", [500, 1000, 1030, 1100, 3000, 20_000])
def test_a_fraction_comes_back_on_either_side_of_the_recursion(bits, integer):
    rng, modulus = random.Random(bits), 3 ** math.ceil((2 * bits + 8) / math.log2(3))
    for numerator_bits in (1, bits // 3, bits):
        denominator, numerator = 3 * rng.getrandbits(bits - 2) + 1, rng.getrandbits(numerator_bits)
        residue = integer(numerator * pow(fmpz(denominator), -1, modulus) % modulus)
        expected = denominator // math.gcd(numerator, denominator)
        assert common_denominator([residue], integer(modulus), integer(2**bits)) == expected
