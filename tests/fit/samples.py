"""A strategy that draws the arguments of `fit_mle` together, and their likelihood by plain sums."""

import numpy as np
from calibration import clustered_counts
from hypothesis import settings
from hypothesis import strategies as st

from polyaaeppli_scipy import _kernels, polyaaeppli

# Red mites on 150 apple leaves: Bliss and Fisher (1953).
MITES = [70, 38, 17, 10, 9, 3, 2, 1]

# Affairs in a year, among 601 people: Fair (1978).
AFFAIRS = {
    "counts": [0, 1, 2, 3, 4, 11],
    "upper": [0, 1, 2, 3, 10, np.inf],
    "weights": [451, 34, 17, 19, 42, 38],
}

# On the NumPy kernels a fit takes far longer.
fewer_without_c = settings(
    max_examples=settings().max_examples // (10 if _kernels.chosen == "python" else 1)
)


@st.composite
def samples(draw, cells=True):
    """The arguments of a fit to one series: the counts, and any of the other three."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    size = draw(st.sampled_from([24, 40]))
    sample = {}
    if draw(st.booleans()):
        sample["exposure"] = rng.choice([0.5, 1, 1.25, 3], size) * draw(st.sampled_from([1, 20]))
    if draw(st.booleans()):
        sample["weights"] = rng.choice([0.0, 1, 2, 3, 7], size)

    times = sample.get("exposure", np.ones(size))
    mean = draw(st.sampled_from([4, 1.5, 12])) * times / times.mean()
    p = draw(st.sampled_from([0.5, 0.2, 0.8, None]))
    if p is None:  # less spread than Poisson's
        counts = rng.binomial(np.ceil(1.5 * mean).astype(int), mean / np.ceil(1.5 * mean))
    else:
        counts = clustered_counts(rng, mean * (1 - p), p, size)
    # Three exact counts of some weight, so that the data always determine the parameters.
    counts[:3] = np.ceil(mean[:3]) + np.array([-1, 0, 1])
    sample["counts"] = counts.astype(float)
    if "weights" in sample:
        sample["weights"][:3] = 2

    if cells and draw(st.booleans()):
        width, top = draw(st.sampled_from([2, 3])), np.quantile(counts, 0.9, method="higher")
        is_grouped = (np.arange(size) >= 3) & (rng.random(size) < 0.5)
        low = np.minimum(counts, top) // width * width
        high = np.where((counts >= top) & (low > 0), np.inf, counts // width * width + width - 1)
        sample["counts"] = np.where(is_grouped, low, counts).astype(float)
        sample["upper"] = np.where(is_grouped, high, counts)
    return sample


def columns_of(sample):
    """The two ends, the exposure and the weight of each observation that has any weight."""
    low = np.array(sample["counts"], dtype=float)
    others = sample.get("upper", low), sample.get("exposure", 1), sample.get("weights", 1)
    columns = np.array(np.broadcast_arrays(low, *others), dtype=float)
    return columns[:, columns[3] > 0]


def plain_loglik(sample):
    """The log-likelihood as a function of lam and p. A cell's chance is the sum of its masses."""
    low, high, times, weights = columns_of(sample)
    is_open = high == np.inf
    k = low + np.arange(np.max(high - low, where=~is_open, initial=0) + 1)[:, None]

    def loglik(lam, p):
        masses = polyaaeppli.pmf(k, lam * times, p).sum(axis=0, where=k <= high)
        chances = np.where(is_open, polyaaeppli.sf(low - 1, lam * times, p), masses)
        return np.log(np.maximum(chances, 1e-300)) @ weights

    return loglik
