/* From strided arrays to batches. Runs of points that share their parameters go through a table.
 * A result is written only after its inputs are read, so the output may be one of the inputs. */
#include <math.h>
#include <stdlib.h>

#include "kernels.h"

enum { X, LAM, P, OUT };

/* Shorter runs than this are not worth a table. */
enum { SHORTEST_RUN = 64 };

/* The points that wait to be computed one by one, and where their results go. */
typedef struct {
    const variant *kernels;
    function f;
    arrays args;
    batch points;
    ptrdiff_t at[BATCH];
} job;

static inline double *item(const arrays *args, int which, ptrdiff_t i) {
    return (double *)(args->data[which] + i * args->strides[which]);
}

static void flush(job *work) {
    batch *points = &work->points;
    if (is_quantile(work->f)) invert(work->kernels, inverted_tail(work->f), points);
    else work->kernels->evaluate(work->f, points);
    for (int i = 0; i < points->count; i++) *item(&work->args, OUT, work->at[i]) = points->out[i];
    points->count = 0;
}

static void enqueue(job *work, ptrdiff_t from, ptrdiff_t to) {
    const arrays args = work->args;
    batch *points = &work->points;
    while (from < to) {
        int count = points->count;
        for (; from < to && count < BATCH; from++, count++) {
            points->x[count] = *item(&args, X, from);
            points->lam[count] = *item(&args, LAM, from);
            points->p[count] = *item(&args, P, from);
            work->at[count] = from;
        }
        points->count = count;
        if (count == BATCH) flush(work);
    }
}

static void look_up_counts(job *work, table known, ptrdiff_t from, ptrdiff_t to) {
    const arrays args = work->args;
    for (ptrdiff_t i = from; i < to; i++) {
        double offset = *item(&args, X, i) - known.first;
        if (offset >= 0 && offset < (double)known.size && (double)(ptrdiff_t)offset == offset)
            *item(&args, OUT, i) = known.values[(ptrdiff_t)offset];
        else
            enqueue(work, i, i + 1);
    }
}

/* Binary searches without branches, several at a time so that their loads overlap. */
static void look_up_levels(job *work, table known, ptrdiff_t from, ptrdiff_t to) {
    enum { ABREAST = 8 };
    const arrays args = work->args;
    const double sign = is_upper(inverted_tail(work->f)) ? -1 : 1;
    const double least = known.values[0], greatest = known.values[known.size - 1];
    for (; from + ABREAST <= to; from += ABREAST) {
        double level[ABREAST];
        ptrdiff_t below[ABREAST] = {0};
        for (int i = 0; i < ABREAST; i++) level[i] = sign * *item(&args, X, from + i);
        for (ptrdiff_t left = known.size; left > 1; left -= left / 2)
            for (int i = 0; i < ABREAST; i++) {
                ptrdiff_t middle = below[i] + left / 2;
                below[i] = known.values[middle] < level[i] ? middle : below[i];
            }
        for (int i = 0; i < ABREAST; i++) {
            if (level[i] > least && level[i] < greatest)
                *item(&args, OUT, from + i) = known.first + (double)(below[i] + 1);
            else
                enqueue(work, from + i, from + i + 1);
        }
    }
    enqueue(work, from, to);
}

static bool tabulate(const job *work, ptrdiff_t from, ptrdiff_t to, table *known) {
    double lam = *item(&work->args, LAM, from), p = *item(&work->args, P, from);
    if (is_quantile(work->f))
        return tabulate_levels(work->kernels, inverted_tail(work->f), lam, p, to - from, known);
    /* The range of an even sample is enough: what falls outside it is computed singly. */
    double least = INFINITY, greatest = -INFINITY;
    for (ptrdiff_t i = from, step = 1 + (to - from) / 4093; i < to; i += step) {
        double x = *item(&work->args, X, i);
        least = x < least ? x : least;
        greatest = x > greatest ? x : greatest;
    }
    return tabulate_counts(work->kernels, work->f, lam, p, least, greatest, to - from, known);
}

/* Where the run of points with the parameters of point `from` ends. */
static ptrdiff_t end_of_run(const arrays *args, ptrdiff_t from) {
    if (args->strides[LAM] == 0 && args->strides[P] == 0) return args->size;
    double lam = *item(args, LAM, from), p = *item(args, P, from);
    ptrdiff_t end = from + 1;
    while (end < args->size && *item(args, LAM, end) == lam && *item(args, P, end) == p) end++;
    return end;
}

void apply(const variant *kernels, function f, const arrays *args) {
    job work;
    work.kernels = kernels;
    work.f = f;
    work.args = *args;
    work.points.count = 0;
    work.points.before = NULL;
    for (ptrdiff_t from = 0, to; from < args->size; from = to) {
        to = end_of_run(args, from);
        table known;
        if (to - from < SHORTEST_RUN) {
            to = args->size - from < SHORTEST_RUN ? args->size : from + SHORTEST_RUN;
            enqueue(&work, from, to);
        } else if (tabulate(&work, from, to, &known)) {
            (is_quantile(f) ? look_up_levels : look_up_counts)(&work, known, from, to);
            free(known.values);
        } else {
            enqueue(&work, from, to);
        }
    }
    if (work.points.count) flush(&work);
}
