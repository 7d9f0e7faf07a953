/* Moves the points of a batch into and out of vectors. */
#pragma once

#include "kernels.h"
#include "vector/vector.h"

/* Fills the last vector of a batch. */
INLINE void pad(batch *points) {
    for (int i = points->count; i % LANES; i++) points->x[i] = points->lam[i] = points->p[i] = 0;
}

INLINE mask are_ordinary(vec lam, vec p) {
    return (lam > 0.0) & (lam <= DBL_MAX) & (p >= 0.0) & (p < 1.0);
}

typedef unsigned char position;
_Static_assert(BATCH <= 256, "a position is one byte");

/* The positions in a batch of one method's points. The last is repeated to fill a vector. */
typedef struct {
    int count;
    position at[BATCH + LANES];
} queue;

/* A method's steps form one long chain. So each stage runs on a group of vectors before the next
 * begins, and the processor overlaps their chains. */
enum { GROUP = LANES == 8 ? 6 : 8 };

INLINE int vectors_in_group(const queue *waiting, int first) {
    int left = (waiting->count - first + LANES - 1) / LANES;
    return left < GROUP ? left : GROUP;
}

enum { MOST_KINDS = 17 };

INLINE void fill_queues(queue *queues, int kinds, const double *kind, int first, int end) {
    position *ends[MOST_KINDS];
    for (int i = 0; i < kinds; i++) ends[i] = queues[i].at;
    for (int i = first; i < end; i++) *ends[(ptrdiff_t)kind[i]]++ = (position)i;
    for (int i = 0; i < kinds; i++) {
        queues[i].count = (int)(ends[i] - queues[i].at);
        for (int j = 0; queues[i].count && j < LANES; j++) ends[i][j] = ends[i][-1];
    }
}

INLINE vec gather(const double *from, const position *at) {
    double values[LANES];
    for (int i = 0; i < LANES; i++) values[i] = from[at[i]];
    return load(values);
}

/* Writes the first `count` lanes, or all if that is more. */
INLINE void scatter(double *to, const position *at, int count, vec values) {
    for (int i = 0; i < LANES && i < count; i++) to[at[i]] = lane(values, i);
}

/* The next vectors of a queue, up to GROUP of them. */
typedef struct {
    const position *at;
    int vectors;
    vec k[GROUP], lam[GROUP], p[GROUP];
} group;

INLINE void gather_group(group *to, const batch *points, const queue *waiting, int first) {
    to->at = waiting->at + first;
    to->vectors = vectors_in_group(waiting, first);
    for (int j = 0; j < to->vectors; j++) {
        to->k[j] = gather(points->x, to->at + j * LANES);
        to->lam[j] = gather(points->lam, to->at + j * LANES);
        to->p[j] = gather(points->p, to->at + j * LANES);
    }
}
