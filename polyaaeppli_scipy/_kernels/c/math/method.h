/* The choice of method, which depends on (k, lam, p) alone. */
#pragma once

#include "kernels.h"
#include "math/coefficients.h"
#include "math/from_zero.h"
#include "vector/queue.h"

/* A vector runs as long as its slowest lane, so climbs, and the sums of tails, are queued as short,
 * middling or long. That changes no result. The cuts give the sums about 25, 45 and 80 terms. */
enum { LENGTHS = 3 };
static const double LONGER_CLIMB_COUNTS[LENGTHS - 1] = {6, 18};
static const double LONGER_SUM_CLUSTERS[LENGTHS - 1] = {2, 8};

enum {
    EDGE,                                  /* NaN, invalid or outside the support */
    AT_ZERO,                               /* closed forms */
    FROM_ZERO,                             /* plus the length */
    MASS_BLOCKS = FROM_ZERO + LENGTHS,     /* also for scores */
    LOWER_BLOCKS,                          /* plus the length */
    UPPER_BLOCKS = LOWER_BLOCKS + LENGTHS, /* plus the length */
    EXPANSION = UPPER_BLOCKS + LENGTHS,    /* plus a tier */
    METHODS = EXPANSION + TIERS
};

/* The median is near (lam - MEDIAN_SHIFT) / q: the shift is 2/3 for Poisson and 1/2 as p nears 1.
 * So the tail that is computed is below 0.7, and its complement loses under two bits. */
static const double MEDIAN_SHIFT = 0.6;

/* Whether the saddle point has at least n clusters: there, k = n + p n^2 / a. */
INLINE mask has_clusters(double n, vec k, vec lam, vec p) {
    return lam * ((1.0 - p) * (k - n)) >= p * (n * n);
}

/* The method for a tail, if it has few clusters. */
INLINE vec tail_recurrence(vec k, vec lam, vec p) {
    mask is_above = mul_add(k, 1.0 - p, VEC(MEDIAN_SHIFT)) > lam;
    vec method = where(is_above, VEC((double)UPPER_BLOCKS), VEC((double)LOWER_BLOCKS));
    for (int i = 0; i < LENGTHS - 1; i++)
        method += ones_where(has_clusters(LONGER_SUM_CLUSTERS[i], k, lam, p));
    return method;
}

/* The method for a mass or a score, if it has few clusters. */
INLINE vec mass_recurrence(vec k) {
    vec method = VEC((double)FROM_ZERO);
    for (int i = 0; i < LENGTHS - 1; i++) method += ones_where(k >= LONGER_CLIMB_COUNTS[i]);
    return where(k <= MOST_FROM_ZERO, method, VEC((double)MASS_BLOCKS));
}

INLINE vec choose_method(function f, vec x, vec k, vec lam, vec p) {
    vec method = is_tail(f) ? tail_recurrence(k, lam, p) : mass_recurrence(k);
    for (int tier = 0; tier < TIERS; tier++)
        method = where(has_clusters(TIER_CLUSTERS[tier], k, lam, p),
                       VEC((double)(EXPANSION + tier)), method);
    method = where(k < 1.0, VEC((double)AT_ZERO), method);
    mask is_count = (x >= 0.0) & (x <= DBL_MAX) & ((is_tail(f) ? x : k) == x);
    return where(is_count & are_ordinary(lam, p), method, VEC((double)EDGE));
}
