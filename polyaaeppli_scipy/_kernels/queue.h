/* Moves the points of a batch into and out of vectors. */
#pragma once

#include "kernels.h"
#include "vector.h"

/* Fills the last vector of a batch, and returns the number of vectors. */
INLINE int pad(batch *points) {
    for (int i = points->count; i % LANES; i++) points->x[i] = points->lam[i] = points->p[i] = 0;
    return (points->count + LANES - 1) / LANES;
}

/* The positions in a batch of one method's points. The last is repeated to fill a vector. */
typedef struct {
    int count;
    short at[BATCH + LANES];
} queue;

INLINE void fill_queues(queue *queues, int kinds, const double *kind, int count) {
    for (int i = 0; i < kinds; i++) queues[i].count = 0;
    for (int i = 0; i < count; i++) {
        queue *line = &queues[(int)kind[i]];
        line->at[line->count++] = (short)i;
    }
    for (queue *line = queues; line < queues + kinds; line++)
        for (int i = 0; line->count && i < LANES; i++)
            line->at[line->count + i] = line->at[line->count - 1];
}

INLINE vec gather(const double *from, const short *at) {
    double values[LANES];
    for (int i = 0; i < LANES; i++) values[i] = from[at[i]];
    return load(values);
}

/* Writes the first `count` lanes, or all if that is more. */
INLINE void scatter(double *to, const short *at, int count, vec values) {
    for (int i = 0; i < LANES && i < count; i++) to[at[i]] = lane(values, i);
}
