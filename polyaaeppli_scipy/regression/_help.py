"""The parts that the docstrings of the models share."""

from .._docstrings import fill_from

_PARTS = {
    "data": """\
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
ValueError
    For a bad count, exposure or offset, naming the first.""",
    "params": """\
params : array_like
    The coefficients, and then p or alpha.""",
    "rows": """\
exog : array_like, optional
    New rows, whose exposure is by default 1. Otherwise the fitted rows, with their own.
exposure, offset : array_like, optional
    As in the model's constructor.""",
    "bad_shape": """\
ValueError
    If an argument has the wrong shape.""",
    "model": """\
>>> from polyaaeppli_scipy.regression import PolyaAeppli
>>> model = PolyaAeppli([0, 1, 2], [1, 1, 1])""",
}

fill_docstring = fill_from(_PARTS)
