/* The body of simd.h, included once for each instruction set. */

typedef double JF_NAME(vector) __attribute__((vector_size(8 * JF_LANES), aligned(8), may_alias));

enum { JF_NAME(tile_columns) = JF_TILE_VECTORS * JF_LANES, JF_NAME(thin_rows) = JF_THIN_ROWS };

#define VECTOR JF_NAME(vector)
#define INLINE static inline __attribute__((always_inline)) JF_TARGET
#define UNROLL _Pragma("GCC unroll 8")

/* Add column t of a times row t of b to the sums. If narrow, b has floats, in whole vectors. */
INLINE void JF_NAME(term)(const int narrow, const int rows, const int vectors, const int ragged,
                          int lanes, ptrdiff_t t, const double *a, ptrdiff_t lda, const void *b,
                          ptrdiff_t ldb, VECTOR sums[][JF_TILE_VECTORS])
{
    UNROLL for (int j = 0; j < vectors; j++) {
        VECTOR x;
        if (narrow) {
            const float *from = (const float *)b + t * ldb + j * JF_LANES;
            x = (VECTOR)JF_WIDEN(from);
        } else {
            const double *from = (const double *)b + t * ldb + j * JF_LANES;
            if (JF_ROWS_AHEAD && rows > 2)
                __builtin_prefetch(from + JF_ROWS_AHEAD * ldb);
            x = ragged && j == vectors - 1 ? (VECTOR)JF_LOAD_PART(from, lanes)
                                           : *(const VECTOR *)from;
        }
        UNROLL for (int i = 0; i < rows; i++)
            sums[i][j] += a[i * lda + t] * x;
    }
}

/* One tile of c, held in registers. narrow, rows, vectors and ragged are constants at every call
 * site; a ragged tile has only `lanes` lanes in its last vector. */
INLINE void JF_NAME(tile)(const int narrow, const int rows, const int vectors, const int ragged,
                          int lanes, ptrdiff_t k, const double *a, ptrdiff_t lda, const void *b,
                          ptrdiff_t ldb, double *c, ptrdiff_t ldc, int mode, double p,
                          double inverse)
{
    VECTOR sums[JF_TILE_ROWS][JF_TILE_VECTORS];
    ptrdiff_t t = 0;
    UNROLL for (int i = 0; i < JF_TILE_ROWS; i++)
        UNROLL for (int j = 0; j < JF_TILE_VECTORS; j++)
            sums[i][j] = (VECTOR){0};
    if (rows == 1) { /* each addition would wait for the last, so the odd terms take row 1 */
        for (; t + 1 < k; t += 2) {
            JF_NAME(term)(narrow, 1, vectors, ragged, lanes, t, a, lda, b, ldb, sums);
            JF_NAME(term)(narrow, 1, vectors, ragged, lanes, t + 1, a, lda, b, ldb, sums + 1);
        }
        UNROLL for (int j = 0; j < vectors; j++)
            sums[0][j] += sums[1][j];
    }
    for (; t < k; t++)
        JF_NAME(term)(narrow, rows, vectors, ragged, lanes, t, a, lda, b, ldb, sums);
    UNROLL for (int i = 0; i < rows; i++) {
        UNROLL for (int j = 0; j < vectors; j++) {
            double *to = c + i * ldc + j * JF_LANES;
            const int partial = ragged && j == vectors - 1;
            VECTOR x = sums[i][j];
            if (mode != JF_SET) {
                VECTOR old = partial ? (VECTOR)JF_LOAD_PART(to, lanes) : *(VECTOR *)to;
                x = mode == JF_ADD ? old + x : old - x;
            }
            if (p != 0)
                x = JF_REDUCE(x, p, inverse);
            if (partial)
                (void)JF_STORE_PART(to, x, lanes);
            else
                *(VECTOR *)to = x;
        }
    }
}

