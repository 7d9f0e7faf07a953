/* Runs each method on its own queue of points, so that every lane does useful work. */
#pragma once

#include "math/closed_forms.h"
#include "math/expansion.h"
#include "math/method.h"
#include "vector/blocks.h"

_Static_assert((int)METHODS <= (int)MOST_KINDS, "each method has a queue");

/* Reads the points into the batch, with x rounded down if it is a count, and queues them. */
OWN_FRAME void sort_by_method(function f, inputs from, batch *points, queue *queues) {
    double methods[BATCH];
    pad(points);
    for (int i = 0; i < points->count; i += LANES) {
        vec x = load(from.x + i), lam = load(from.lam + i), p = load(from.p + i);
        vec k = round_down(x), method = choose_method(f, x, k, lam, p);
        store(methods + i, method);
        store(points->x + i, where(method == (double)EDGE, x, k));
        store(points->lam + i, lam);
        store(points->p + i, p);
    }
    fill_queues(queues, METHODS, methods, 0, points->count);
}

INLINE void run_expansion(function f, int tier, batch *points, const queue *waiting) {
    for (int i = 0; i < waiting->count; i += GROUP * LANES) {
        const position *at = waiting->at + i;
        int vectors = vectors_in_group(waiting, i);
        saddle saddles[GROUP];
        probability values[GROUP];
        vec lam[GROUP], p[GROUP], k[GROUP];
        for (int j = 0; j < vectors; j++) {
            k[j] = gather(points->x, at + j * LANES);
            lam[j] = gather(points->lam, at + j * LANES);
            p[j] = gather(points->p, at + j * LANES);
            saddles[j] = find_saddle(k[j], lam[j], p[j]);
        }
        if (is_score(f)) {
            for (int j = 0; j < vectors; j++, at += LANES)
                scatter(points->out, at, LANES, expand_score(f, saddles[j], tier, lam[j], p[j]));
            continue;
        }
        for (int j = 0; j < vectors; j++) find_exponent(&saddles[j], k[j], lam[j], p[j]);
        for (int j = 0; j < vectors; j++)
            values[j] = is_tail(f) ? expand_tail(saddles[j], tier) : expand_mass(saddles[j], tier);
        for (int j = 0; j < vectors; j++, at += LANES) {
            mask other = is_upper(f) ? saddles[j].n_less_lam <= 0.0 : saddles[j].n_less_lam > 0.0;
            other &= every_lane(is_tail(f));
            scatter(points->out, at, LANES, finish(values[j], other, is_log(f)));
            if (!points->before) continue;
            vec before = step_back(values[j], saddles[j], tier, other, is_log(f));
            scatter(points->before, at, LANES, before);
        }
    }
}

OWN_FRAME void run_from_zero(function f, batch *points, const queue *waiting) {
    for (int i = 0; i < waiting->count; i += GROUP * LANES) {
        const position *at = waiting->at + i;
        int vectors = vectors_in_group(waiting, i);
        climb climbs[GROUP];
        vec lam[GROUP], p[GROUP], highest = VEC(0.0);
        for (int j = 0; j < vectors; j++) {
            vec k = gather(points->x, at + j * LANES);
            lam[j] = gather(points->lam, at + j * LANES);
            p[j] = gather(points->p, at + j * LANES);
            climbs[j] = start_climb(k, lam[j], p[j]);
            highest = where(k > highest, k, highest);
        }
        for (int count = 1; any(highest > WHOLE[count]); count += STEPS_AT_ONCE)
            for (int j = 0; j < vectors; j++) climb_on(&climbs[j], count);
        for (int j = 0; j < vectors; j++, at += LANES)
            scatter(points->out, at, LANES, finish_climb(f, &climbs[j], lam[j], p[j]));
    }
}

OWN_FRAME void run_recurrences(function f, batch *points, const queue *waiting) {
    for (int length = 0; length < LENGTHS; length++, waiting += SIDES) {
        run_recurrence(f, NO_TAIL, points, waiting + NO_TAIL);
        run_recurrence(f, LOWER_TAIL, points, waiting + LOWER_TAIL);
        run_recurrence(f, UPPER_TAIL, points, waiting + UPPER_TAIL);
    }
}

/* Unrolled, so that each tier's series have lengths that the compiler knows. */
OWN_FRAME void run_expansions(function f, batch *points, const queue *waiting) {
    UNROLLED for (int tier = 0; tier < TIERS; tier++)
        run_expansion(f, tier, points, waiting + tier);
}

static void evaluate(function f, inputs from, batch *points) {
    queue queues[METHODS];
    sort_by_method(f, from, points, queues);
    for (int i = 0; i < queues[EDGE].count; i++) {
        int at = queues[EDGE].at[i];
        points->out[at] = edge_value(f, points->x[at], points->lam[at], points->p[at]);
    }
    for (int i = 0; i < LENGTHS; i++) run_from_zero(f, points, queues + FROM_ZERO + i);
    run_recurrences(f, points, queues + BLOCKS);
    run_expansions(f, points, queues + EXPANSION);
    for (int i = 0; i < queues[AT_ZERO].count; i += LANES) {
        const position *at = queues[AT_ZERO].at + i;
        vec lam = gather(points->lam, at), p = gather(points->p, at);
        scatter(points->out, at, LANES, value_at_zero(f, lam, p));
    }
}
