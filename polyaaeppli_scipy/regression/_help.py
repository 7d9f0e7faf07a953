"""The parts that the docstrings of the models and their results share."""

from .._docstrings import fill_from

_PARTS = {
    "data": """\
Parameters
----------
endog : array_like
    The counts: whole, and at least 0.
exog : array_like
    The covariates, a column each. No constant is added.
offset : array_like, optional
    A number to add to the log of each row's mean.
exposure : array_like, optional
    A positive number by which to multiply each row's mean.
missing : {"none", "drop", "raise"}
    What to do with rows that have a gap.""",
    "kwargs": """\
**kwargs : dict
    As for statsmodels' count models, such as `hasconst`.""",
    "bad_data": """\
Raises
------
ValueError
    For a bad count, exposure or offset, naming the first.""",
    "params": """\
Parameters
----------
params : array_like
    The coefficients, and then p or alpha. A Series is matched by name.""",
    "rows": """\
exog : array_like, optional
    New rows, whose exposure is by default 1. Otherwise the fitted rows, with their own. After a
    fit to named columns, they are matched by name.
exposure, offset : array_like, optional
    As in the model's constructor. They are paired with the rows by position.""",
    "transform": """\
transform : bool, default True
    Whether to put `exog` through the model's formula, if it has one.""",
    "which": """\
which : {"mean", "linear", "var", "prob"}
    What to predict.
y_values : array_like, optional
    The counts for "prob". By default, 0 to the greatest that was observed.""",
    "hypotheses": """\
Parameters
----------
r_matrix : array_like, str or tuple
    The hypotheses: text such as ``"x1 = 0"``, a row of weights of the parameters for each, or
    those rows paired with their values. Labelled weights are matched by name.
cov_p : array_like, optional
    Another covariance of the parameters to use.""",
    "errors_and_model": """\
Raises
------
ValueError
    If an argument has the wrong shape, or labels that do not fit.

Examples
--------
>>> from polyaaeppli_scipy.regression import PolyaAeppli
>>> model = PolyaAeppli([0, 1, 2], [1, 1, 1])""",
    "example_fit": """\
Examples
--------
>>> from polyaaeppli_scipy.regression import PolyaAeppli
>>> fit = PolyaAeppli([0, 5, 1, 9, 2, 13], [[1, 0]] * 3 + [[1, 1]] * 3).fit(disp=0)""",
}

fill_docstring = fill_from(_PARTS)
