"""The method of Burden (2014), arXiv:1406.2780, written plainly from the paper as a baseline."""

import math

import numpy as np


def log_masses(last: int, lam: float, p: float) -> np.ndarray:
    a = lam * (1 - p)
    logs = [-lam, -lam + math.log(a)]
    for k in range(1, last):
        ratio = (a + 2 * p * k - p * p * (k - 1) * math.exp(logs[k - 1] - logs[k])) / (k + 1)
        logs.append(logs[k] + math.log(ratio))
    return np.array(logs)


def evaluate(name: str, x: np.ndarray, lam: float, p: float) -> np.ndarray:
    if name == "ppf":
        mean, sd = lam / (1 - p), math.sqrt(lam * (1 + p)) / (1 - p)
        table = evaluate("cdf", np.arange(mean + 10 * sd + 20 / (1 - p)), lam, p)
        return np.searchsorted(table, x)
    k = x.astype(int)
    if name.endswith("pmf"):
        logs = log_masses(k.max(), lam, p)
    elif name.endswith("cdf"):
        logs = np.logaddexp.accumulate(log_masses(k.max(), lam, p))
    else:  # downward, from far enough out that the rest of the tail is lost in rounding
        last = max(k.max(), lam / (1 - p)) + (10 * math.sqrt(lam) + 50) / (1 - p)
        logs = np.logaddexp.accumulate(log_masses(int(last), lam, p)[:0:-1])[::-1]
    return logs[k] if name.startswith("log") else np.exp(logs[k])
