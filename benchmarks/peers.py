"""Calls the other implementations, where they are installed.

R's packages are found by Rscript, and npm's ranjs by node (set NODE_PATH if need be). Each is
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


def external(program: str, script: str, *options: str) -> Peer:
    command = [program, Path(__file__).with_name(script), *options]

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


def runs(label: str, peer: Peer, name: str = "pmf") -> bool:
    try:
        peer(name, np.ones(1), 2, 0.3)
    except (OSError, subprocess.CalledProcessError):
        print(f"{label} is missing.")
        return False
    return True


@cache
def installed() -> dict[str, Peer]:
    """Those that have every function."""
    known = {
        "paper": baseline,
        "R": external("Rscript", "call_r.R", "polyaAeppli"),
        "ranjs": external("node", "call_ranjs.js"),
    }
    return {label: peer for label, peer in known.items() if runs(label, peer)}


@cache
def with_one_function() -> list[tuple[str, str, Peer]]:
    """Each package, the name of its function here, and its call."""
    return [
        (package, name, peer)
        for package, name in [("tweeDEseq", "pmf"), ("NeMo", "sf")]
        if runs(package, peer := external("Rscript", "call_r.R", package), name)
    ]
