"""What the reports share: timing, tables, and the tests' oracle and samples."""

import platform
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np
import scipy

from polyaaeppli_scipy._kernels import chosen

ROOT = Path(__file__).parents[1]
sys.path += [str(ROOT / "tests"), str(ROOT / "examples")]

# Until glibc has freed a large block, it hands SciPy's temporary arrays back to the system after
# each call. Fetching them anew adds half to the time of Poisson's log mass, which would flatter us.
np.empty(30 * 10**6, dtype=np.uint8)


def best_times(*calls: Callable[[], object], rounds: int = 5) -> list[float]:
    """The least seconds for each call, with the calls taking turns. Quick ones are repeated."""

    def seconds(call: Callable[[], object]) -> float:
        start, count = time.perf_counter(), 0
        while count == 0 or time.perf_counter() - start < 0.01:
            call()
            count += 1
        return (time.perf_counter() - start) / count

    return np.min([[seconds(call) for call in calls] for _ in range(rounds)], axis=0).tolist()


def peak_bytes(call: Callable[[], object]) -> int:
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def figure(value: float | str) -> str:
    if isinstance(value, str):
        return value
    if np.isnan(value):
        return "-"
    return f"{float(f'{value:.3g}'):,.0f}" if 99.5 <= abs(value) < 1e9 else f"{value:.2g}"


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[float | str]]) -> None:
    """In Markdown, as the docs hold it."""
    print(f"\n{title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(figure, row))} |", flush=True)


def print_machine() -> None:
    print(
        f"{platform.system()} {platform.machine()}, kernels {chosen}, Python "
        f"{platform.python_version()}, NumPy {np.__version__}, SciPy {scipy.__version__}"
    )
