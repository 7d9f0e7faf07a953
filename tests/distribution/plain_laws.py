"""Laws as lists of the oracle's masses, and strategies that draw a law and a way to call it."""

from functools import cache
from itertools import accumulate

import numpy as np
from hypothesis import strategies as st
from mpmath import mp, mpf
from oracle import exact_masses

from polyaaeppli_scipy import PolyaAeppliGen, polyaaeppli

DIGITS = 50
LANDMARKS = ["0.5", "1e-17", "1e-280", "1e-308", "5e-324"]  # tails at which doubles change


class PlainLaw:
    """The masses and tails of the counts from 0 to `last`, where the tail is below 1e-340."""

    @mp.workdps(DIGITS)
    def __init__(self, lam, p):
        self.lam, self.p = lam, p
        size = 100
        while True:
            self.masses = exact_masses(lam, p, size)
            if self.masses[-1] < mpf("1e-400") and size > lam / (1 - p):
                break
            size *= 2
        while len(self.masses) > 60 and self.masses[-20] < mpf("1e-400"):
            self.masses.pop()
        self.log_masses = np.array([float(mp.log(mass)) for mass in self.masses])
        self.cdf = list(accumulate(self.masses))
        self.sf = list(accumulate(self.masses[:0:-1], initial=mpf(0)))[::-1]
        self.last = max(self.first_below("1e-340"), 9)
        self.landmarks = [0, *map(self.first_below, LANDMARKS), *map(self.first_above, LANDMARKS)]

    def __repr__(self):
        return f"PlainLaw({self.lam}, {self.p})"

    def first_below(self, level):
        """The least count whose sf is at most `level`."""
        level = mpf(level)
        return next(k for k, tail in enumerate(self.sf) if tail <= level)

    def first_above(self, level):
        """The least count whose cdf is at least `level`."""
        level = mpf(level)
        return next(k for k, tail in enumerate(self.cdf) if tail >= level)

    @mp.workdps(DIGITS)
    def at(self, x):
        """The mass and the tails at any number up to `last`, and their logs, by name."""
        k = int(np.floor(x))
        mass = self.masses[k] if k == x >= 0 else mpf(0)
        cdf, sf = (self.cdf[k], self.sf[k]) if k >= 0 else (mpf(0), mpf(1))
        logcdf = mp.log(cdf) if cdf < sf else mp.log1p(-sf)
        logsf = mp.log(sf) if sf < cdf else mp.log1p(-cdf)
        logs = {"logpmf": mp.log(mass), "logcdf": logcdf, "logsf": logsf}
        return {"pmf": mass, "cdf": cdf, "sf": sf, **logs}

    def between(self, low=-np.inf, high=np.inf, depth=70):
        """The counts from `low` to `high`, less any with under exp(-depth) of their top mass."""
        k = np.arange(len(self.masses))
        k = k[(low <= k) & (k <= high)]
        return k[self.log_masses[k] > self.log_masses[k].max(initial=-np.inf) - depth].tolist()

    @mp.workdps(DIGITS)
    def sum(self, term, counts):
        """The sum of ``term(k)`` times the mass of k."""
        return mp.fdot((term(k), self.masses[k]) for k in counts)


plain_law = cache(PlainLaw)

# A few of each, so that the oracle's slow masses serve many examples. The kernels' tests go wider.
RATES = st.sampled_from([2, 0.25, 1, 7.5, 40, 900])
CHANCES = st.sampled_from([0.3, 0, 1e-9, 0.5, 0.75])
laws = st.builds(plain_law, RATES, CHANCES)

# Quarters add and subtract exactly.
fractions = st.sampled_from([0, 0.25, 0.5, 0.75])
locs = st.sampled_from([0, 0.5, -0.25, 3, -7, 2.75, -41.5])


@st.composite
def counts_of(draw, law):
    """A whole number: near 0, in the bulk, near where a tail underflows, or anywhere between."""
    near_a_landmark = draw(st.sampled_from(law.landmarks)) + draw(st.integers(-6, 6))
    return min(draw(st.just(near_a_landmark) | st.integers(0, law.last)), law.last)


@st.composite
def counts_near_each_landmark(draw, law):
    """Whole numbers near every landmark, so that each example meets every rare branch."""
    step = draw(st.integers(-6, 6))
    return sorted({min(k + step, law.last) for k in [*law.landmarks, draw(counts_of(law))]})


class WithMasks(PolyaAeppliGen):
    """The same law, by the route that any subclass with a hook of its own takes."""

    def _argcheck(self, lam, p):
        return super()._argcheck(lam, p)


class OwnMasses(PolyaAeppliGen):
    """The same law, whose sums are taken over this hook."""

    def _pmf(self, k, lam, p):
        return super()._pmf(k, lam, p)


with_masks, own_masses = WithMasks(name="with_masks"), OwnMasses(name="own_masses")


@st.composite
def callers(draw, law, loc, dists=(polyaaeppli, with_masks)):
    """A function that calls a method by its name: frozen or not, by position or by keyword."""
    dist = draw(st.sampled_from(dists))
    given = {"lam": law.lam, "p": law.p, "loc": loc}
    by_position = draw(st.integers(0, 3))
    args, kwds = list(given.values())[:by_position], dict(list(given.items())[by_position:])
    is_frozen = draw(st.booleans())

    def call(name, *first, **options):
        if is_frozen:
            return getattr(dist(*args, **kwds), name)(*first, **options)
        return getattr(dist, name)(*first, *args, **kwds, **options)

    return call
