"""Markov chains and circuits whose rows each have a denominator of their own.

Each model takes a size and a seed, and returns its matrix and the eigenvalue that matters.
"""

import random
from math import comb

from flint import fmpq, fmpq_mat


def normalised(weights):
    return fmpq_mat([[fmpq(x) / sum(row) for x in row] for row in weights])


def selection(n, seed=0):
    """Wright and Fisher's model of n - 1 genes, one kind of which has an advantage."""
    genes, advantage = n - 1, fmpq(1, 100 + seed)
    shares = [i * (1 + advantage) / (genes + i * advantage) for i in range(n)]
    rows = [[comb(genes, j) * p**j * (1 - p) ** (genes - j) for j in range(n)] for p in shares]
    return fmpq_mat(rows), 1


def counts(n, seed=0):
    """A chain that was estimated from counts of every transition."""
    rng = random.Random(seed)
    return normalised([[rng.randint(1, 10**4) for _ in range(n)] for _ in range(n)]), 1


def classes(n, seed=0):
    """Three closed classes, and a quarter of the states that lead to all."""
    rng, size = random.Random(seed), n // 4

    def weight(i, j):
        return rng.randint(1, 10**4) if i >= 3 * size or i // size == j // size else 0

    return normalised([[weight(i, j) for j in range(n)] for i in range(n)]), 1


def walk(n, seed=0):
    """A walk round a ring, with one random chord from each state."""
    rng, weights = random.Random(seed), [[0] * n for _ in range(n)]
    for i, row in enumerate(weights):
        for j in (i + 1) % n, rng.randrange(n):
            row[j] += rng.randint(1, 10**6)
    return normalised(weights), 1


def queue(n, seed=0):
    """The generator of births and deaths, with a mean time of its own in each state."""
    rng, rates = random.Random(seed), fmpq_mat(n, n)
    for i in range(n):
        time = rng.randint(1, 10**6)
        for j in {max(i - 1, 0), min(i + 1, n - 1)} - {i}:
            rates[i, j] = fmpq(rng.randint(1, 9), time)
            rates[i, i] -= rates[i, j]
    return rates, 0


def circuit(n, seed=0):
    """The voltages of a grid of resistors, with a capacitor at each node."""
    rng, rates, side = random.Random(seed), fmpq_mat(n, n), int(n**0.5)
    capacities = [rng.randint(1, 10**4) for _ in range(n)]
    for i in range(n):
        for j in (i + 1, i + side):
            if j < n:
                resistance = rng.randint(1, 10**4)
                for here, there in (i, j), (j, i):
                    rates[here, there] += fmpq(1, resistance * capacities[here])
                    rates[here, here] -= fmpq(1, resistance * capacities[here])
    return rates, 0


def defective(n, seed=0):
    """Random rows over their own denominators, above blocks of the sizes 3, 2 and 1 for 2/3."""
    rng, A, rest = random.Random(seed), fmpq_mat(n, n), n - 6
    for i in range(rest):
        denominator = rng.getrandbits(40) + 1
        for j in range(n):
            A[i, j] = fmpq(rng.getrandbits(40), denominator)
    for k in range(6):
        A[rest + k, rest + k] = fmpq(2, 3)
    for k in 0, 1, 3:
        A[rest + k, rest + k + 1] = fmpq(1, rng.getrandbits(40) + 1)
    order = rng.sample(range(n), n)
    return fmpq_mat([[A[i, j] for j in order] for i in order]), fmpq(2, 3)


MODELS = {
    model.__name__: model for model in (selection, counts, classes, walk, queue, circuit, defective)
}


def system_of(A, eigenvalue):
    """Return an invertible system with the entries of A - t I, and one right side."""
    n = A.nrows()
    shifted = A - eigenvalue * A**0
    for i in range(n):
        shifted[i, i] -= 1
    return shifted, fmpq_mat(n, 1, [i % 7 for i in range(n)])
