"""Each member of a fit against its definition, from a plain likelihood and SciPy's searches."""

import numpy as np
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from samples import columns_of, fewer_without_c, plain_loglik, samples
from scipy import optimize, stats
from statsmodels.tools.numdiff import approx_fprime, approx_hess

from polyaaeppli_scipy import fit_mle


def highest(function, low, high):
    found = optimize.minimize_scalar(
        lambda x: -function(x), bounds=(low, high), options={"xatol": 1e-9 * high}
    )
    return max(-found.fun, function(low))


@fewer_without_c
@given(samples())
def test_the_maximum_and_its_curvature(sample):
    fit, loglik = fit_mle(**sample), plain_loglik(sample)
    (lam, p), nobs = fit.params, columns_of(sample)[3].sum()
    top = loglik(lam, p)
    want = [top, nobs, 2 * 2 - 2 * top, 2 * np.log(nobs) - 2 * top]
    assert_allclose([fit.loglik, fit.nobs, fit.aic, fit.bic], want, rtol=1e-12)
    assert top >= max(loglik(lam / (1 - p) * (1 - x), x) for x in (0, 1e-4, 0.1, 0.5, 0.9)) - 1e-9

    assume(p == 0 or p > 0.01)  # so that the differences stay inside the range of p
    scales = np.array([lam, 1 - p] if p else [lam])

    def height(step):
        return loglik(*fit.params + np.pad(step * scales, (0, 2 - step.size)))

    origin = np.zeros(scales.size)
    inverse = np.linalg.inv(-approx_hess(origin, height, 1e-4))
    assert_allclose(
        inverse @ approx_fprime(origin, height, 1e-6, centered=True).ravel(), 0, atol=1e-7
    )
    cov = np.pad(inverse * np.outer(scales, scales), (0, 2 - scales.size), constant_values=np.nan)
    assert_allclose(fit.cov, cov, rtol=1e-4)
    assert_allclose(fit.stderr, np.sqrt(np.diag(cov)), rtol=1e-4)


@fewer_without_c
@given(samples(), st.sampled_from([0.95, 0.5, 0.8, 0.999]))
def test_intervals_and_the_test_of_poisson(sample, level):
    fit, loglik = fit_mle(**sample), plain_loglik(sample)
    mean, cut = fit.distribution.mean(), stats.chi2.ppf(level, 1)

    def deviance_at_lam(lam):
        return 2 * (fit.loglik - highest(lambda p: loglik(lam, p), 0, 0.999))

    def deviance_at_p(p):
        return 2 * (fit.loglik - highest(lambda m: loglik(m * (1 - p), p), mean / 4, 4 * mean))

    interval, at_poisson = fit.confidence_interval(level), deviance_at_p(0)
    assert interval.lam.low < fit.params.lam < interval.lam.high
    assert interval.p.low <= fit.params.p < interval.p.high
    assert (interval.p.low == 0) == (at_poisson < cut)
    ends = [*map(deviance_at_lam, interval.lam), *(deviance_at_p(p) for p in interval.p if p)]
    assert_allclose(ends, cut, rtol=1e-7)

    pvalue = stats.norm.sf(np.sqrt(at_poisson)) if fit.params.p else 1
    assert_allclose(fit.test_poisson(), [at_poisson, pvalue], rtol=1e-7, atol=1e-9)
