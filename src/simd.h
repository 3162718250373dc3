/* Loops on integers held in doubles, compiled once for each instruction set.
 *
 * A double holds every integer up to 2^53, so these loops are exact as long as the caller
 * keeps the sum of the absolute values of the terms below that. Fused multiply-adds and the
 * order of the additions then make no difference.
 */
#ifndef JF_SIMD_H
#define JF_SIMD_H

#include <float.h>
#include <stddef.h>
#include <string.h>

#if FLT_EVAL_METHOD > 0 && FLT_EVAL_METHOD != 16 || defined(__FAST_MATH__)
#error "jordan_fast needs plain IEEE doubles: build without x87 arithmetic and -ffast-math"
#endif

enum { JF_SET, JF_ADD, JF_SUBTRACT };
enum { JF_LIMB_BITS = 20 };

/* Adding and subtracting 1.5 * 2^52 rounds any |x| < 2^51 to the nearest integer. */
#define JF_ROUND(x) (((x) + 6755399441055744.0) - 6755399441055744.0)
/* A residue of size at most p/2 + 2. The final + 0.0 turns -0.0 into all-zero bits. */
#define JF_REDUCE(x, p, inverse) ((x) - JF_ROUND((x) * (inverse)) * (p) + 0.0)

typedef struct {
    const char *name;
    int available;
    /* c = a b, c + a b or c - a b for row-major a (m x k) and b (k x n), k >= 1; reduced unless
     * p is 0. c may be b when m = k = 1. */
    void (*product)(ptrdiff_t m, ptrdiff_t n, ptrdiff_t k, const double *a, ptrdiff_t lda,
                    const double *b, ptrdiff_t ldb, double *c, ptrdiff_t ldc, int mode, double p);
    void (*reduce)(double *x, ptrdiff_t n, double p);
    /* Leave |low| <= 2^19 and add the excess to the next limb. */
    void (*carry)(double *low, double *high, ptrdiff_t n);
} jf_path;

#define JF_NAME(name) name##_portable
#define JF_TARGET
#define JF_LANES 2
#define JF_TILE_ROWS 2
#define JF_TILE_VECTORS 4
#define JF_LOAD_PART(x, count) ((JF_NAME(vector)){(x)[0], (count) > 1 ? (x)[1] : 0.0})
#define JF_STORE_PART(x, v, count) ((x)[0] = (v)[0], (count) > 1 ? (x)[1] = (v)[1] : 0.0)
#include "simd_loops.h"

#ifdef __x86_64__
#include <immintrin.h>

#define JF_NAME(name) name##_avx2
#define JF_TARGET __attribute__((target("avx2,fma")))
#define JF_LANES 4
#define JF_TILE_ROWS 3
#define JF_TILE_VECTORS 4
#define JF_MASK(count) _mm256_cmpgt_epi64(_mm256_set1_epi64x(count), _mm256_set_epi64x(3, 2, 1, 0))
#define JF_LOAD_PART(x, count) _mm256_maskload_pd(x, JF_MASK(count))
#define JF_STORE_PART(x, v, count) _mm256_maskstore_pd(x, JF_MASK(count), v)
#include "simd_loops.h"
#undef JF_MASK

#define JF_NAME(name) name##_avx512
#define JF_TARGET __attribute__((target("avx512f")))
#define JF_LANES 8
#define JF_TILE_ROWS 6
#define JF_TILE_VECTORS 4
#define JF_LOAD_PART(x, count) _mm512_maskz_loadu_pd((1u << (count)) - 1, x)
#define JF_STORE_PART(x, v, count) _mm512_mask_storeu_pd(x, (1u << (count)) - 1, v)
#include "simd_loops.h"
#endif

#define JF_PATH(name, available) \
    ((jf_path){#name, available, product_##name, reduce_##name, carry_##name})

/* Fill paths, which has room for three, slowest first; return how many there are. */
static inline int jf_list_paths(jf_path *paths)
{
    int count = 0;
    paths[count++] = JF_PATH(portable, 1);
#ifdef __x86_64__
    __builtin_cpu_init();
    paths[count++] = JF_PATH(avx2, __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"));
    paths[count++] = JF_PATH(avx512, __builtin_cpu_supports("avx512f") != 0);
#endif
    return count;
}

#endif
