/* Expansions about the saddle point, for counts with many clusters behind them.
 *
 * On the path of steepest descent, r / w = 1 + b X(y) with b = 2 - s, and
 * G(w) = exp(K + size y^2 / 2) with size = n b^3 and y imaginary. So each integral is a Gaussian
 * mean, in which y^(2 j) stands for (2 j - 1)!! / (-size)^j. More clusters need fewer terms: the
 * tier says how many.
 *
 * The mass is Daniels's saddle-point series (Ann. Math. Statist. 25, 1954). The tail is Lugannani
 * and Rice's (Adv. Appl. Prob. 12, 1980), carried to all orders as Temme does for the incomplete
 * gamma function (SIAM J. Math. Anal. 10, 1979).
 */
#pragma once

#include "kernels.h"
#include "math/coefficients.h"
#include "math/probability.h"
#include "math/saddle.h"

static const double PER_ROOT_TWO_PI = 0.39894228040143267794;

/* Beyond this |b y| the pole is too far away to matter, and subtracting it would cancel. */
static const double FAR_POLE = 2.5;

/* Below this y^2 at the pole, division from the bottom up could overflow in 1 / y^j, and division
 * from the top down has converged. */
static const double TINY_POLE_SQUARED = 0x1p-24;

INLINE vec series_row(const double *series, const int *starts, int j, saddle at) {
    return polynomial(2.0 * at.share - 1.0, series + starts[j], starts[j + 1] - starts[j]);
}

INLINE vec per_size(saddle at) {
    vec b = 2.0 - at.share;
    return 1.0 / at.clusters / (b * b * b);
}

INLINE vec sum_rows(const double *series, const int *starts, int rows, saddle at) {
    vec sum = VEC(0.0), x = per_size(at);
    UNROLLED for (int j = rows - 1; j >= 0; j--)
        sum = mul_add(sum, x, series_row(series, starts, j, at));
    return sum;
}

/* P(k) = s exp(K) / sqrt(2 pi n b) (1 + ...). */
INLINE probability expand_mass(saddle at, int tier) {
    vec leading = at.share * PER_ROOT_TWO_PI / square_root(at.clusters * (2.0 - at.share));
    vec series = sum_rows(MASS, MASS_START, MASS_ROWS[tier], at);
    return (probability){{at.exponent, VEC(0.0)}, VEC(0.0), leading * series};
}

/* The scores are m - lam and mean + (k - m) / p - 2 m / q. Written with n in place of m, their
 * large terms cancel by algebra. The series is (m - n) / (1 - s), and 1 - s = p n s / a. */
INLINE vec expand_score(function f, saddle at, int tier, vec lam, vec p) {
    vec q = 1.0 - p;
    vec series = sum_rows(M_LESS_N, M_LESS_N_START, M_LESS_N_ROWS[tier], at);
    vec offset_over_p = series * at.share * (at.clusters / lam) / q;
    mask fits = magnitude(offset_over_p) <= DBL_MAX; /* n / lam may not, and then n^2 / lam leads */
    if (f == MEAN_SCORE)
        return where(fits, mul_add(p, offset_over_p, at.n_less_lam),
                     mul_add(series, 1.0 - at.share, at.n_less_lam));
    vec by_p = (at.n_less_lam * (at.n_less_lam / lam) - (1.0 + p) * offset_over_p) / q;
    return where(fits, by_p, VEC((double)INFINITY));
}

/* The normal tail over the normal density, for z >= 0. The fitted variable runs from -1 to 1. */
INLINE vec mills_ratio(vec z) {
    return polynomial((z - MILLS_CENTRE) / (z + MILLS_CENTRE), MILLS, COUNT(MILLS)) / (z + 1.0);
}

/* The series D(y) = (pole - X(y)) / (y_pole - y), where X(y_pole) = pole. Synthetic division is
 * stable from the top down when the pole is near, and from the bottom up when it is not.
 * Far lanes are not divided at all. */
INLINE void divide_out_pole(vec *d, const vec *path, int rows, vec pole, vec y_pole, vec z,
                            mask far) {
    d[rows - 1] = path[rows - 1];
    UNROLLED for (int j = rows - 2; j >= 0; j--) d[j] = mul_add(y_pole, d[j + 1], path[j]);
    mask distant = (z > NEAR_POLE) & (y_pole * y_pole > TINY_POLE_SQUARED);
    if (!any(distant)) return;
    vec per_y = where(far, VEC(1.0), 1.0 / y_pole), next = pole;
    UNROLLED for (int j = 0; j < rows; j++) {
        next *= per_y;
        d[j] = where(distant, next, d[j]);
        next = where(far, VEC(0.0), next) - path[j];
    }
}

/* The Gaussian mean of D' / D. Overwrites d. */
INLINE vec mean_log_derivative(vec *d, int rows, vec variance) {
    vec slope[PATH_MOST_ROWS], per_first = 1.0 / d[0];
    int last = (rows - 2) / 2 * 2; /* odd powers have mean 0 */
    UNROLLED for (int j = 0; j <= last; j++) {
        d[j + 1] *= -per_first;
        vec sum = d[j + 1] * (-1.0 - j);
        UNROLLED for (int i = 0; i < j; i++) sum = mul_add(slope[i], d[j - i], sum);
        slope[j] = sum;
    }
    vec mean = VEC(0.0);
    UNROLLED for (int j = last; j >= 0; j -= 2)
        mean = mul_add(mean, variance * (-1.0 - j), slope[j]);
    return mean;
}

/* sf above the mean, cdf at or below it. The integrand X' / (pole - X) is
 * 1 / (y_pole - y) - D' / D: a normal tail at z = sqrt(-2 K), and a part with no pole. */
INLINE probability expand_tail(saddle at, int tier) {
    int rows = PATH_ROWS[tier];
    vec path[PATH_MOST_ROWS], d[PATH_MOST_ROWS];
    UNROLLED for (int j = 0; j < rows; j++) path[j] = series_row(PATH, PATH_START, j, at);

    vec b = 2.0 - at.share, variance = per_size(at), sd = square_root(variance);
    vec sign = where(at.n_less_lam > 0.0, VEC(1.0), VEC(-1.0)), z = square_root(-2.0 * at.exponent);
    mask far = z * sd * b > FAR_POLE;
    divide_out_pole(d, path, rows, at.n_less_lam / at.lifted_lam / b, sign * z * sd, z, far);
    vec normal = where(far, VEC(0.0), mills_ratio(z));
    vec factor = mul_add(-sign * sd, mean_log_derivative(d, rows, variance), normal);
    return (probability){{at.exponent, VEC(0.0)}, -at.lift, factor * PER_ROOT_TWO_PI};
}

/* About the tail at k - 1. The step is a little short, so that cancellation cannot overshoot. */
INLINE vec step_back(probability tail, saddle at, int tier, mask complement, bool as_log) {
    const double step = 1 - 0x1p-10; /* far more than rounding, and rarely costs a second round */
    vec mass = where(at.n_less_lam > 0.0, VEC(step), VEC(-step)) * expand_mass(at, tier).factor;
    tail.factor += mass;
    return where(at.lift == 0.0, finish(tail, complement, as_log), VEC((double)NAN));
}
