"""Integers in doubles are multiplied exactly, on the widest vectors that the processor has."""

from .runtime cimport spend

import os

from jordan_fast._runtime import tuning

cdef extern from "simd.h" nogil:
    int jf_list_paths(jf_path* paths)

cdef index CACHE_DEPTH = tuning.CACHE_DEPTH, CACHE_ROWS = tuning.CACHE_ROWS
cdef jf_path paths[3]
cdef int path_count = jf_list_paths(paths)


def simd_paths():
    """Return the vector paths that this processor can run, slowest first."""
    return [paths[i].name.decode() for i in range(path_count) if paths[i].available]


def simd_path():
    return simd.name.decode()


def use_simd_path(name):
    global simd
    for i in range(path_count):
        if paths[i].available and paths[i].name.decode() == name:
            simd = &paths[i]
            return
    raise ValueError(
        f"JORDAN_FAST_SIMD is {name!r}, which this processor lacks; "
        f"unset it or choose from {', '.join(simd_paths())}"
    )


use_simd_path(os.environ.get("JORDAN_FAST_SIMD") or simd_paths().pop())


cdef int float_product(index m, index n, index k, const double* a, index lda, const double* b,
                       index ldb, double* c, index ldc, int mode, double p,
                       index depth) except -1 nogil:
    """Apply a b to c by `mode`, modulo p unless p is 0.

    `depth` terms and c sum to less than 2^53.
    """
    cdef index top = 0, rows, first, unreduced, terms
    cdef bint due
    while top < m:
        rows = m - top if 2 * (m - top) < 3 * CACHE_ROWS else CACHE_ROWS
        first = unreduced = 0
        while first < k:
            terms = min(k - first, depth - unreduced, CACHE_DEPTH)
            unreduced += terms
            due = unreduced == depth or first + terms == k
            simd.product(rows, n, terms, a + top * lda + first, lda, b + first * ldb, ldb,
                         c + top * ldc, ldc, ADD if first and mode == SET else mode,
                         p if due else 0)
            if due:
                unreduced = 0
            first += terms
        spend(<double>rows * n * k + 100)
        top += rows
    return 0
