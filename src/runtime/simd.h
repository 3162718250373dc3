/* The loops of simd_path.h, compiled once for each instruction set. */
#ifndef JF_SIMD_H
#define JF_SIMD_H

#include "simd_path.h"

#define JF_NAME(name) name##_portable
#define JF_TARGET
#define JF_LANES 2
#ifdef __aarch64__ /* every one has NEON, with twice the registers of SSE2 */
#include <arm_neon.h>
#define JF_TILE_ROWS 4
#define JF_WIDEN(x) vcvt_f64_f32(vld1_f32(x)) /* gcc would convert each lane alone */
#else
#define JF_TILE_ROWS 2
#define JF_WIDEN(x) ((JF_NAME(vector)){(x)[0], (x)[1]})
#endif
#define JF_TILE_VECTORS 4
#define JF_THIN_ROWS 2
#define JF_ROWS_AHEAD 0
/* This needs no branch: a lane that is not stored may hold anything. */
#define JF_LOAD_PART(x, count) ((JF_NAME(vector)){(x)[0], (x)[(count) - 1]})
#define JF_STORE_PART(x, v, count) ((x)[0] = (v)[0], (count) > 1 ? (x)[1] = (v)[1] : 0.0)
#include "simd_loops.h"

#ifdef __x86_64__
#include <immintrin.h>

#define JF_NAME(name) name##_avx2
#define JF_TARGET __attribute__((target("avx2,fma")))
#define JF_LANES 4
#define JF_TILE_ROWS 3
#define JF_TILE_VECTORS 4
#define JF_THIN_ROWS 2 /* a whole tile has no register to spare for widening */
#define JF_ROWS_AHEAD 0
#define JF_WIDEN(x) _mm256_cvtps_pd(_mm_loadu_ps(x))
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
#define JF_THIN_ROWS 12
#define JF_ROWS_AHEAD 8 /* only tiles this large have loads to spare for prefetching */
#define JF_WIDEN(x) _mm512_cvtps_pd(_mm256_loadu_ps(x))
#define JF_LOAD_PART(x, count) _mm512_maskz_loadu_pd((1u << (count)) - 1, x)
#define JF_STORE_PART(x, v, count) _mm512_mask_storeu_pd(x, (1u << (count)) - 1, v)
#include "simd_loops.h"
#endif

#define JF_PATH(name, available) \
    ((jf_path){#name, available, tile_columns_##name, thin_rows_##name, product_##name, \
               narrow_product_##name, reduce_##name, carry_##name, scatter_##name, \
               take_sum_##name, dots_##name, multiples_##name})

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
