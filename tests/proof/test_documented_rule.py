"""The rule that picks sparse generators, written from docs/method.md alone, gives the engine's."""

import math
import random
from fractions import Fraction

import pytest
from flint import fmpq, fmpq_poly, nmod, nmod_poly

import jordan_fast as jf


def markowitz_order(n, entries, q):
    """Return the order of the rows and of the columns, for entries {(i, j): integer} modulo q."""
    lengths = [sum(j == k for _, j in entries) for k in range(n)]
    longest = 100 + math.isqrt(100 * n)
    values = {(i, j): x % q for (i, j), x in entries.items() if x % q and lengths[j] <= longest}
    rows = [sorted(j for i, j in values if i == k) for k in range(n)]
    columns = [sorted(i for i, j in values if j == k) for k in range(n)]
    pivots = []
    while True:
        in_row, in_column = [0] * n, [0] * n
        for i, j in values:
            in_row[i] += 1
            in_column[j] += 1
        if not values:
            break
        j = min((k for k in range(n) if in_column[k]), key=in_column.__getitem__)
        other_i = min((k for k in range(n) if in_row[k]), key=in_row.__getitem__)
        area = sum(map(bool, in_row)) * sum(map(bool, in_column))
        if min(in_column[j], in_row[other_i]) >= 24 and 3 * len(values) > area:
            break
        i = min(columns[j], key=in_row.__getitem__)
        if in_column[j] > 1:
            rows[other_i] = [k for k in rows[other_i] if (other_i, k) in values]
            other_j = min(rows[other_i], key=in_column.__getitem__)
            cost = (in_row[i] - 1) * (in_column[j] - 1)
            if (in_row[other_i] - 1) * (in_column[other_j] - 1) < cost:
                i, j = other_i, other_j
        pivots.append((i, j))
        for k in [k for k in rows[i] if (i, k) in values and k != j]:
            ratio = values.pop((i, k)) * pow(values[i, j], -1, q)
            columns[k].remove(i)
            for row in (row for row in columns[j] if row != i):
                if (row, k) not in values:
                    rows[row].append(k)
                    columns[k].append(row)
                values[row, k] = (values.get((row, k), 0) - ratio * values[row, j]) % q
                if not values[row, k]:
                    del values[row, k]
                    columns[k].remove(row)
                    rows[row][rows[row].index(k)] = rows[row][-1]
                    rows[row].pop()
        for row in columns[j]:
            del values[row, j]

    def arranged(first, counts):
        rest = (k for k in range(n) if k not in first)
        return [*first, *sorted(rest, key=lambda k: counts[k] or math.inf)]

    return arranged([i for i, _ in pivots], in_row), arranged([j for _, j in pivots], in_column)


class Span:
    """Sparse vectors {position: value}, each of which may have a name."""

    def __init__(self, row_order):
        self.priority, self.steps = {row: k for k, row in enumerate(row_order)}, {}

    def insert(self, vector, names):
        """Add a vector and return None, or else return the named vectors' share of it."""
        share = {}
        for pivot, (reduced, its_share) in self.steps.items():
            if pivot in vector:
                ratio = vector[pivot] / reduced[pivot]
                vector, share = plus(vector, reduced, -ratio), plus(share, its_share, ratio)
        if not vector:
            return share
        self.steps[min(vector, key=self.priority.get)] = vector, plus(names, share, -1)
        return None


def plus(first, second, scale):
    sums = {k: first.get(k, 0) + scale * second.get(k, 0) for k in first.keys() | second.keys()}
    return {k: x for k, x in sums.items() if x != 0}


def documented_generators(n, entries, lower, p):
    """Return each size and generator, for a factor with these lower coefficients."""
    d, one = len(lower), nmod(1, p) if p else fmpq(1)

    def times_t(vector):
        shifted = {k + 1: x for k, x in vector.items() if (k + 1) % d}
        for k in (k for k in vector if (k + 1) % d == 0):
            shifted = plus(shifted, dict(enumerate(lower, k + 1 - d)), -vector[k])
        return shifted

    def column(j, power):
        image = {i * d + power: one * x for (i, k), x in entries.items() if k == j}
        return plus(image, times_t({j * d + power: one}), -1)

    if d == 1:
        shifted = {(i, j): x for j in range(n) for i, x in column(j, 0).items()}
        occupied = {j for _, j in shifted}
        pattern = {(i, j): int(x) for (i, j), x in shifted.items() if i in occupied}
    else:
        places, pattern = sorted(entries, key=lambda at: at[::-1]), {}
        for k, at in enumerate([*places, *((i, i) for i in range(n))]):
            pattern[at] = pattern.get(at, 0) + 1 + k**3 % 1_000_003
    q = min(p, 2**31 - 1) if p and d == 1 else 2**31 - 1
    row_order, column_order = markowitz_order(n, pattern, q)

    span, level, steps = Span([i * d + k for i in row_order for k in range(d)]), [], {}
    for j in column_order:
        if (share := span.insert(column(j, 0), {j * d: one})) is not None:
            level.append(plus({j * d: one}, share, -1))
            continue
        for power in range(d):
            steps[j * d + power] = len(steps)
            span.insert(column(j, power), {j * d + power: one})
    if d == 1:
        level.sort(key=lambda v: not (len(v) == 1 and v.keys().isdisjoint(span.steps)))
    generators, size = [], 1
    while level:
        above = []
        for vector in level:
            if (share := span.insert(vector, {})) is not None:
                above.append(share)
                continue
            last = vector[max(vector, key=lambda k: steps.get(k, math.inf))]
            generators.append((size, {k // d: x / last for k, x in vector.items() if k % d == 0}))
            for _ in range(1, d):
                span.insert(vector := times_t(vector), {})
        level, size = above, size + 1
    return sorted(generators, key=lambda pair: -pair[0])


def normalized(vector, p):
    if p:
        return {k: int(x) for k, x in vector.items()}
    scale = Fraction(math.lcm(*(int(x.q) for x in vector.values())))
    scale /= math.gcd(*(int(x.p) for x in vector.values()))
    return {k: Fraction(int(x.p), int(x.q)) * scale for k, x in vector.items()}


@pytest.mark.parametrize("p", [None, 3, 2**61 - 1])
@pytest.mark.parametrize("lower", [[0], [-1], [1, 0]])
@pytest.mark.parametrize("seed", range(3))
def test_the_documented_rule(seed, lower, p):
    rng, d = random.Random(seed), len(lower)
    m = 96 // d
    # A graph of low rank, with the factor's companion matrix on each node.
    arcs = {(rng.randrange(m), rng.randrange(m * 3 // 4)) for _ in range((2 + seed % 3) * m)}
    entries = {(i * d + k, j * d + k): 1 for i, j in arcs if i != j for k in range(d)}
    for first in range(0, m * d, d):
        entries |= {(first + k, first + d - 1): -c for k, c in enumerate(lower) if c}
        entries |= {(first + k, first + k - 1): 1 for k in range(1, d)}
    factor = nmod_poly([*lower, 1], p) if p else fmpq_poly([*lower, 1])
    found = jf.jordan_chains(jf.SparseMatrix(m * d, m * d, entries, modulus=p), factor)
    columns = [{} for _ in range(found.P.shape[1])]
    for (i, j), x in found.P.items():
        columns[j][i] = int(x)
    expected, stop = documented_generators(m * d, entries, lower, p), 0
    assert len(expected) > 1 and [size for size, _ in expected] == [b.size for b in found.blocks]
    for size, generator in expected:
        stop += size * d
        assert columns[stop - d] == normalized(generator, p)
