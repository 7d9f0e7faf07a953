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

#include "elementary.h"

typedef enum { NO_TAIL, LOWER_TAIL, UPPER_TAIL } tail_side;

/* Twice the most terms needed below TIER_CLUSTERS[0]. */
enum { MOST_TERMS = 200 };

/* A constant that is raised to a high power. Its rounding error would be too, so it is held in
 * two parts. The small part is large enough to survive a sum that is not fused. */
typedef struct { vec large, small; } multiplier;

INLINE multiplier to_multiplier(pair x) {
    vec large = x.hi * (1 - 0x1p-8);
    return (multiplier){large, (x.hi - large) + x.lo};
}

INLINE vec multiply(multiplier m, vec x) { return mad(m.large, x, m.small * x); }

/* a and p are divided by a power of two z near the larger, so that their powers stay in range. */
typedef struct {
    vec lam, p;
    multiplier a, a_over_p;
} rates;

typedef struct { vec mass, clusters, tail; } anchor;

/* The three sums, times (p / z)^held. As p nears 0, a / p overflows; so the first `held` steps
 * multiply the new term by a / z and the sums by p / z instead. */
INLINE anchor sum_over_clusters(vec k, vec held, rates r, tail_side side) {
    anchor sums = {VEC(1.0), VEC(1.0), VEC(1.0)};
    vec term = VEC(1.0), tail_term = term, per_lam = 1.0 / r.lam;
    for (double j = 0; j < MOST_TERMS; j++) {
        mask early = j < held;
        vec keep = choose(early, r.p, VEC(1.0));
        multiplier rate = {choose(early, r.a.large, r.a_over_p.large),
                           choose(early, r.a.small, r.a_over_p.small)};
        vec ratio = multiply(rate, (k - j) * (1 / ((j + 1) * (j + 2))));
        term *= ratio;
        vec weighted = term * (j + 2);
        if (side != UPPER_TAIL) {
            sums.mass = mad(sums.mass, keep, term);
            sums.clusters = mad(sums.clusters, keep, weighted);
        }
        if (side == NO_TAIL) tail_term = weighted;
        if (side == LOWER_TAIL) tail_term = mad(tail_term, ratio * per_lam * (j + 2), weighted);
        if (side == UPPER_TAIL) tail_term = mad(tail_term, r.lam * (1 / (j + 2)) * keep, term);
        sums.tail = mad(sums.tail, keep, tail_term);
        /* The terms are log-concave, so a lane that is done adds less than half an ulp from
         * here on: its bits do not depend on how long its neighbours take. */
        if (!any((j + 1 < held) | (tail_term > 0x1p-55 * sums.tail))) break;
    }
    return sums;
}
