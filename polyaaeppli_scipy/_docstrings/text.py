"""The text that the help of the distribution's methods is built from."""

from typing import NamedTuple


def entry(head: str, *lines: str) -> str:
    return "\n    ".join([head, *lines])


_COUNTS = "Counts. Any real number is allowed, and a missing value gives NaN."
_NO_EFFECT = "SciPy's limits on the sum. They have no effect, since the sum is complete."

PARAMETERS = {
    "k": entry("k : array_like", _COUNTS),
    "x": entry("x : array_like", _COUNTS),
    "q": entry("q : array_like", "Probabilities, from 0 to 1."),
    "logq": entry("logq : array_like", "Natural logs of probabilities, from ``-inf`` to 0."),
    "z": entry("z : array_like", "Real or complex points."),
    "lam": entry("lam : array_like", "The rate of clusters: finite, and at least 0."),
    "p": entry("p : array_like", "The chance that a cluster goes on: at least 0, and below 1."),
    "loc": entry("loc : array_like, default 0", "A shift of the counts."),
    "out": entry("out : ndarray, optional", "Takes the result."),
    "where": entry("where : array_like of bool, optional", "The entries to compute."),
    "confidence": entry("confidence : array_like", "The least chance of the interval."),
    "size": entry("size : int or tuple of int, optional", "By default, the parameters' shape."),
    "random_state": entry(
        "random_state : int, Generator or RandomState, optional",
        "A seed, or a source of random numbers. By default, the distribution's own.",
    ),
    "moments": entry('moments : str, default "mv"', 'Any of the letters of "mvsk".'),
    "order": entry("order : int", "The power: whole, and at least 0."),
    "loss.order": entry(
        "order : {1, 2}, default 1",
        "Order 2 is the mean of ``max(X - k, 0) * max(X - k - 1, 0) / 2``, for a whole `k`.",
    ),
    "theta": entry("theta : array_like", "The parameters ``(lam, p, loc)``."),
    "func": entry(
        "func : callable, optional",
        "Takes an array of counts, as floats. By default, the count itself. It may overflow where "
        "the terms no longer matter.",
    ),
    "args": entry("args : tuple", "The numbers ``(lam, p)``."),
    "lb": entry("lb : float, optional", "The least count to include."),
    "ub": entry("ub : float, optional", "The greatest count to include."),
    "conditional": entry(
        "conditional : bool, default False", "Whether to take the mean given ``lb <= X <= ub``."
    ),
    "maxcount": entry("maxcount : int, optional", _NO_EFFECT),
    "tolerance": entry("tolerance : float, optional", "As `maxcount`."),
    "chunksize": entry("chunksize : int, optional", "As `maxcount`."),
    "expect.**": entry("**kwds : dict", _NO_EFFECT),
    "freeze.**": entry("*args, **kwds : array_like", "`lam`, `p` and, if wanted, `loc`."),
    "mean": entry("mean : array_like", "The mean: at least 0."),
    "var": entry("var : array_like", "The variance: at least the mean."),
}

_NOT_REAL = entry("TypeError", "If an argument holds text, or anything else that is not real.")
_OTHER_LAW = entry("NotImplementedError", "On a subclass that changes the law.")


def _raises(*lines: str) -> str:
    return f"{entry('ValueError', *lines)}\n{_NOT_REAL}"


def _values(*lines: str) -> str:
    return entry("float or ndarray", *lines, "NaN where the parameters are invalid.")


class Text(NamedTuple):
    """An example passes `before` and `after` around the shapes, and prints the call as `shown`."""

    returns: str
    before: str
    output: str
    raises: str = _NOT_REAL
    after: str = ""
    shown: str = "{}"


_CHANCES, _LOGS = _values("The probabilities."), _values("Their natural logs.")
_QUANTILES = _values("The counts, as floats.")
_FROZEN = entry("PolyaAeppliFrozen", "Its `args` are ``(lam, p)``.")
_ROUNDED = "{}.round(6)"

