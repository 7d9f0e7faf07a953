/* Probabilities of any size, and the one place where they become logs, complements or doubles. */
#pragma once

#include "vector/elementary.h"

/* factor 2^twos exp(exponent). The exponent is a pair because it may cancel against the rest. */
typedef struct {
    two_part exponent;
    vec twos, factor;
} probability;

/* The probability or, in the lanes of `complement`, 1 less it; there it must be below 0.7. */
INLINE vec finish(probability value, mask complement, bool as_log) {
    binary factor = to_binary(value.factor);
    vec twos = value.twos + factor.twos;
    two_part x = exact_sum(value.exponent.hi, twos * LN2_HI);
    x.lo = mul_add(twos, VEC(LN2_LO), x.lo + value.exponent.lo);
    x.lo = where(x.hi >= -DBL_MAX, x.lo, VEC(0.0)); /* NaN when even the log overflows */

    if (as_log && !any(complement)) {
        vec g = factor.fraction - 1.0;
        return x.hi + ((g + small_log1pmx(g)) + x.lo);
    }
    vec plain = times_exp(factor.fraction, x);
    if (!as_log) return where(complement, 1.0 - plain, plain);

    vec rest_twos = to_binary(1.0 - plain).twos;
    vec g = where(complement, reduce_log1p(-plain, rest_twos), factor.fraction - 1.0);
    vec logarithm = log_parts(where(complement, rest_twos, VEC(0.0)), g);
    return where(complement, logarithm, x.hi + (logarithm + x.lo));
}
