/* The kernels in plain C11, one point at a time, for compilers without vector extensions. */
#define LANES 1
#include "evaluate.h"
#include "guess.h"

const variant portable_variant = {"portable", evaluate, guess};
