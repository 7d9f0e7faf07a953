"""Fit a classic table of counts with scipy.stats.fit, and use the fitted distribution."""

import numpy as np
from scipy import stats

from polyaaeppli_scipy import polyaaeppli

# European red mites on 150 apple leaves: Bliss and Fisher (1953).
leaves = np.array([70, 38, 17, 10, 9, 3, 2, 1])
mites = np.arange(leaves.size)

fit = stats.fit(polyaaeppli, np.repeat(mites, leaves), bounds={"lam": (0, 5), "p": (0, 0.95)})
fitted = polyaaeppli(fit.params.lam, fit.params.p)

print(f"lam = {fit.params.lam:.3f} clusters a leaf, p = {fit.params.p:.3f}\n")
print("mites  leaves  fitted")
for count, observed, expected in zip(mites, leaves, leaves.sum() * fitted.pmf(mites), strict=True):
    print(f"{count:5}  {observed:6}  {expected:6.1f}")
print(f"\n99% of leaves have at most {fitted.ppf(0.99):.0f} mites.")
print(f"log10 Pr(more than 2000 mites) = {fitted.logsf(2000) / np.log(10):.0f}")
