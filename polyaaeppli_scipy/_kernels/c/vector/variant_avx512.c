/* The kernels on AVX-512. */
#include "kernels.h"

#ifdef HAVE_AVX512
#include <immintrin.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx512f,avx512dq,avx512vl,fma"))), \
                             apply_to = function)
#else
#pragma GCC target("avx512f,avx512dq,avx512vl,fma")
#endif

#define LANES 8
#include "math/settle.h"
#include "vector/evaluate.h"

#ifdef __clang__
#pragma clang attribute pop
#endif

const variant avx512_variant = {"avx512", evaluate, settle, guess};
#endif
