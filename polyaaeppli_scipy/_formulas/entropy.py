"""The entropy, in a time that does not grow with the parameters."""

import numpy as np

from .. import ufuncs
from .._arguments import Floats
from .._checks import are_valid
from .chunks import in_chunks
from .moments import statistic

_NEARLY_NORMAL = 1e6  # from this rate, the next term of Edgeworth's series is below 1e-12
_LOG_NEGLIGIBLE = -45.0  # a tail of exp(-45) adds under 1e-17 of the sum
_PANELS = 32
_NODES = 16  # in each panel
# Apart from the atom at 0, the masses are smooth on the scale of a panel. In a narrower panel
# than this the whole nodes would crowd each other, so every count is summed.
_NARROWEST_PANEL = 128
_SUMS_AT_ONCE = 128  # which bounds the memory


def _terms(k: Floats, lam: Floats, p: Floats) -> Floats:
    """Return ``-P(k) log P(k)``."""
    logs: Floats = ufuncs.logpmf(k, lam, p)
    return -np.exp(logs) * logs


def _summation_rule(width: Floats) -> tuple[Floats, Floats]:
    """Return whole nodes, and weights that sum polynomials of degree 15 over ``range(width)``."""
    nodes = np.round((np.polynomial.legendre.leggauss(_NODES)[0] + 1) * width / 2 - 0.5)
    x = (2 * nodes + 1) / width - 1
    # Gram's polynomials are orthogonal on those counts: all but the first sum to 0.
    gram = [np.ones_like(x), x]
    for n in range(1, _NODES - 1):
        gram.append(
            ((2 * n + 1) * x * gram[n] - n * (1 - (n / width) ** 2) * gram[n - 1]) / (n + 1)
        )
    return nodes, np.linalg.inv(np.stack(gram, axis=-2))[..., 0] * width


def _by_panels(first: Floats, size: Floats, lam: Floats, p: Floats) -> Floats:
    """Return the sum of `size` terms from `first` on, from a few nodes in each panel of counts."""
    first, size, lam, p = (column[:, None, None] for column in (first, size, lam, p))
    width = np.ceil(size / _PANELS)
    nodes, weights = _summation_rule(width)
    k = first + width * np.arange(_PANELS)[:, None] + nodes
    return np.asarray(np.sum(weights * _terms(k, lam, p), axis=(1, 2)))


def _by_every_count(first: Floats, size: Floats, lam: Floats, p: Floats) -> Floats:
    """Return the sum of `size` terms from `first` on. All the sums are laid end to end."""
    sizes = size.astype(np.intp)
    starts = np.cumsum(sizes) - sizes
    k = np.arange(sizes.sum()) + np.repeat(first - starts, sizes)
    return np.asarray(np.add.reduceat(_terms(k, lam.repeat(sizes), p.repeat(sizes)), starts))


def _summed(lam: Floats, p: Floats) -> Floats:
    """Return the entropy as a sum over all counts but those in negligible tails."""
    first = np.maximum(1, ufuncs.ilogcdf(_LOG_NEGLIGIBLE, lam, p))
    size = ufuncs.ilogsf(ufuncs.logsf(0, lam, p) + _LOG_NEGLIGIBLE, lam, p) - first + 1
    total = lam * np.exp(-lam)  # the term of the count 0
    wide = size > _PANELS * _NARROWEST_PANEL
    if wide.any():
        total[wide] += _by_panels(first[wide], size[wide], lam[wide], p[wide])
    narrow = ~wide
    if narrow.any():
        total[narrow] += _by_every_count(first[narrow], size[narrow], lam[narrow], p[narrow])
    return total


def _by_edgeworth(lam: Floats, p: Floats) -> Floats:
    """Return the entropy of a normal distribution, less the first term of Edgeworth's series."""
    log_variance = np.log(lam) + np.log1p(p) - 2 * np.log1p(-p)
    skewness = statistic("s", lam, p)
    return np.asarray((np.log(2 * np.pi * np.e) + log_variance) / 2 - skewness**2 / 12)


@np.errstate(all="ignore")
def entropy(lam: Floats, p: Floats) -> Floats:
    """Return the entropy in nats."""
    lam, p = np.broadcast_arrays(lam, p)
    is_valid = are_valid(lam, p)
    result = np.where(is_valid, 0.0, np.nan)  # 0 is right for lam = 0
    is_large = is_valid & (lam > _NEARLY_NORMAL)
    if is_large.any():
        result[is_large] = _by_edgeworth(lam[is_large], p[is_large])
    to_sum = is_valid & (lam > 0) & ~is_large
    result[to_sum] = in_chunks(_summed, _SUMS_AT_ONCE, lam[to_sum], p[to_sum])
    return result[()]
