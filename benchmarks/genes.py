"""`rna_seq.py`: how often it finds genes where nothing changes."""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from common import print_table

# isort: split
from experiments import false_calls, negative_binomial_counts

GROUPS = [(2, 2), (3, 3), (6, 6), (14, 14), (2, 14), (15, 15), (15, 50)]
EXPERIMENTS = 500


def rows(real: pd.DataFrame | None) -> Iterator[list[str]]:
    for first, second in GROUPS:
        rng, samples = np.random.default_rng(0), first + second
        tables = (
            negative_binomial_counts(rng, 5000, samples)
            if real is None
            else real.sample(samples, axis=1, random_state=rng)
            for _ in range(EXPERIMENTS)
        )
        yield [f"{first} against {second}", *map("{:.1%}".format, false_calls(tables, first))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--counts", type=Path, help="a CSV file of genes by 65 samples or more, to draw groups from"
    )
    path = parser.parse_args().counts
    real = pd.read_csv(path, index_col=0) if path else None
    header = ["Samples", "p below 0.05", "Experiments with any gene"]
    print_table(str(path or "Negative binomial counts"), header, rows(real))


if __name__ == "__main__":
    main()
