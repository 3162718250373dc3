"""Matrices with known blocks over every kind of field, and checks independent of the proof."""

import json
import random
from collections import Counter
from pathlib import Path

from flint import fmpq

import jordan_fast as jf
from jordan_fast._domains.finite.galois import standard_field
from jordan_fast._domains.finite.prime import prime_field
from jordan_fast._domains.functions.elements import RationalFunction
from jordan_fast._domains.numbers.rationals import GAUSSIAN, QQ
from jordan_fast._engine import planner
from jordan_fast._input.containers import exact_matrix
from jordan_fast._input.reading import Reading
from jordan_fast._input.wrappers import unwrapped

DATA = Path(__file__).parent / "data"
HARD_CASES = {case["name"]: case for case in json.loads((DATA / "hard_cases.json").read_text())}
PAPER = jf.read_matrix(DATA / "paper_example.csv")


def number_field(generator):
    return exact_matrix([[generator]]).field


FIELDS = {
    "Q": QQ,
    "Q(i)": GAUSSIAN,
    "Q(sqrt5)": number_field("sqrt(5)"),
    "Q(cbrt2)": number_field("2^(1/3)"),
    "Q(zeta5)": number_field("exp(2*I*pi/5)"),
    "GF(2)": prime_field(2),
    "GF(3)": prime_field(3),
    "GF(13)": prime_field(13),
    "GF(2^25-39)": prime_field(2**25 - 39),
    "GF(2^31-1)": prime_field(2**31 - 1),
    "GF(2^64-59)": prime_field(2**64 - 59),
    "GF(2^521-1)": prime_field(2**521 - 1),
    "GF(4)": standard_field(2, 2),
    "GF(3^5)": standard_field(3, 5),
    "GF((2^31-1)^2)": standard_field(2**31 - 1, 2),
    "GF((2^89-1)^3)": standard_field(2**89 - 1, 3),
    "Q(a)": exact_matrix([["a"]], Reading(parameters="a")).field,
    "Q(i, sqrt(a))": exact_matrix([["I*sqrt(a)"]], Reading(parameters="a")).field,
}


def random_scalar(field, rng, fractions=False):
    if field.characteristic:
        return field.element([rng.randrange(field.characteristic) for _ in range(field.degree)])
    if field.parameters:  # seldom, or the formulas would swell
        value = field(rng.randint(-3, 3))
        if rng.random() < 0.15:
            value += RationalFunction(field.ring, rng.choice(field.ring.variables))
        return value / (value + 4) if fractions and rng.random() < 0.1 else value
    parts = [
        fmpq(rng.randint(-3, 3), rng.choice((1, 1, 2, 3)) if fractions else 1)
        for _ in range(field.degree)
    ]
    return parts[0] if field is QQ else field.element(parts)


def random_blocks(field, n, rng):
    """Pairs (irreducible factor, size) that fill n rows."""
    factors, blocks, fractions = [], [], rng.random() < 0.3
    for degree in (1, *rng.choices((1, 1, 2, 3), k=rng.randint(0, 3))):
        monic = field.poly([*(random_scalar(field, rng, fractions) for _ in range(degree)), 1])
        factors.append(field.factor(monic)[-1][0])
    longest = rng.choice((1, 2, 3, n))
    while n:
        factor = rng.choice([f for f in factors if f.degree() <= n])
        blocks.append((factor, rng.randint(1, min(longest, n // factor.degree()))))
        n -= factor.degree() * blocks[-1][1]
    return blocks


def plant(field, blocks, rng, shears=3):
    """Companion matrices of the powers f^size, scrambled."""
    n = sum(factor.degree() * size for factor, size in blocks)
    rows, start = [[field(0)] * n for _ in range(n)], 0
    for factor, size in blocks:
        *lower, _ = (factor**size).coeffs()
        for k, coefficient in enumerate(lower):
            rows[start + k][start + len(lower) - 1] = -coefficient
            if k:
                rows[start + k][start + k - 1] = field(1)
        start += len(lower)
    fractions = rng.random() < 0.2
    for _ in range(shears * n if n > 1 else 0):
        (i, j), c = rng.sample(range(n), 2), random_scalar(field, rng, fractions)
        rows[i] = [a + c * b for a, b in zip(rows[i], rows[j])]
        for row in rows:
            row[j] -= c * row[i]
    return field.matrix(n, n, [entry for row in rows for entry in row])


def planted_case(name, seed, largest=12):
    """A matrix whose entries generate the field, and its blocks."""
    field, rng = FIELDS[name], random.Random(f"{name}/{seed}")
    while True:
        blocks = random_blocks(
            field, rng.randint(1, min(largest, 5) if field.parameters else largest), rng
        )
        matrix = plant(field, blocks, rng, rng.choice((0, 1, 3, 3)))
        if field.degree == 1 or any(any(field.coordinates(x)[1:]) for x in matrix.entries()):
            return matrix, blocks


def census(blocks):
    return Counter((str(block[0]), block[1]) for block in blocks)


def assert_similar(A, P, J):
    A, P, J = map(unwrapped, (A, P, J))
    assert A * P == P * J
    assert P.rank() == A.nrows()


def several_primes():
    """Make small matrices take the route of large ones."""
    return planner.forced("multimodular")


def check_planted(name, seed, largest=12):
    A, blocks = planted_case(name, seed, largest)
    form = jf.rational_jordan_form(A)
    assert census(form.blocks) == census(blocks), f"{name}, seed {seed}"
    assert_similar(A, form.P, form.J)
    if name == "Q":
        with several_primes():
            assert jf.rational_jordan_form(A) == form, f"seed {seed}"


def sizes(result):
    return [(str(block.eigenvalue), block.size) for block in result.blocks]


def hard_case(name):
    case = HARD_CASES[name]
    return case["matrix"], {
        "modulus": case.get("modulus"),
        "floats": "decimal" if name == "long-decimal" else None,
    }
