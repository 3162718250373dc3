# Exact products of integers held in doubles: our vector loops when thin, BLAS when fat.

import os

cdef extern from "simd.h" nogil:
    enum:
        SET "JF_SET"
        ADD "JF_ADD"
        SUBTRACT "JF_SUBTRACT"
        LIMB_BITS "JF_LIMB_BITS"

    ctypedef struct jf_path:
        const char* name
        bint available
        void (*product)(index m, index n, index k, const double* a, index lda, const double* b,
                        index ldb, double* c, index ldc, int mode, double p) noexcept nogil
        void (*reduce)(double* x, index n, double p) noexcept nogil
        void (*carry)(double* low, double* high, index n) noexcept nogil

    int jf_list_paths(jf_path* paths)
    double reduced "JF_REDUCE"(double x, double p, double inverse)

cdef jf_path paths[3]
cdef int path_count = jf_list_paths(paths)
cdef jf_path* simd = &paths[0]


def simd_paths():
    """The vector paths that this processor can run, slowest first."""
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
    """c (mode) a b, reduced modulo p unless p is 0. `depth` terms and c sum to less than 2^53."""
    cdef index first = 0, unreduced = 0, terms
    cdef bint due
    if min(m, n, k, depth) >= BLAS_FROM and mode == SET:
        with gil:
            return blas_product(m, n, k, a, lda, b, ldb, c, ldc, p, depth)
    while first < k:
        terms = min(k - first, depth - unreduced, <index>CACHE_DEPTH)
        unreduced += terms
        due = unreduced == depth or first + terms == k
        simd.product(m, n, terms, a + first, lda, b + first * ldb, ldb, c, ldc, mode,
                     p if due else 0)
        if due:
            unreduced = 0
        if mode == SET:
            mode = ADD
        first += terms
    return spend(<double>m * n * k + 100)


cdef int blas_product(index m, index n, index k, const double* a, index lda, const double* b,
                      index ldb, double* c, index ldc, double p, index depth) except -1:
    cdef index top, first, i, bottom
    left = view_of(a, m, k, lda, np.float64)
    right = view_of(b, k, n, ldb, np.float64)
    result = view_of(c, m, n, ldc, np.float64)
    for top in range(0, m, BLAS_ROWS):
        bottom = min(m, top + BLAS_ROWS)
        for first in range(0, k, depth):
            factors = left[top:bottom, first:first + depth], right[first:first + depth]
            if first == 0:
                np.matmul(*factors, out=result[top:bottom])
            else:
                result[top:bottom] += np.matmul(*factors)
            if p != 0:
                with nogil:
                    for i in range(top, bottom):
                        simd.reduce(c + i * ldc, n, p)
            poll()
    return 0
