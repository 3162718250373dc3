/* What the kernels see of the vector loops in simd.h, on integers held in doubles.
 *
 * A double holds every integer up to 2^53, so the loops are exact as long as the caller keeps the
 * sum of the absolute values of the terms below that. Fused multiply-adds and the order of the
 * additions then make no difference.
 */
#ifndef JF_SIMD_PATH_H
#define JF_SIMD_PATH_H

#include <float.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if FLT_EVAL_METHOD > 0 && FLT_EVAL_METHOD != 16 || defined(__FAST_MATH__)
#error "jordan_fast needs plain IEEE doubles: build without x87 arithmetic and -ffast-math"
#endif

enum { JF_SET, JF_ADD, JF_SUBTRACT };

/* Adding and subtracting 1.5 * 2^52 rounds any |x| < 2^51 to the nearest integer. */
#define JF_ROUND(x) (((x) + 6755399441055744.0) - 6755399441055744.0)
/* A residue of size at most p/2 + 2. The final + 0.0 turns -0.0 into all-zero bits. */
#define JF_REDUCE(x, p, inverse) ((x) - JF_ROUND((x) * (inverse)) * (p) + 0.0)

enum { JF_PRIMES = 16 };

typedef struct {
    double p[JF_PRIMES], inverse[JF_PRIMES];
    double alive[JF_PRIMES]; /* 1, or 0 for a prime that has dropped out */
    ptrdiff_t depth;         /* products that a sum may take before it is reduced */
} jf_lanes;

typedef struct {
    const char *name;
    int available;
    ptrdiff_t tile_columns;
    ptrdiff_t thin_rows; /* of a, up to which narrow_product is the quicker */
    /* c = a b, c + a b or c - a b for row-major a (m x k) and b (k x n), k >= 1; reduced unless
     * p is 0. c may be b when m = k = 1. */
    void (*product)(ptrdiff_t m, ptrdiff_t n, ptrdiff_t k, const double *a, ptrdiff_t lda,
                    const double *b, ptrdiff_t ldb, double *c, ptrdiff_t ldc, int mode, double p);
    /* c = a b, unreduced, for one strip of floats: k rows of tile_columns, of which n count. */
    void (*narrow_product)(ptrdiff_t m, ptrdiff_t n, ptrdiff_t k, const double *a, ptrdiff_t lda,
                           const float *b, double *c, ptrdiff_t ldc);
    void (*reduce)(double *x, ptrdiff_t n, double p);
    /* Leave |low| <= base / 2, a power of two, and add the excess to the next limb. */
    void (*carry)(double *low, double *high, ptrdiff_t n, double base);
    /* For sparse matrices: see lanes_loops.h, and the methods of Ring that have these names. */
    void (*scatter)(double *sums, const int32_t *indices, const float *values, ptrdiff_t count,
                    const float *scalar);
    int (*take_sum)(const jf_lanes *lanes, float *x, double *sum);
    void (*dots)(const jf_lanes *lanes, float *results, const ptrdiff_t *starts, ptrdiff_t count,
                 const int32_t *indices, const float *values, const float *vector);
    void (*multiples)(const jf_lanes *lanes, float *y, const float *scalar, const float *x,
                      ptrdiff_t count, int mode);
} jf_path;

#endif
