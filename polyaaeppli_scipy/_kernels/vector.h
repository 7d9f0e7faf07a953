/* A vector of LANES doubles, one point to a lane. Arithmetic and comparisons use C's operators;
 * masks combine with & and |. No lane's result may depend on its neighbours. */
#pragma once

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

#if FLT_EVAL_METHOD == 2
#error "The kernels need doubles rounded as doubles: compile with -msse2 -mfpmath=sse."
#endif

#if LANES == 1
#define INLINE static inline
#define UNROLLED
typedef double vec;
typedef uint64_t bits;
typedef int mask;
INLINE vec choose(mask m, vec yes, vec no) { return m ? yes : no; }
#else
#define INLINE static inline __attribute__((always_inline))
#ifdef __clang__ /* it takes GCC's limit for a factor, and unrolls before the lengths are known */
#define UNROLLED _Pragma("clang loop unroll(full)")
#else
#define UNROLLED _Pragma("GCC unroll 32")
#endif
typedef double vec __attribute__((vector_size(8 * LANES)));
typedef uint64_t bits __attribute__((vector_size(8 * LANES)));
typedef __typeof__((vec){0} < (vec){0}) mask;
INLINE vec choose(mask m, vec yes, vec no) { /* on `mask` itself, GCC 12 crashes for SSE2 */
    return (vec)(((bits)m & (bits)yes) | (~(bits)m & (bits)no));
}
#endif

/* A double, or a vector, as a vector. */
#define VEC(x) ((x) - (vec){0})

INLINE vec load(const double *from) { vec v; memcpy(&v, from, sizeof v); return v; }
INLINE void store(double *to, vec v) { memcpy(to, &v, sizeof v); }
INLINE bits to_bits(vec v) { bits b; memcpy(&b, &v, sizeof b); return b; }
INLINE vec from_bits(bits b) { vec v; memcpy(&v, &b, sizeof v); return v; }
INLINE double lane(vec v, int i) { double all[LANES]; store(all, v); return all[i]; }

/* mad(a, b, c) is a b + c, rounded once if FUSED. The compiler is told to fuse nothing else. */
#if LANES == 8
#define FUSED 1
INLINE vec mad(vec a, vec b, vec c) { return _mm512_fmadd_pd(a, b, c); }
INLINE vec root(vec x) { return _mm512_sqrt_pd(x); }
INLINE bool any(mask m) { return _mm512_test_epi64_mask((__m512i)m, (__m512i)m); }
#elif LANES == 4
#define FUSED 1
INLINE vec mad(vec a, vec b, vec c) { return _mm256_fmadd_pd(a, b, c); }
INLINE vec root(vec x) { return _mm256_sqrt_pd(x); }
INLINE bool any(mask m) { return _mm256_movemask_pd((vec)m); }
#elif LANES == 2
#define FUSED 0
INLINE vec mad(vec a, vec b, vec c) { return a * b + c; }
INLINE vec root(vec x) { return (vec){sqrt(x[0]), sqrt(x[1])}; }
INLINE bool any(mask m) { return m[0] | m[1]; }
#else
#define FUSED 0
INLINE vec mad(vec a, vec b, vec c) { return a * b + c; }
INLINE vec root(vec x) { return sqrt(x); }
INLINE bool any(mask m) { return m; }
#endif

INLINE vec at_least(vec x, double bound) { return choose(x > bound, x, VEC(bound)); }
INLINE vec at_most(vec x, double bound) { return choose(x < bound, x, VEC(bound)); }
INLINE vec ones_where(mask m) { return choose(m, VEC(1.0), VEC(0.0)); }
INLINE mask every_lane(bool condition) { return VEC((double)condition) > 0.0; }
