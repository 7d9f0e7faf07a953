/* A vector of LANES doubles, one point to a lane. Arithmetic and comparisons use C's operators;
 * masks combine with & and |. No lane's result may depend on its neighbours. */
#pragma once

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#if FLT_EVAL_METHOD == 2
#error "The kernels need doubles rounded as doubles: compile with -msse2 -mfpmath=sse."
#endif

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) || \
    __FINITE_MATH_ONLY__ || defined(_M_FP_FAST)
#error "The kernels need IEEE arithmetic as written: compile without -ffast-math or its parts."
#endif

#if LANES == 1
#define INLINE static inline
#define OWN_FRAME static
#define UNROLLED
typedef double vec;
typedef uint64_t bits;
typedef int mask;
#else
#define INLINE static inline __attribute__((always_inline))
#define OWN_FRAME static __attribute__((noinline)) /* inlined, the frames would add up */
#ifdef __clang__ /* it takes GCC's limit for a factor, and unrolls before the lengths are known */
#define UNROLLED _Pragma("clang loop unroll(full)")
#else
#define UNROLLED _Pragma("GCC unroll 32")
#endif
typedef double vec __attribute__((vector_size(8 * LANES)));
typedef uint64_t bits __attribute__((vector_size(8 * LANES)));
typedef __typeof__((vec){0} < (vec){0}) mask;
#endif

/* A double, or a vector, as a vector. */
#define VEC(x) ((x) - (vec){0})

INLINE vec load(const double *from) { vec v; memcpy(&v, from, sizeof v); return v; }
INLINE void store(double *to, vec v) { memcpy(to, &v, sizeof v); }
INLINE bits to_bits(vec v) { bits b; memcpy(&b, &v, sizeof b); return b; }
INLINE vec from_bits(bits b) { vec v; memcpy(&v, &b, sizeof v); return v; }
INLINE double lane(vec v, int i) { double all[LANES]; store(all, v); return all[i]; }

/* What each instruction set has a word for. mul_add(a, b, c) is a b + c, rounded once if FUSED; the
 * compiler is told to fuse nothing else. */
#if LANES == 8
#define FUSED 1
INLINE vec mul_add(vec a, vec b, vec c) { return _mm512_fmadd_pd(a, b, c); }
INLINE vec square_root(vec x) { return _mm512_sqrt_pd(x); }
INLINE bool any(mask m) { return _mm512_test_epi64_mask((__m512i)m, (__m512i)m); }
#elif LANES == 4
#define FUSED 1
INLINE vec mul_add(vec a, vec b, vec c) { return _mm256_fmadd_pd(a, b, c); }
INLINE vec square_root(vec x) { return _mm256_sqrt_pd(x); }
INLINE bool any(mask m) { return _mm256_movemask_pd((vec)m); }
#elif LANES == 2 && defined(__aarch64__)
#define FUSED 1
INLINE vec mul_add(vec a, vec b, vec c) { return vfmaq_f64(c, a, b); }
INLINE vec square_root(vec x) { return vsqrtq_f64(x); }
INLINE bool any(mask m) { return vmaxvq_u32((uint32x4_t)m); }
#elif LANES == 2
#define FUSED 0
INLINE vec mul_add(vec a, vec b, vec c) { return a * b + c; }
INLINE vec square_root(vec x) { return (vec){sqrt(x[0]), sqrt(x[1])}; }
INLINE bool any(mask m) { return m[0] | m[1]; }
#else
#define FUSED 0
INLINE vec mul_add(vec a, vec b, vec c) { return a * b + c; }
INLINE vec square_root(vec x) { return sqrt(x); }
INLINE bool any(mask m) { return m; }
#endif

#if LANES == 1
INLINE vec where(mask m, vec yes, vec no) { return m ? yes : no; }
#elif LANES == 4
INLINE vec where(mask m, vec yes, vec no) { return _mm256_blendv_pd(no, yes, (vec)m); }
#else
INLINE vec where(mask m, vec yes, vec no) { /* on `mask` itself, GCC 12 crashes for SSE2 */
    return (vec)(((bits)m & (bits)yes) | (~(bits)m & (bits)no));
}
#endif

INLINE vec lesser(vec x, vec bound) { return where(x < bound, x, bound); }
INLINE vec magnitude(vec x) { return from_bits(to_bits(x) & UINT64_MAX >> 1); }
INLINE vec at_least(vec x, double bound) { return where(x > bound, x, VEC(bound)); }
INLINE vec at_most(vec x, double bound) { return lesser(x, VEC(bound)); }
INLINE vec ones_where(mask m) { return where(m, VEC(1.0), VEC(0.0)); }
INLINE mask every_lane(bool condition) { return VEC((double)condition) > 0.0; }
