"""A strategy that draws a model, its data and its options together, and the textbook's formulas."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import statsmodels.api as sm
from calibration import clustered_counts
from hypothesis import assume, settings
from hypothesis import strategies as st
from laws import delta_errors, distribution, slopes_of
from scipy import stats
from statsmodels.tools.numdiff import approx_hess

from polyaaeppli_scipy import _kernels
from polyaaeppli_scipy.regression import PolyaAeppli, PolyaAeppliP

UNITS, PERIODS = 25, 8
COV_TYPES = ["nonrobust", "HC0", "HC1", "HC2", "HC3", "cluster", "HAC", "hac-panel", "hac-groupsum"]
COLUMNS = ["Intercept", "x", "dummy", "count"]

# On the NumPy kernels a fit takes far longer.
fewer_without_c = settings(
    max_examples=settings().max_examples // (5 if _kernels.chosen == "python" else 1)
)


def sums_by(labels, scores):
    return np.array([scores[labels == label].sum(axis=0) for label in np.unique(labels)])


def with_lags(scores, lags):
    """Newey and West's sum of the products of rows that are up to `lags` apart."""
    apart = abs(np.subtract.outer(range(len(scores)), range(len(scores))))
    return scores.T @ np.maximum(1 - apart / (lags + 1), 0) @ scores


@dataclass
class Study:
    """A regression, and what its results should be. A p or alpha of 0 is held, and left out."""

    data: pd.DataFrame  # the offset is its column `shift`, and the exposure `time_at_risk`
    power: float | None
    by_formula: bool
    shifts: frozenset[str]  # which of "exposure" and "offset" the model is given
    cov_type: str
    cov_kwds: dict  # with the names of columns in place of `groups` and `time`
    use_t: bool | None
    formula: str = "y ~ x + dummy + count"

    def shifts_of(self, rows):
        both = {"exposure": rows.time_at_risk, "offset": rows["shift"]}
        return {name: both[name] for name in self.shifts}

    def fitted(self, model=None, **shifts):
        """The fit of our model or of another, perhaps with other exposures and offsets."""
        options = shifts or self.shifts_of(self.data)
        if model is None:
            model = PolyaAeppli if self.power is None else PolyaAeppliP
            options |= {} if self.power is None else {"power": self.power}
        rows = self.data
        if model is sm.Poisson:  # it keeps dropped rows in `groups`, and can misorder large years
            rows = self.kept.assign(year=self.kept.year - self.kept.year.min())
            options = {name: column[rows.index] for name, column in options.items()}
        if self.by_formula:
            made = model.from_formula(self.formula, rows, **options)
        else:
            made = model(rows.y, rows[COLUMNS], missing="drop", **options)
        labels = {
            key: rows[self.cov_kwds[key]].to_numpy()
            for key in self.cov_kwds.keys() & {"groups", "time"}
        }
        keywords = {"cov_kwds": self.cov_kwds | labels} if self.cov_kwds else {}
        return made.fit(disp=0, cov_type=self.cov_type, use_t=self.use_t, **keywords)

    @cached_property
    def fit(self):
        return self.fitted()

    @cached_property
    def kept(self):
        return self.data.dropna()

    @cached_property
    def exog(self):
        return self.kept[COLUMNS].to_numpy(float)

    @cached_property
    def times(self):
        """What the exposure and the offset together multiply each mean by."""
        return times_of(**self.shifts_of(self.kept)) * np.ones(len(self.kept))

    @cached_property
    def params(self):
        estimates = self.fit.params.to_numpy()
        return estimates[:-1] if estimates[-1] == 0 else estimates

    def law(self, params, exog=None, times=None):
        """The distribution of each fitted row, or of others."""
        whole = np.pad(params, (0, len(COLUMNS) + 1 - len(params)))
        exog, times = self.exog if exog is None else exog, self.times if times is None else times
        return distribution(self, whole, exog, times)

    def log_masses(self, params):
        return self.law(params).logpmf(self.kept.y.to_numpy())

    @cached_property
    def scores(self):
        return slopes_of(self.log_masses, self.params)

    @cached_property
    def information(self):
        return -approx_hess(self.params, lambda b: self.log_masses(b).sum(), 1e-4)

    @cached_property
    def leverages(self):
        mean, variance = self.law(self.params).stats()
        weighted = self.exog * (mean / np.sqrt(variance))[:, None]
        return np.diag(weighted @ np.linalg.pinv(weighted))

    def _filling(self):
        """The middle of the sandwich."""
        scores, options, rows = self.scores, self.cov_kwds, self.kept
        size, free = scores.shape

        def factor(correction, clusters):
            by_clusters = clusters / (clusters - 1) * (size - 1) / (size - free)
            return {"hac": size / (size - free), "cluster": by_clusters}.get(correction, 1)

        def clustered(labels):
            sums = sums_by(np.asarray(labels), scores)
            return (
                sums.T @ sums * factor(options.get("use_correction", True) and "cluster", len(sums))
            )

        if self.cov_type == "cluster" and options["groups"] == "unit":
            return clustered(rows.unit)
        if self.cov_type == "cluster":  # two ways: Cameron, Gelbach and Miller
            return (
                clustered(rows.unit) + clustered(rows.site) - clustered(100 * rows.unit + rows.site)
            )
        if self.cov_type == "HAC":
            return with_lags(scores, options["maxlags"]) * factor(
                options.get("use_correction") and "hac", 2
            )
        if self.cov_type == "hac-panel":
            each = [
                with_lags(scores[rows.unit == unit], options["maxlags"]) for unit in range(UNITS)
            ]
            return sum(each) * factor(options.get("use_correction", "hac"), UNITS)
        if self.cov_type == "hac-groupsum":
            by_period = with_lags(sums_by(rows.year.to_numpy(), scores), options["maxlags"])
            return by_period * factor(options.get("use_correction", "cluster"), PERIODS)
        rest = 1 - self.leverages
        inflation = {"HC0": 1, "HC1": size / (size - free), "HC2": 1 / rest, "HC3": 1 / rest**2}
        return (scores.T * inflation[self.cov_type]) @ scores

    @cached_property
    def cov(self):
        bread = np.linalg.inv(self.information)
        if self.cov_type == "nonrobust":
            return bread
        return bread @ self._filling() @ bread * self.cov_kwds.get("scaling_factor", 1)

    @cached_property
    def df(self):
        """The degrees of freedom of t and F."""
        has_units = self.cov_type in ("cluster", "hac-panel", "hac-groupsum")
        if not (has_units and self.cov_kwds.get("df_correction", True)):
            return len(self.kept) - len(COLUMNS)
        return (
            min(self.kept[name].nunique() for name in np.ravel(self.cov_kwds.get("groups", "unit")))
            - 1
        )

    def table(self, function, alpha, use_t=None):
        """Rows of the estimates of a function, their errors, t or z, p-values and intervals."""
        values, slopes = np.asarray(function(self.params)), slopes_of(function, self.params)
        errors = delta_errors(slopes, self.cov)
        law = stats.t(self.df) if (self.use_t if use_t is None else use_t) else stats.norm()
        margins, ratios = law.isf(alpha / 2) * errors, values / errors
        return np.array(
            [values, errors, ratios, 2 * law.sf(abs(ratios)), values - margins, values + margins]
        )


