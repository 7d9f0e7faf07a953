/* Anchors for the recurrence: sums of positive terms over the number of clusters.
 *
 * With a = lam q and t(j) = C(k, j) (a / p)^j / (j + 1)!, each of these is exp(-lam) p^k times:
 *
 *     P(k + 1)             a sum t(j)
 *     m(k + 1) P(k + 1)    a sum (j + 1) t(j)
 *     cdf(k)               sum L(j),      L(j) = (j + 1) (t(j) + L(j - 1) t(j) / (lam t(j - 1)))
 *     sf(k)                lam sum T(j),  T(j) = t(j) + T(j - 1) lam / (j + 1)
 *
 * With n clusters behind k they take about n + 9 sqrt(n) + 10 terms, whatever k is.
 */
#pragma once

#include "math/coefficients.h"
#include "vector/elementary.h"

typedef enum { NO_TAIL, LOWER_TAIL, UPPER_TAIL } tail_side;

enum { TERMS_AT_ONCE = 4 }; /* between tests for the end, which cost about as much as a term */

/* A term below this share of its sum is under half an ulp of it. */
static const double NEGLIGIBLE = 0x1p-55;

/* A constant that is raised to a high power. Its rounding error would be too, so it is held in
 * two parts. The small part is large enough to survive a sum that is not fused. */
typedef struct { vec large, small; } multiplier;

INLINE multiplier to_multiplier(two_part x) {
    const double small_share = 0x1p-8;
    vec large = x.hi * (1 - small_share);
    return (multiplier){large, (x.hi - large) + x.lo};
}

INLINE vec multiply(multiplier m, vec x) { return mul_add(m.large, x, m.small * x); }

/* a and p are divided by a power of two z near the larger, so that their powers stay in range. */
typedef struct {
    vec lam, p;
    multiplier a, a_over_p;
} rates;

typedef struct { vec mass, clusters, tail; } anchor;

/* The sums so far, and their latest terms. */
typedef struct {
    anchor sums;
    vec term, tail_term;
} partial_sums;

/* Adds term j + 1, which is `rate` (k - j) / ((j + 1) (j + 2)) times term j, to `keep` times the
 * sums. */
INLINE void add_term(partial_sums *so_far, tail_side side, int j, vec k, vec lam, multiplier rate,
                     vec keep) {
    anchor *sums = &so_far->sums;
    double next = WHOLE[j + 2];
    vec ratio = multiply(rate, (k - WHOLE[j]) * PER_PAIR[j + 2]);
    vec term = so_far->term *= ratio, weighted = term * next;
    if (side != UPPER_TAIL) {
        sums->mass = mul_add(sums->mass, keep, term);
        sums->clusters = mul_add(sums->clusters, keep, weighted);
    }
    vec last = so_far->tail_term;
    so_far->tail_term = side == LOWER_TAIL   ? mul_add(last, ratio * next / lam, weighted)
                        : side == UPPER_TAIL ? mul_add(last, lam * PER[j + 2] * keep, term)
                                             : weighted;
    sums->tail = mul_add(sums->tail, keep, so_far->tail_term);
}

/* The three sums, times (p / z)^held. As p nears 0, a / p overflows; so the first `held` steps
 * multiply the new term by a / z and the sums by p / z instead. */
INLINE anchor sum_over_clusters(vec k, vec held, rates r, tail_side side) {
    const vec one = VEC(1.0);
    partial_sums so_far = {{one, one, one}, one, one};
    int j = 0;
    /* `held` is a multiple of TERMS_AT_ONCE. */
    for (mask early; any(early = held > (double)j); j += TERMS_AT_ONCE) {
        multiplier rate = {where(early, r.a.large, r.a_over_p.large),
                           where(early, r.a.small, r.a_over_p.small)};
        UNROLLED for (int i = 0; i < TERMS_AT_ONCE; i++)
            add_term(&so_far, side, j + i, k, r.lam, rate, where(early, r.p, one));
    }
    /* The terms are log-concave, so a lane that is done adds less than half an ulp from there
     * on: its bits do not depend on how long its neighbours take. */
    for (; j < MOST_TERMS && any(so_far.tail_term > NEGLIGIBLE * so_far.sums.tail);
         j += TERMS_AT_ONCE)
        UNROLLED for (int i = 0; i < TERMS_AT_ONCE; i++)
            add_term(&so_far, side, j + i, k, r.lam, r.a_over_p, one);
    return so_far.sums;
}