METHODS = {
    "pmf": Text(_CHANCES, "[0, 1, 5]", "[0.13533528 0.1894694  0.08134174]"),
    "logpmf": Text(_LOGS, "[0, 1000]", "[   -2.         -1077.71782904]"),
    "cdf": Text(_CHANCES, "[2, 4]", "[0.51427408 0.79108886]"),
    "logcdf": Text(_LOGS, "[100]", "[-3.23530037e-38]"),
    "sf": Text(_CHANCES, "[2, 4]", "[0.48572592 0.20891114]"),
    "logsf": Text(_LOGS, "[1000]", "[-1078.46721475]"),
    "ppf": Text(_QUANTILES, "[0.5, 0.95]", "[2. 7.]"),
    "isf": Text(_QUANTILES, "1e-20", "59.0"),
    "ilogcdf": Text(_QUANTILES, "-0.7", "2.0"),
    "ilogsf": Text(_QUANTILES, "-1078", "1000.0"),
    "interval": Text(
        entry("low, high : float or ndarray", "The ends, both included."),
        "0.9",
        "0.0 7.0",
        _raises("If `confidence` is not from 0 to 1."),
        shown="*{}",
    ),
    "rvs": Text(
        entry("int or ndarray of int64", "The draws. A seed gives the same in every release."),
        "",
        "[3 4 3 3 2]",
        _raises("If the parameters are invalid, or a draw could pass ``2**53``."),
        after="size=5, random_state=0",
    ),
    "stats": Text(
        entry("tuple", 'Those asked for, in the order of "mvsk". One alone is not in a tuple.'),
        "",
        "1.09246",
        after='moments="s"',
        shown=_ROUNDED,
    ),
    "mean": Text(_values("The mean."), "", "2.857143", shown=_ROUNDED),
    "var": Text(_values("The variance."), "", "5.306122", shown=_ROUNDED),
    "std": Text(_values("The standard deviation."), "", "2.303502", shown=_ROUNDED),
    "median": Text(_QUANTILES, "", "2.0"),
    "moment": Text(
        _values("The moment about 0."),
        "5",
        "5249.71857",
        _raises("If `order` is negative or not whole."),
        shown=_ROUNDED,
    ),
    "entropy": Text(_values("The entropy."), "", "2.114027", shown=_ROUNDED),
    "support": Text(entry("low, high : float or ndarray", "The ends."), "", "0 inf", shown="*{}"),
    "nnlf": Text(
        entry("float", "Infinity for invalid parameters, or a count that is impossible."),
        "(2, 0.3, 0), [0, 0]",
        "4.0",
    ),
    "expect": Text(
        entry("float", "The mean."),
        "lambda k: k**2",
        "13.469388",
        _raises("If that is over ``2**28`` counts, or the terms have not died out where they end."),
        shown=_ROUNDED,
    ),
    "pgf": Text(
        entry(
            "scalar or ndarray",
            "Real for a real `z`, and complex for a complex one. The series diverges from",
            "``abs(z) = 1 / p``: there it is infinity for a positive `z`, and otherwise NaN.",
        ),
        "[0, 1, 4]",
        "[0.13533528 1.                inf]",
        _OTHER_LAW,
    ),
    "loss": Text(
        _values("The losses."),
        "[0, 5]",
        "[2.85714286 0.29544257]",
        f"{_raises('If `order` is not 1 or 2.')}\n{_OTHER_LAW}",
    ),
    "mode": Text(_QUANTILES, "", "1.0", _OTHER_LAW),
    "logpmf_grad": Text(
        entry(
            "by_lam, by_p : float or ndarray",
            "One-sided at ``p = 0``, and NaN where the mass is 0.",
        ),
        "[0, 1]",
        "[-1.  -0.5] [ 0.         -1.42857143]",
        _OTHER_LAW,
        shown="*{}",
    ),
    "from_moments": Text(
        _FROZEN,
        "10, 15",
        "polyaaeppli(lam=8.0, p=0.2)",
        f"{_raises('If the mean is negative, or the variance is below it.')}\n{_OTHER_LAW}",
    ),
    "freeze": Text(
        entry("PolyaAeppliFrozen", "Its methods take no parameters."),
        "",
        "polyaaeppli(lam=2, p=0.3)",
        entry("TypeError", "If `lam` or `p` is missing."),
    ),
}
