"""Ask every question of a structured matrix, and check that the answers agree."""

import random
from collections import Counter

import structured
from planting import FIELDS
from sparse_planting import sizes

import jordan_fast as jf
from jordan_fast._domains.functions.elements import RationalFunction

# Each pair lies on both sides of a size at which a route or a convention changes.
SIZES = (4, 5, 8, 9, 16, 17, 28, 29, 31, 32, 39, 40, 48, 49, 50, 54, 95, 96, 127, 128, 299, 300)


def pattern_over(field, name, n, seed=0):
    """Return the family's matrix, conjugated by a diagonal whose entries generate the field."""
    unit = field.element([0, 1]) if field.degree > 1 else field(1)
    if field.parameters:
        unit = RationalFunction(field.ring, field.ring.variables[-1])
    entries = structured.renumbered(structured.FAMILIES[name](n), n, seed)
    values = {(i, j): field(x) * unit ** (i % 2 - j % 2) for (i, j), x in entries.items()}
    return jf.SparseMatrix(n, n, values)


def check_chains(A, found):
    assert A @ found.P == found.P @ found.J
    assert found.P_left @ found.P == found.P_left @ found.projector() @ found.P
    assert [at for at, _ in (found.P_left @ found.P).items()] == [
        (k, k) for k in range(found.J.nrows())
    ]


def check_pattern(field, name, n, seed=0):
    A = pattern_over(field, name, n, seed)
    blocks = jf.rational_jordan_form(A).blocks
    every, powers = sizes(blocks), Counter()
    for factor, size in every:
        powers[factor] += size
    assert sizes(jf.jordan_structure(A).blocks) == every
    assert sizes(jf.jordan_structure(A.T, certify=False).blocks) == every
    assert sizes(jf.jordan_chains(A).blocks) == [pair for pair in every if powers[pair[0]] > 1]
    factor = random.Random(seed).choice(blocks).factor
    one = jf.jordan_chains(A, factor)
    assert sizes(one.blocks) == [pair for pair in every if pair[0] == str(factor)]
    if n * factor.degree() < 1000:
        check_chains(A, one)


def largest_size(field):
    """Return the most rows at which every question takes a second or two over this field."""
    if field.parameters:
        return 9
    return 300 if field.degree == 1 and field.characteristic < 2**64 else 54


def check_seeded_pattern(seed):
    rng = random.Random(seed)
    field, name = rng.choice(list(FIELDS.values())), rng.choice(list(structured.FAMILIES))
    n = rng.choice([n for n in SIZES if n <= largest_size(field)])
    try:
        check_pattern(field, name, n, seed)
    except Exception as error:
        error.add_note(f"{name} with {n} rows over {field}, seed {seed}")
        raise
