/* The kernels in plain C11, one point at a time, for compilers without vector extensions. */
#define LANES 1
#include "math/settle.h"
#include "vector/evaluate.h"

const variant portable_variant = {"portable", evaluate, settle, guess};
