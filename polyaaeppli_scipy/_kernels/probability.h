/* Probabilities of any size, and the one place where they become logs, complements or doubles. */
#pragma once

#include "elementary.h"

/* factor 2^twos exp(exponent). The exponent is a pair because it may cancel against the rest. */
typedef struct {
    pair exponent;
    vec twos, factor;
} probability;

/* The probability or, in the lanes of `complement`, 1 less it; there it must be below 0.7. */
INLINE vec finish(probability value, mask complement, bool as_log) {
    binary factor = to_binary(value.factor);
    vec twos = value.twos + factor.twos;
    pair x = exact_sum(value.exponent.hi, twos * LN2_HI);
    x.lo = mad(twos, VEC(LN2_LO), x.lo + value.exponent.lo);
    x.lo = choose(x.hi >= -DBL_MAX, x.lo, VEC(0.0)); /* NaN when even the log overflows */

    vec plain = !as_log || any(complement) ? times_exp(factor.fraction, x) : VEC(0.0);
    if (!as_log) return choose(complement, 1.0 - plain, plain);

    vec rest_twos = to_binary(1.0 - plain).twos;
    vec g = choose(complement, reduce_log1p(-plain, rest_twos), factor.fraction - 1.0);
    vec logarithm = log_parts(choose(complement, rest_twos, VEC(0.0)), g);
    return choose(complement, logarithm, x.hi + (logarithm + x.lo));
}