def times_of(exposure=1, offset=0):
    return np.asarray(exposure) * np.exp(np.asarray(offset))


def cov_keywords(cov_type):
    """A strategy for the `cov_kwds` of this `cov_type`."""
    lags, corrections = {"maxlags": st.integers(0, 3)}, st.sampled_from(["hac", "cluster", False])
    of_units = {"df_correction": st.booleans(), "use_correction": corrections}
    required, optional = {
        "cluster": (
            {"groups": st.sampled_from(["unit", ["unit", "site"]])},
            {"df_correction": st.booleans(), "use_correction": st.booleans()},
        ),
        "HAC": (lags, {"use_correction": st.booleans()}),
        "hac-panel": ({"maxlags": st.integers(1, 3), "groups": st.just("unit")}, of_units),
        "hac-groupsum": (lags | {"time": st.just("year")}, of_units),
    }.get(cov_type, ({}, {}))
    if cov_type != "nonrobust":
        optional = optional | {"scaling_factor": st.just(1.5)}
    return st.fixed_dictionaries(required, optional=optional)


@st.composite
def studies(draw, cov_types=COV_TYPES, on_boundary=None):
    """A panel of units by years, with a continuous covariate, a dummy and a count."""
    rng, size = np.random.default_rng(draw(st.integers(0, 2**32))), UNITS * PERIODS
    columns = {
        "Intercept": 1.0,
        "x": rng.normal(size=size),
        "dummy": rng.integers(2, size=size),
        "count": rng.integers(4, size=size),
        "extra": rng.normal(size=size),
        "time_at_risk": rng.uniform(0.5, 3, size),
        "shift": rng.uniform(-0.3, 0.9, size),
        "unit": np.arange(size) // PERIODS,
        "site": rng.permutation(size) % 20,
        "year": np.arange(size) % PERIODS + draw(st.sampled_from([0, 1, 2001])),
    }
    data = pd.DataFrame(columns, index=[f"row{i}" for i in range(size)])
    cov_type = draw(st.sampled_from(cov_types))
    study = Study(
        data,
        power=draw(st.sampled_from([None, 1.5, None, 1, 2])),
        by_formula=draw(st.booleans()),
        shifts=frozenset(name for name in ("exposure", "offset") if draw(st.booleans())),
        cov_type=cov_type,
        cov_kwds=draw(cov_keywords(cov_type)),
        use_t=draw(st.sampled_from([True, None, True, False])),
    )

    exog, times = data[COLUMNS].to_numpy(float), times_of(**study.shifts_of(data))
    law = distribution(study, [1, 0.2, -0.2, 0.1, 0.4 if study.power is None else 0.7], exog, times)
    if draw(st.sampled_from([False, False, True])) if on_boundary is None else on_boundary:
        trials = np.ceil(1.3 * law.mean())  # far less spread than Poisson's
        data["y"] = rng.binomial(trials.astype(int), law.mean() / trials)
    else:
        data["y"] = clustered_counts(rng, *law.args, size)
    data["x"] = data.x.mask(np.isin(range(size), draw(st.sampled_from([[], [0], [0, 1, 77, 199]]))))

    last = study.fit.params.iloc[-1]
    assume(last == 0 or last > 0.01)  # so that differences stay in range
    assume(np.linalg.eigvals(study.cov @ study.information).min() > 0.01)  # two ways can go below 0
    return study
