"""The ways in which a kernel's data is spoilt."""

import gc

import numpy as np
from flint import fmpq_mat, fmpz, fmpz_mat, fmpz_mod_mat, nmod_mat

from jordan_fast._kernels.columns import Columns, columns_of
from jordan_fast._kernels.entries import Entries
from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._kernels.products import Multiplier
from jordan_fast._kernels.ring import Ring
from jordan_fast._kernels.rows import Rows

# Add 1 to an entry, make one zero, exchange two, or lose the last. A count goes up or down by 1.
WAYS = ("add", "zero", "swap", "drop")

_FLINT_MATRICES = fmpz_mat, fmpq_mat, nmod_mat, fmpz_mod_mat
_LOOKS = 8  # at random entries, for one that is not zero


def spoilt(value, way, rng):
    """Return a value with one fault. Matrices and the kernels' own objects are changed in place."""
    if isinstance(value, bool):
        return not value
    if isinstance(value, int | float | fmpz):
        return {"add": value + 1, "zero": value * 0, "swap": value * 2, "drop": value - 1}[way]
    if isinstance(value, bytes):
        return bytes(len(value)) if way == "zero" else value[:-8]
    if isinstance(value, list | tuple):
        return _sequence(value, way, rng)
    if isinstance(value, np.ndarray):
        return _array(value, way, rng)
    if isinstance(value, Columns):
        return _columns(value, way, rng)
    if isinstance(value, PackedMatrix) and way == "drop" and value.height == 1 and value.width:
        return value.columns(0, value.width - 1)
    spoil_in_place(value, way, rng)
    return value


def spoil_in_place(value, way, rng):
    if isinstance(value, _FLINT_MATRICES):
        _entries(value, (value.nrows(), value.ncols()), way, rng, lambda x: x + 1)
    elif isinstance(value, PackedMatrix):
        order = value.ring.order
        _entries(value, (value.height, value.width), way, rng, lambda x: (x + 1) % order)
    elif isinstance(value, Rows):
        words = value.words()
        _entries(words, words.shape, way, rng, _next_word)
    elif isinstance(value, np.ndarray):
        flat = value.reshape(1, -1)
        _entries(flat, flat.shape, way, rng, lambda x: x + 1)
    elif value is not None and (stores := _stores(value)):
        spoil_in_place(rng.choice(stores), way, rng)


def _sequence(items, way, rng):
    changed = list(items)
    is_a_record = isinstance(items, tuple) and len(set(map(type, items))) > 1
    if not changed:
        return [0] if way == "add" and isinstance(items, list) else items
    k = rng.randrange(len(changed))
    if way == "drop" and not is_a_record and rng.random() < 0.5:
        changed.pop()
    elif way == "swap" and not is_a_record and rng.random() < 0.5:
        changed[k], changed[k - 1] = changed[k - 1], changed[k]
    else:
        changed[k] = spoilt(changed[k], way, rng)
    return type(items)(changed)


def _array(array, way, rng):
    if way == "drop" and array.ndim == 1:
        return array[:-1]
    copy = np.array(array, order="C")
    spoil_in_place(copy, way, rng)
    return copy


def _columns(columns, way, rng):
    if way == "drop":
        return columns.take(np.arange(max(columns.count - 1, 0)))
    (starts, positions), values = columns.pattern(), columns.entries()
    spoil_in_place(values, way, rng)
    return columns_of(columns.ring, starts, positions, np.arange(len(positions)), values)


def _entries(matrix, shape, way, rng, successor):
    if not all(shape):
        return

    def place():
        places = [tuple(map(rng.randrange, shape)) for _ in range(_LOOKS)]
        return next((at for at in places if matrix[at] != 0), places[0])

    first, second = place(), place()
    if way == "add":
        at = rng.choice([first, (0, 0), tuple(map(rng.randrange, shape))])
        matrix[at] = successor(matrix[at])
    elif way == "swap":
        matrix[first], matrix[second] = matrix[second], matrix[first]
    else:
        matrix[first if way == "zero" else (shape[0] - 1, shape[1] - 1)] = 0


def _next_word(word):
    """Add 1 to a word that holds a double or an integer. A whole double has no other reading."""
    number = word.view(np.float64)
    if 1 <= abs(number) < 2**53 or not word:
        return (number + 1).view(np.uint64)
    return word ^ np.uint64(1)


def _stores(opaque, depth=2):
    """Return the rows and the matrices that one of the kernels' objects holds for its results."""
    stores = []
    for held in gc.get_referents(opaque):
        if isinstance(held, Rows):
            stores.append(held)
        elif isinstance(held, Entries):
            stores.append(held.matrix)
        elif isinstance(held, list):
            stores += _stores(held, depth)
        elif type(held).__module__.startswith("jordan_fast._kernels") and depth:
            if not isinstance(held, Ring | Multiplier):
                stores += _stores(held, depth - 1)
    return stores
