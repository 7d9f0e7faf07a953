"""Calls the other implementations, where they are installed.

R's polyaAeppli is found by Rscript, and npm's ranjs by node (set NODE_PATH if need be). Each is
given the function's name and a file of x, lam and p, and prints its best time and its values.
"""

import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np
import paper

Result = tuple[float, np.ndarray]
Peer = Callable[[str, np.ndarray, np.ndarray, np.ndarray], Result]


def external(program: str, script: str) -> Peer:
    command = [program, Path(__file__).with_name(script)]

    def call(name: str, x: np.ndarray, lam: np.ndarray, p: np.ndarray) -> Result:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "points")
            np.array(np.broadcast_arrays(x, lam, p), dtype=float).tofile(path)
            done = subprocess.run(
                [*command, name, path], capture_output=True, check=True, timeout=600
            )
        numbers = np.array(done.stdout.decode().replace("NA", "NaN").split(), dtype=float)
        return numbers[0], numbers[1:]

    return call


def baseline(name: str, x: np.ndarray, lam: np.ndarray, p: np.ndarray) -> Result:
    if name == "rvs":
        return np.nan, x * np.nan
    start = time.perf_counter()
    if np.ndim(lam) == 0:
        values = paper.evaluate(name, x, lam, p)
    else:
        points = zip(x[:, None], lam.tolist(), p.tolist(), strict=True)
        values = np.concatenate([paper.evaluate(name, *point) for point in points])
    return time.perf_counter() - start, values


@cache
def installed() -> dict[str, Peer]:
    found = {"paper": baseline}
    for name, peer in {
        "R": external("Rscript", "call_r.R"),
        "ranjs": external("node", "call_ranjs.js"),
    }.items():
        try:
            peer("pmf", np.ones(1), 2, 0.3)
            found[name] = peer
        except (OSError, subprocess.CalledProcessError):
            print(f"{name} is missing.")
    return found
