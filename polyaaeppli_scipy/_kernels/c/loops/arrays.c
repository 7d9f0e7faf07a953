/* From strided arrays to batches. Runs of points that share their parameters go through a table.
 * A result is written only after its inputs are read, so the output may be one of the inputs. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "kernels.h"

enum { X, LAM, P, OUT };

enum { SHORTEST_RUN = 64 }; /* shorter runs do not repay a table's allocation */

/* The points that wait to be computed one by one, and where their results go. */
typedef struct {
    const variant *kernels;
    function f;
    arrays args;
    batch points;
    ptrdiff_t at[BATCH];
    int unsettled; /* the first so many points wait for the search for quantiles */
} job;

static inline double *item(const arrays *args, int which, ptrdiff_t i) {
    return (double *)(args->data[which] + i * args->strides[which]);
}

/* Writes the quantiles that are cheap, and moves the other levels to the front of the batch. */
static void settle_levels(job *work) {
    const arrays args = work->args;
    batch *points = &work->points;
    int kept = work->unsettled;
    work->kernels->settle(inverted_tail(work->f), points, kept);
    for (int i = kept; i < points->count; i++) {
        if (!isnan(points->out[i])) {
            *item(&args, OUT, work->at[i]) = points->out[i];
            continue;
        }
        points->x[kept] = points->x[i];
        points->lam[kept] = points->lam[i];
        points->p[kept] = points->p[i];
        work->at[kept++] = work->at[i];
    }
    points->count = work->unsettled = kept;
}

static void flush(job *work, bool is_last) {
    const arrays args = work->args;
    batch *points = &work->points;
    if (is_quantile(work->f)) {
        settle_levels(work);
        if (points->count < BATCH / 2 && !is_last) return; /* a short search wastes its lanes */
        invert(work->kernels, inverted_tail(work->f), points);
    } else {
        work->kernels->evaluate(work->f, own_inputs(points), points);
    }
    for (int i = 0; i < points->count; i++) *item(&args, OUT, work->at[i]) = points->out[i];
    points->count = work->unsettled = 0;
}

static void copy_in(double *to, const arrays *args, int which, ptrdiff_t from, int count) {
    const ptrdiff_t stride = args->strides[which];
    const char *source = (const char *)item(args, which, from);
    if (stride == sizeof *to) memcpy(to, source, (size_t)count * sizeof *to);
    else for (int i = 0; i < count; i++) to[i] = *(const double *)(source + i * stride);
}

/* A batch's worth of one input: where it lies if it is contiguous, and otherwise in `spare`. */
static const double *contiguous(double *spare, const arrays *args, int which, ptrdiff_t from) {
    if (args->strides[which] == sizeof *spare) return item(args, which, from);
    copy_in(spare, args, which, from, BATCH);
    return spare;
}

/* Evaluates the BATCH points from `from` on. Copying them first would add a tenth to a mass. */
static void evaluate_whole_batch(job *work, ptrdiff_t from) {
    const arrays args = work->args;
    batch *points = &work->points;
    inputs source = {contiguous(points->x, &args, X, from),
                     contiguous(points->lam, &args, LAM, from),
                     contiguous(points->p, &args, P, from)};
    points->count = BATCH;
    work->kernels->evaluate(work->f, source, points);
    for (int i = 0; i < BATCH; i++) *item(&args, OUT, from + i) = points->out[i];
    points->count = 0;
}

static void enqueue(job *work, ptrdiff_t from, ptrdiff_t to) {
    batch *points = &work->points;
    if (!is_quantile(work->f) && !points->count)
        for (; to - from >= BATCH; from += BATCH) evaluate_whole_batch(work, from);
    while (from < to) {
        int first = points->count, room = BATCH - first;
        int count = to - from < room ? (int)(to - from) : room;
        copy_in(points->x + first, &work->args, X, from, count);
        copy_in(points->lam + first, &work->args, LAM, from, count);
        copy_in(points->p + first, &work->args, P, from, count);
        for (int i = 0; i < count; i++) work->at[first + i] = from + i;
        from += count;
        points->count += count;
        if (points->count == BATCH) flush(work, false);
    }
}

static void look_up_counts(job *work, table known, ptrdiff_t from, ptrdiff_t to) {
    const arrays args = work->args;
    for (ptrdiff_t i = from; i < to; i++) {
        double offset = *item(&args, X, i) - known.first;
        if (!(offset >= 0 && offset < (double)known.size && (double)(ptrdiff_t)offset == offset))
            continue;
        if (from < i) enqueue(work, from, i);
        *item(&args, OUT, i) = known.values[(ptrdiff_t)offset];
        from = i + 1;
    }
    enqueue(work, from, to);
}

/* Binary searches without branches, several at a time so that their loads overlap. */
static void look_up_levels(job *work, table known, ptrdiff_t from, ptrdiff_t to) {
    enum { ABREAST = 8 };
    const arrays args = work->args;
    const double sign = is_upper(inverted_tail(work->f)) ? -1 : 1;
    const double least = known.values[0], greatest = known.values[known.size - 1];
    for (; from + ABREAST <= to; from += ABREAST) {
        double level[ABREAST];
        const double *below[ABREAST];
        for (int i = 0; i < ABREAST; i++) {
            level[i] = sign * *item(&args, X, from + i);
            below[i] = known.values;
        }
        for (ptrdiff_t left = known.size; left > 1; left -= left / 2)
            for (int i = 0; i < ABREAST; i++) {
                const double *middle = below[i] + left / 2;
                below[i] = *middle < level[i] ? middle : below[i];
            }
        for (int i = 0; i < ABREAST; i++) {
            if (level[i] > least && level[i] < greatest)
                *item(&args, OUT, from + i) = known.first + (double)(below[i] + 1 - known.values);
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
    const char *x = (const char *)item(&work->args, X, from);
    ptrdiff_t stride = work->args.strides[X];
    return tabulate_counts(work->kernels, work->f, lam, p, x, stride, to - from, known);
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
    work.points.count = work.unsettled = 0;
    work.points.before = NULL;
    for (ptrdiff_t from = 0, to; from < args->size; from = to) {
        to = end_of_run(args, from);
        table known;
        if (to - from < SHORTEST_RUN) { /* look for a run again after a batch */
            to = args->size - from < BATCH ? args->size : from + BATCH;
            enqueue(&work, from, to);
        } else if (tabulate(&work, from, to, &known)) {
            (is_quantile(f) ? look_up_levels : look_up_counts)(&work, known, from, to);
            free(known.values);
        } else {
            enqueue(&work, from, to);
        }
    }
    if (work.points.count) flush(&work, true);
}
