from libc.stdint cimport int32_t

from .runtime cimport index

cdef extern from "simd_path.h" nogil:
    enum:
        SET "JF_SET"
        ADD "JF_ADD"
        SUBTRACT "JF_SUBTRACT"
        PRIMES "JF_PRIMES"

    ctypedef struct jf_lanes:
        double p[PRIMES]
        double inverse[PRIMES]
        double alive[PRIMES]
        index depth

    ctypedef struct jf_path:
        const char* name
        bint available
        index tile_columns, thin_rows
        void (*product)(index m, index n, index k, const double* a, index lda, const double* b,
                        index ldb, double* c, index ldc, int mode, double p) noexcept nogil
        void (*narrow_product)(index m, index n, index k, const double* a, index lda,
                               const float* b, double* c, index ldc) noexcept nogil
        void (*reduce)(double* x, index n, double p) noexcept nogil
        void (*carry)(double* low, double* high, index n, double base) noexcept nogil
        void (*scatter)(double* sums, const int32_t* positions, const float* values, index count,
                        const float* scalar) noexcept nogil
        int (*take_sum)(const jf_lanes* lanes, float* x, double* total) noexcept nogil
        void (*dots)(const jf_lanes* lanes, float* results, const index* starts, index count,
                     const int32_t* positions, const float* values,
                     const float* vector) noexcept nogil
        void (*multiples)(const jf_lanes* lanes, float* y, const float* scalar, const float* x,
                          index count, int mode) noexcept nogil

    double reduced "JF_REDUCE"(double x, double p, double inverse)

cdef jf_path* simd

cdef int float_product(index m, index n, index k, const double* a, index lda, const double* b,
                       index ldb, double* c, index ldc, int mode, double p,
                       index depth) except -1 nogil
