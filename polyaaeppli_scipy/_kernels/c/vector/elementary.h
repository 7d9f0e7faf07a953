/* Exact products, exp and log on vectors. libm's are scalar, and round before we are done. */
#pragma once

#include "vector/vector.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* log 2 = LN2_HI + LN2_LO, and LN2_HI times an integer below 2^21 is exact. */
static const double LN2_HI = 0x1.62e42feep-1, LN2_LO = 0x1.a39ef35793c76p-33;

/* The unrounded sum hi + lo. */
typedef struct { vec hi, lo; } two_part;

/* The two-sum of Knuth (TAOCP, vol. 2, 4.2.2). */
INLINE two_part exact_sum(vec a, vec b) {
    vec sum = a + b, b_part = sum - a;
    return (two_part){sum, (a - (sum - b_part)) + (b - b_part)};
}

INLINE two_part exact_product(vec a, vec b) {
    vec product = a * b;
    if (FUSED) return (two_part){product, mul_add(a, b, -product)};
    /* Dekker's product (Numer. Math. 18, 1971), split by masking, which cannot overflow. */
    const uint64_t top = ~(uint64_t)0 << 27;
    vec a1 = from_bits(to_bits(a) & top), a2 = a - a1;
    vec b1 = from_bits(to_bits(b) & top), b2 = b - b1;
    return (two_part){product, ((a1 * b1 - product) + a1 * b2 + a2 * b1) + a2 * b2};
}

/* x (1 - p), with the rounding of 1 - p restored. */
INLINE two_part times_q(vec x, vec p) {
    vec q = 1.0 - p;
    two_part product = exact_product(x, q);
    return (two_part){product.hi, mul_add(x, (1.0 - q) - p, product.lo)};
}

/* For |x| < 2^51. Doubles near 1.5 2^52 are whole, so the sum rounds x. */
INLINE vec nearest(vec x) { return (x + 0x1.8p52) - 0x1.8p52; }

/* For x >= 0. */
INLINE vec round_down(vec x) {
    vec whole = where(x < 0x1p52, (x + 0x1p52) - 0x1p52, x);
    return whole - ones_where(whole > x);
}

/* For whole n from -1022 to 1023: n plus the bias, moved into the exponent field. */
INLINE vec two_to(vec n) { return from_bits(to_bits(n + (0x1.8p52 + 1023)) << 52); }

/* x 2^n, for whole |n| <= 2044. */
INLINE vec times_two_to(vec x, vec n) {
    vec half = nearest(0.5 * n);
    return x * two_to(half) * two_to(n - half);
}

/* Any x > 0 as fraction 2^twos, with the fraction from sqrt(1/2) to sqrt(2). */
typedef struct { vec fraction, twos; } binary;

INLINE binary to_binary(vec x) {
    const uint64_t one = 0x3ff0000000000000, root_half = 0x3fe6a09e667f3bcd;
    const uint64_t two_to_52 = 0x4330000000000000, mantissa = 0xfffffffffffff;
    mask subnormal = x < DBL_MIN;
    bits b = to_bits(where(subnormal, x * 0x1p64, x)) + (one - root_half);
    vec bias = where(subnormal, VEC(0x1p52 + 1023 + 64), VEC(0x1p52 + 1023));
    return (binary){from_bits((b & mantissa) + root_half), from_bits(b >> 52 | two_to_52) - bias};
}

/* Rising powers. Horner's rule on the even and odd terms halves the chain of dependencies. */
INLINE vec polynomial(vec x, const double *c, int count) {
    if (count == 1) return VEC(c[0]);
    int last_even = (count - 1) / 2 * 2, last_odd = count / 2 * 2 - 1;
    vec square = x * x, even = VEC(c[last_even]), odd = VEC(c[last_odd]);
    UNROLLED for (int i = last_even - 2; i >= 0; i -= 2) even = mul_add(even, square, VEC(c[i]));
    UNROLLED for (int i = last_odd - 2; i >= 1; i -= 2) odd = mul_add(odd, square, VEC(c[i]));
    return mul_add(odd, x, even);
}

/* exp(x) - 1, to full precision for |x| <= log(2) / 2. */
INLINE vec small_expm1(vec x) {
    static const double taylor[] = {
        1. / 2, 1. / 6, 1. / 24, 1. / 120, 1. / 720, 1. / 5040, 1. / 40320, 1. / 362880,
        1. / 3628800, 1. / 39916800, 1. / 479001600, 1. / 6227020800};
    return mul_add(x * x, polynomial(x, taylor, COUNT(taylor)), x);
}

static const double LOG_UNDERFLOW = -750; /* exp of less rounds to 0 */

/* factor exp(x), for a factor near 1 and x below 700, by Cody and Waite's reduction. */
INLINE vec times_exp(vec factor, two_part x) {
    vec n = nearest(x.hi * (1 / (LN2_HI + LN2_LO)));
    vec reduced = mul_add(n, VEC(-LN2_HI), x.hi) + mul_add(n, VEC(-LN2_LO), x.lo);
    vec value = times_two_to(mul_add(factor, small_expm1(reduced), factor), n);
    return where(x.hi > LOG_UNDERFLOW, value, VEC(0.0));
}

/* log(1 + g) - g + g^2 / 2, with 1 + g a binary fraction: from log(1 + g) = 2 atanh(t). */
INLINE vec log1p_cubic(vec g) {
    static const double taylor[] = {2. / 3,  2. / 5,  2. / 7,  2. / 9,  2. / 11, 2. / 13,
                                    2. / 15, 2. / 17, 2. / 19, 2. / 21, 2. / 23};
    vec t = g / (2.0 + g), square = t * t;
    return t * mul_add(square, polynomial(square, taylor, COUNT(taylor)), 0.5 * g * g);
}

INLINE vec small_log1pmx(vec g) { return mul_add(-0.5 * g, g, log1p_cubic(g)); }

/* log(2^twos (1 + g)), with 1 + g a binary fraction. */
INLINE vec log_parts(vec twos, vec g) {
    return mul_add(twos, VEC(LN2_HI), g + mul_add(twos, VEC(LN2_LO), small_log1pmx(g)));
}

/* The g of 1 + x = 2^twos (1 + g), without the rounding of 1 + x. For x from -0.7 to 2^52. */
INLINE vec reduce_log1p(vec x, vec twos) {
    vec unit = two_to(-twos);
    return mul_add(x, unit, unit - 1.0);
}

/* log x to about 1e-17 absolute, for a log that a count will multiply. */
INLINE two_part long_log(vec x) {
    binary b = to_binary(x);
    vec g = b.fraction - 1.0;
    two_part square = exact_product(-0.5 * g, g);
    two_part linear = exact_sum(b.twos * LN2_HI, g), sum = exact_sum(linear.hi, square.hi);
    vec rest = mul_add(b.twos, VEC(LN2_LO), linear.lo + sum.lo + square.lo);
    return exact_sum(sum.hi, log1p_cubic(g) + rest);
}