/* One strip of columns, from top to bottom, so that the strip of b stays in cache. */
INLINE void JF_NAME(strip)(const int narrow, const int vectors, const int ragged, int lanes,
                           ptrdiff_t m, ptrdiff_t k, const double *a, ptrdiff_t lda, const void *b,
                           ptrdiff_t ldb, double *c, ptrdiff_t ldc, int mode, double p,
                           double inverse)
{
    ptrdiff_t i = 0;
#define TILES(rows) \
    for (; (rows) <= JF_TILE_ROWS && i + (rows) <= m; i += (rows)) \
        JF_NAME(tile)(narrow, rows, vectors, ragged, lanes, k, a + i * lda, lda, b, ldb, \
                      c + i * ldc, ldc, mode, p, inverse)
    TILES(JF_TILE_ROWS);
#if JF_TILE_ROWS > 5
    TILES(5);
    TILES(4);
    TILES(3);
#endif
#if JF_TILE_ROWS > 2
    TILES(2);
#endif
    TILES(1);
#undef TILES
}

INLINE void JF_NAME(strips)(const int narrow, ptrdiff_t m, ptrdiff_t n, ptrdiff_t k,
                            const double *a, ptrdiff_t lda, const void *b, ptrdiff_t ldb,
                            double *c, ptrdiff_t ldc, int mode, double p)
{
    const size_t size = narrow ? sizeof(float) : sizeof(double);
    const double inverse = p != 0 ? 1 / p : 0;
    ptrdiff_t j = 0;
#define STRIP(vectors, ragged, lanes) \
    JF_NAME(strip)(narrow, vectors, ragged, lanes, m, k, a, lda, (const char *)b + j * size, ldb, \
                   c + j, ldc, mode, p, inverse)
    for (; j + JF_TILE_VECTORS * JF_LANES <= n; j += JF_TILE_VECTORS * JF_LANES)
        STRIP(JF_TILE_VECTORS, 0, 0);
    if (j == n)
        return;
    const int lanes = (int)((n - j - 1) % JF_LANES) + 1;
    switch ((n - j - 1) / JF_LANES) {
    case 0: STRIP(1, 1, lanes); break;
    case 1: STRIP(2, 1, lanes); break;
    case 2: STRIP(3, 1, lanes); break;
    default: STRIP(4, 1, lanes);
    }
#undef STRIP
}

static JF_TARGET void JF_NAME(product)(ptrdiff_t m, ptrdiff_t n, ptrdiff_t k, const double *a,
                                       ptrdiff_t lda, const double *b, ptrdiff_t ldb, double *c,
                                       ptrdiff_t ldc, int mode, double p)
{
    JF_NAME(strips)(0, m, n, k, a, lda, b, ldb, c, ldc, mode, p);
}

static JF_TARGET void JF_NAME(narrow_product)(ptrdiff_t m, ptrdiff_t n, ptrdiff_t k,
                                              const double *a, ptrdiff_t lda, const float *b,
                                              double *c, ptrdiff_t ldc)
{
    JF_NAME(strips)(1, m, n, k, a, lda, b, JF_NAME(tile_columns), c, ldc, JF_SET, 0);
}

static JF_TARGET void JF_NAME(reduce)(double *x, ptrdiff_t n, double p)
{
    const double inverse = 1 / p;
    for (ptrdiff_t j = 0; j < n; j++)
        x[j] = JF_REDUCE(x[j], p, inverse);
}

static JF_TARGET void JF_NAME(carry)(double *restrict low, double *restrict high, ptrdiff_t n,
                                     double base)
{
    const double inverse = 1 / base;
    for (ptrdiff_t j = 0; j < n; j++) {
        const double excess = JF_ROUND(low[j] * inverse);
        low[j] = low[j] - excess * base + 0.0;
        high[j] += excess;
    }
}

#include "lanes_loops.h"

#undef VECTOR
#undef INLINE
#undef UNROLL
#undef JF_NAME
#undef JF_TARGET
#undef JF_LANES
#undef JF_TILE_ROWS
#undef JF_TILE_VECTORS
#undef JF_THIN_ROWS
#undef JF_ROWS_AHEAD
#undef JF_WIDEN
#undef JF_LOAD_PART
#undef JF_STORE_PART
