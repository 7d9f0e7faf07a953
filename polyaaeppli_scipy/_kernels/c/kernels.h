/* What the parts of the extension know of one another. docs/method.md has the mathematics. */
#pragma once

#include <float.h>
#include <stdbool.h>
#include <stddef.h>

/* The one guard on compiler extensions. Without them a vector has one lane. */
#if defined(__GNUC__) || defined(__clang__)
#define HAVE_VECTORS 1
#endif

/* On Windows the stack is aligned to 16 bytes. Clang realigns it for wider vectors. GCC does not,
 * and would crash unless its assembler makes every move an unaligned one, which setup.py asks for.
 * Clang in the place of Microsoft's compiler lacks the library behind __builtin_cpu_supports. */
#if !defined(_WIN32) && !defined(__CYGWIN__)
#define WIDE_VECTORS_ARE_SAFE 1
#elif defined(UNALIGNED_VECTOR_MOVES) || (defined(__clang__) && !defined(_MSC_VER))
#define WIDE_VECTORS_ARE_SAFE 1
#endif

#if defined(HAVE_VECTORS) && defined(__x86_64__) && defined(WIDE_VECTORS_ARE_SAFE)
#define HAVE_X86_VECTORS 1
#endif

/* macOS before 12.2 loses AVX-512's mask registers on a signal (github.com/golang/go, 49233). */
#if defined(HAVE_X86_VECTORS) && !defined(__APPLE__)
#define HAVE_AVX512 1
#endif

typedef enum {
    PMF, LOGPMF, CDF, LOGCDF, SF, LOGSF,
    PPF, ILOGCDF, ISF, ILOGSF, /* in the order of the tails that they invert */
    MEAN_SCORE,                /* d logpmf / d log(mean), with p held */
    P_SCORE,                   /* d logpmf / d p, with the mean held */
    FUNCTIONS
} function;

static inline bool is_tail(function f) { return f >= CDF && f <= LOGSF; }
static inline bool is_upper(function f) { return f == SF || f == LOGSF; }
static inline bool is_log(function f) { return f == LOGPMF || f == LOGCDF || f == LOGSF; }
static inline bool is_quantile(function f) { return f >= PPF && f <= ILOGSF; }
static inline bool is_score(function f) { return f >= MEAN_SCORE; }
static inline function inverted_tail(function f) { return (function)(f - PPF + CDF); }

static inline bool valid_parameters(double lam, double p) {
    return lam >= 0 && lam <= DBL_MAX && p >= 0 && p < 1;
}

/* Work is done in batches that fit the first-level cache and a small stack. Kernels may overwrite
 * the entries from `count` on, to fill their last vector. */
enum { BATCH = 256 };
typedef struct {
    int count;
    double x[BATCH], lam[BATCH], p[BATCH], out[BATCH];
    /* If not NULL, takes for each tail its value at k - 1 to within rounding, or one a little
     * nearer to that at k. Where that would take more work, the entry is NaN or left alone. */
    double *before;
} batch;

/* Where the inputs of a batch lie: in the batch itself or, if it is full, anywhere. */
typedef struct { const double *x, *lam, *p; } inputs;

static inline inputs own_inputs(const batch *points) {
    return (inputs){points->x, points->lam, points->p};
}

/* The vector kernels, compiled once for each instruction set. */
typedef struct {
    const char *name;
    /* Any function but a quantile, at any doubles. */
    void (*evaluate)(function f, inputs from, batch *points);
    /* From entry `first` on, the quantiles of the levels in x where those are cheap, else NaN. */
    void (*settle)(function tail, batch *levels, int first);
    /* Roughly, the counts at which a tail reaches the levels in x. */
    void (*guess)(function tail, batch *levels);
} variant;

extern const variant portable_variant, baseline_variant, avx2_variant, avx512_variant;

/* math/quantile.c: it overwrites the levels and their parameters. */
void invert(const variant *kernels, function tail, batch *levels);

/* loops/arrays.c: `data` and `strides` are NumPy's, for x, lam, p and the result. */
typedef struct {
    char *data[4];
    ptrdiff_t strides[4], size;
} arrays;
void apply(const variant *kernels, function f, const arrays *args);

/* loops/table.c: a function's values at the counts first, ..., first + size - 1. */
typedef struct {
    double first, *values;
    ptrdiff_t size;
} table;
bool tabulate_counts(const variant *kernels, function f, double lam, double p, const char *x,
                     ptrdiff_t stride, ptrdiff_t points, table *result);
bool tabulate_levels(const variant *kernels, function tail, double lam, double p,
                     ptrdiff_t points, table *result);
