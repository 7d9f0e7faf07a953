"""The shared text of the models' help."""

from typing import Any, TypeVar

from .._docstrings import parameters_of, sections
from .._docstrings.text import entry

_Method = TypeVar("_Method")

_OFFSET = entry("offset : array_like, optional", "Added to the log of each row's mean.")
_EXPOSURE = entry("exposure : array_like, optional", "Positive; it multiplies each row's mean.")

CONSTRUCTOR = {
    "parameters": "\n".join([
        entry("endog : array_like", "The counts: whole, and at least 0."),
        entry("exog : array_like", "The covariates, a column each. No constant is added."),
        _OFFSET,
        _EXPOSURE,
        entry('missing : {"none", "drop", "raise"}', "What to do with rows that have a gap."),
    ]),
    "rest": entry("**kwargs : dict", "As for statsmodels' count models, such as `hasconst`.")
    + "\n\nRaises\n------\n"
    + entry("ValueError", "For a bad count, exposure or offset, naming the first."),
}  # fmt: skip

_NO_EFFECT = "Accepted, and has no effect: the search is always Newton's method."
_PARAMETERS = {
    "params": entry("params : array_like", "The coefficients, and then p or alpha."),
    "formula": entry("formula : str", "The counts, a tilde, and the covariates."),
    "data": entry("data : DataFrame", "The columns that the formula names."),
    "from_formula.**": entry(
        "*args, **kwargs : optional", "statsmodels' `subset` and `drop_cols`, and the model's own."
    ),
    "exog": entry(
        "exog : array_like, optional",
        "New rows, whose exposure is by default 1. Otherwise the fitted rows, with their own.",
    ),
    "offset": _OFFSET,
    "exposure": _EXPOSURE,
    "which": entry('which : {"mean", "linear", "var", "prob"}', "What to predict."),
    "y_values": entry(
        "y_values : array_like, optional", 'The counts for "prob". By default, 0 to the greatest.'
    ),
    "start_params": entry("start_params : array_like, optional", "Another place to search from."),
    "method": entry("method : str, optional", _NO_EFFECT),
    "maxiter": entry("maxiter : int, default 100", "For a first Poisson fit, and for each search."),
    "full_output": entry("full_output : bool, optional", "Has no effect: all output is kept."),
    "disp": entry("disp : bool, default True", "Whether to print a line on convergence."),
    "callback": entry("callback : callable, optional", "Takes the parameters after each step."),
    "cov_type": entry(
        'cov_type : str, default "nonrobust"',
        'Or "HC0" to "HC3", "cluster", "HAC", "hac-panel" or "hac-groupsum".',
    ),
    "cov_kwds": entry("cov_kwds : dict, optional", "As in statsmodels, such as `groups`."),
    "use_t": entry("use_t : bool, optional", "Whether tests use Student's t."),
    "warn_convergence": entry("warn_convergence : bool, default True", "If the search fails."),
    "fit.**": entry(
        "**kwargs : optional",
        '``retall=True`` keeps the parameters after each step in ``mle_retvals["allvecs"]``. '
        "Other optimisers' options have no effect, and unknown ones get a warning.",
    ),
}

_AT = "[0, 0]"
_SETUP = """>>> from polyaaeppli_scipy.regression import PolyaAeppli
>>> model = PolyaAeppli([0, 1, 2], [1, 1, 1])"""
_BAD_SHAPE = "If an argument has the wrong shape."
# What each returns, an example, and its output.
_METHODS = {
    "from_formula": (
        entry("model", "Of this class."),
        'PolyaAeppli.from_formula("y ~ x", DataFrame({"y": [0, 4], "x": [0, 1]})).exog_names',
        "['Intercept', 'x', 'p']",
    ),
    "loglikeobs": (
        entry("ndarray", "One for each row."),
        f"model.loglikeobs({_AT}).round(3)",
        "[-1.    -1.    -1.693]",
    ),
    "loglike": (
        entry("float", "The sum over the rows."),
        f"model.loglike({_AT}).round(3)",
        "-3.693",
    ),
    "score_obs": (
        entry("ndarray", "Rows by parameters."),
        f"model.score_obs({_AT}).shape",
        "(3, 2)",
    ),
    "score": (
        entry("ndarray", "One for each parameter."),
        f"model.score({_AT})[1].round(3)",
        "-1.0",
    ),
    "hessian": (
        entry("ndarray", "A square matrix."),
        f"model.hessian({_AT})[0, 0].round(3)",
        "-3.0",
    ),
    "information": (
        entry("ndarray", "A square matrix."),
        f"model.information({_AT})[0, 0].round(3)",
        "3.0",
    ),
    "fit": (
        entry("CountResultsWrapper", "statsmodels' results, with `params`, `bse` and `summary`."),
        "model.fit(disp=False).predict().round(3)",
        "[1. 1. 1.]",
    ),
    "predict": (
        entry("ndarray", 'One for each row; for "prob", rows by counts.'),
        'model.predict([0, 0.5], which="var")',
        "[3. 3. 3.]",
    ),
    "get_distribution": (
        entry("PolyaAeppliFrozen", "Its parameters are arrays."),
        "model.get_distribution([0, 0.5], [[1]], exposure=4).mean()",
        "[4.]",
    ),
}


def documented(method: _Method) -> _Method:
    """Adds the sections to the one-line docstring of a model's method."""
    function: Any = method
    name = function.__name__
    returns, call, output = _METHODS[name]
    described = (_PARAMETERS.get(f"{name}.{x}") or _PARAMETERS[x] for x in parameters_of(function))
    raises = "If the counts are all zero, or an option is invalid." if name == "fit" else _BAD_SHAPE
    imports = ">>> from pandas import DataFrame\n" if "DataFrame" in call else ""
    example = f"{imports}{_SETUP}\n>>> print({call})\n{output}"
    function.__doc__ = sections(
        function.__doc__ or "", described, returns, entry("ValueError", raises), example
    )
    return method
