/* Runs each method on its own queue of points, so that every lane does useful work. */
#pragma once

#include "expansion.h"
#include "method.h"
#include "recurrence.h"

static double edge_value(function f, double x, double lam, double p) {
    if (!valid_parameters(lam, p) || isnan(x) || is_score(f)) return NAN;
    bool all_mass_below = x >= 0; /* x is infinite or lam is 0 */
    bool certain = is_tail(f) ? all_mass_below != is_upper(f) : x == 0;
    return is_log(f) ? (certain ? 0 : -INFINITY) : certain;
}

/* P(0) = cdf(0) = exp(-lam); and up to k = 1 there are exactly k clusters. */
INLINE vec first_count(function f, vec k, vec lam, vec p) {
    if (f == MEAN_SCORE) return k - lam;
    if (f == P_SCORE) return (lam - 2.0 * k) / (1.0 - p);
    /* Where exp(-lam) is near 1, its complement is taken by expm1. */
    vec half = small_expm1(-0.5 * lam), zero = VEC(0.0);
    vec rest = choose(lam < DBL_EPSILON / 4, lam, -half * (2.0 + half)); /* lam / 2 may round */
    mask near_one = lam < (is_upper(f) ? MEDIAN_SHIFT : 0.0);
    probability value = {{choose(near_one, zero, -lam), zero}, zero,
                         choose(near_one, rest, VEC(1.0))};
    return finish(value, every_lane(is_upper(f)) & (lam >= MEDIAN_SHIFT), is_log(f));
}

INLINE void expansion(function f, int tier, batch *points, const queue *line) {
    for (int i = 0; i < line->count; i += LANES) {
        const short *at = line->at + i;
        vec lam = gather(points->lam, at), p = gather(points->p, at), values;
        saddle point = find_saddle(gather(points->x, at), lam, p);
        if (is_score(f)) {
            values = expand_score(f, point, tier, lam, p);
        } else if (!is_tail(f)) {
            values = finish(expand_mass(point, tier), every_lane(false), is_log(f));
        } else {
            probability tail = expand_tail(point, tier);
            mask other = is_upper(f) ? point.excess <= 0.0 : point.excess > 0.0;
            values = finish(tail, other, is_log(f));
            if (points->before)
                scatter(points->before, at, LANES, step_back(tail, point, tier, other, is_log(f)));
        }
        scatter(points->out, at, LANES, values);
    }
}

/* Reads the queued points `at` from their lanes and steps of a block. */
INLINE vec read_block(function f, tail_side side, const block *from, const short *lanes,
                      vec steps) {
    short entries[LANES];
    for (int i = 0; i < LANES; i++) entries[i] = (short)((int)lane(steps, i) * LANES + lanes[i]);
    vec values = gather((const double *)from->values, entries);
    if (is_score(f)) return values;
    probability value = {{gather((const double *)&from->base.exponent.hi, lanes),
                          gather((const double *)&from->base.exponent.lo, lanes)},
                         mad(steps, gather((const double *)&from->step_twos, lanes),
                             gather((const double *)&from->base.twos, lanes)),
                         values};
    return finish(value, every_lane(is_tail(f) && is_upper(f) != (side == UPPER_TAIL)), is_log(f));
}

/* Neighbours in the queue with the same parameters and anchor share one run of the recurrence. */
INLINE void recurrence(function f, tail_side side, batch *points, const queue *line) {
    if (!line->count) return;
    double start[BATCH + LANES], steps[BATCH + LANES], lam[BATCH + LANES], p[BATCH + LANES];
    for (int i = 0; i < line->count; i += LANES) {
        vec k = gather(points->x, line->at + i) - first_entry(f);
        vec anchor_at = round_down(k * (1.0 / STEPS)) * (double)STEPS;
        store(start + i, anchor_at);
        store(steps + i, k - anchor_at);
        store(lam + i, gather(points->lam, line->at + i));
        store(p + i, gather(points->p, line->at + i));
    }
    short leader[BATCH + LANES + 1] = {0}, lanes[BATCH + LANES] = {0};
    int blocks = 1;
    for (int i = 1; i < line->count; i++) {
        leader[blocks] = (short)i;
        blocks += (start[i] != start[i - 1]) | (lam[i] != lam[i - 1]) | (p[i] != p[i - 1]);
        lanes[i] = (short)((blocks - 1) % LANES);
    }
    for (int i = 0; i < LANES; i++) {
        leader[blocks + i] = leader[blocks - 1];
        steps[line->count + i] = 0;
    }
    for (int first = 0; first < blocks; first += LANES) {
        const short *at = leader + first;
        int end = first + LANES < blocks ? at[LANES] : line->count;
        block values;
        run_block(&values, f, side, gather(start, at), gather(lam, at), gather(p, at));
        for (int i = at[0]; i < end; i += LANES) {
            vec step = load(steps + i);
            scatter(points->out, line->at + i, end - i,
                    read_block(f, side, &values, lanes + i, step));
            if (!points->before) continue;
            vec before = read_block(f, side, &values, lanes + i, at_least(step - 1.0, 0));
            scatter(points->before, line->at + i, end - i,
                    choose(step > 0.0, before, VEC((double)NAN)));
        }
    }
}

static void evaluate(function f, batch *points) {
    queue queues[METHODS];
    sort_by_method(f, points, queues);

    for (int i = 0; i < queues[EDGE].count; i++) {
        int at = queues[EDGE].at[i];
        points->out[at] = edge_value(f, points->x[at], points->lam[at], points->p[at]);
    }
    for (const queue *line = queues + RECURRENCE; line < queues + EXPANSION; line += SIDES) {
        recurrence(f, NO_TAIL, points, line + NO_TAIL);
        recurrence(f, LOWER_TAIL, points, line + LOWER_TAIL);
        recurrence(f, UPPER_TAIL, points, line + UPPER_TAIL);
    }
    /* Unrolled, so that each tier's series have lengths that the compiler knows. */
    UNROLLED for (int tier = 0; tier < TIERS; tier++)
        expansion(f, tier, points, &queues[EXPANSION + tier]);
    for (int i = 0; i < queues[FIRST_COUNT].count; i += LANES) {
        const short *at = queues[FIRST_COUNT].at + i;
        vec k = gather(points->x, at), lam = gather(points->lam, at), p = gather(points->p, at);
        scatter(points->out, at, LANES, first_count(f, k, lam, p));
    }
}
