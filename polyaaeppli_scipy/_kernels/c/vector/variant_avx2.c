/* The kernels on AVX2 with FMA. */
#include "kernels.h"

#ifdef HAVE_X86_VECTORS
#include <immintrin.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#else
#pragma GCC target("avx2,fma")
#endif

#define LANES 4
#include "math/settle.h"
#include "vector/evaluate.h"

#ifdef __clang__
#pragma clang attribute pop
#endif

const variant avx2_variant = {"avx2", evaluate, settle, guess};
#endif
