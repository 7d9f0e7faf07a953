/* Runs the recurrence on a queue of points, once for each block of counts that they fall in. */
#pragma once

#include "math/recurrence.h"
#include "vector/queue.h"

/* Reads the queued points `at` from their lanes and steps of a block. */
INLINE vec read_block(function f, tail_side side, const block *from, const position *lanes,
                      vec steps) {
    position entries[LANES];
    for (int i = 0; i < LANES; i++) entries[i] = (position)((int)lane(steps, i) * LANES + lanes[i]);
    vec values = gather((const double *)from->values, entries);
    if (is_score(f)) return values;
    probability value = {{gather((const double *)&from->base.exponent.hi, lanes),
                          gather((const double *)&from->base.exponent.lo, lanes)},
                         mul_add(steps, gather((const double *)&from->step_twos, lanes),
                             gather((const double *)&from->base.twos, lanes)),
                         values};
    return finish(value, every_lane(is_tail(f) && is_upper(f) != (side == UPPER_TAIL)), is_log(f));
}

/* Neighbours in the queue with the same parameters and anchor share one run of the recurrence. */
INLINE void run_recurrence(function f, tail_side side, batch *points, const queue *waiting) {
    if (!waiting->count) return;
    double start[BATCH + LANES], steps[BATCH + LANES], lam[BATCH + LANES], p[BATCH + LANES];
    for (int i = 0; i < waiting->count; i += LANES) {
        vec k = gather(points->x, waiting->at + i) - first_entry(f);
        vec anchor_at = round_down(k * (1.0 / STEPS)) * (double)STEPS;
        store(start + i, anchor_at);
        store(steps + i, k - anchor_at);
        store(lam + i, gather(points->lam, waiting->at + i));
        store(p + i, gather(points->p, waiting->at + i));
    }
    position leader[BATCH + LANES + 1] = {0}, lanes[BATCH + LANES] = {0};
    int blocks = 1;
    for (int i = 1; i < waiting->count; i++) {
        leader[blocks] = (position)i;
        blocks += (start[i] != start[i - 1]) | (lam[i] != lam[i - 1]) | (p[i] != p[i - 1]);
        lanes[i] = (position)((blocks - 1) % LANES);
    }
    for (int i = 0; i < LANES; i++) {
        leader[blocks + i] = leader[blocks - 1];
        steps[waiting->count + i] = 0;
    }
    for (int first = 0; first < blocks; first += LANES) {
        const position *at = leader + first;
        int end = first + LANES < blocks ? at[LANES] : waiting->count;
        block values;
        run_block(&values, f, side, gather(start, at), gather(lam, at), gather(p, at));
        for (int i = at[0]; i < end; i += LANES) {
            vec step = load(steps + i);
            scatter(points->out, waiting->at + i, end - i,
                    read_block(f, side, &values, lanes + i, step));
            if (!points->before) continue;
            vec before = read_block(f, side, &values, lanes + i, at_least(step - 1.0, 0));
            scatter(points->before, waiting->at + i, end - i,
                    where(step > 0.0, before, VEC((double)NAN)));
        }
    }
}
