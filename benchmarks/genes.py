"""`rna_seq.py`: how often it finds genes where nothing changes."""

import argparse
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from common import print_table

# isort: split
from experiments import false_calls, library_sizes, negative_binomial_counts, polya_aeppli_counts

EXPERIMENTS = 500
GENES = 5000


class Libraries(NamedTuple):
    name: str
    deviation: float  # of the logs of the sizes within a group
    second_over_first: float


class Design(NamedTuple):
    first: int
    second: int
    libraries: Libraries


ALIKE = Libraries("Alike", 0.25, 1)
SCATTERED = Libraries("Scattered", 1, 1)
FIRST_LARGER = Libraries("First larger", 0.25, 1 / 5)
SECOND_LARGER = Libraries("Second larger", 0.25, 5)
DESIGNS = [
    Design(2, 2, ALIKE),
    Design(3, 3, ALIKE),
    Design(6, 6, ALIKE),
    Design(14, 14, ALIKE),
    Design(2, 14, ALIKE),
    Design(15, 15, ALIKE),
    Design(15, 50, ALIKE),
    Design(3, 3, SCATTERED),
    Design(8, 8, SCATTERED),
    Design(20, 20, SCATTERED),
    Design(3, 12, FIRST_LARGER),
    Design(3, 12, SECOND_LARGER),
    Design(15, 50, SECOND_LARGER),
]

Draw = Callable[[np.random.Generator, Design], pd.DataFrame]


def sizes_of(rng: np.random.Generator, design: Design) -> np.ndarray:
    _, deviation, second_over_first = design.libraries
    return library_sizes(rng, design.first, design.second, deviation, second_over_first)


def negative_binomial(rng: np.random.Generator, design: Design) -> pd.DataFrame:
    return negative_binomial_counts(rng, GENES, sizes_of(rng, design))


def polya_aeppli(rng: np.random.Generator, design: Design) -> pd.DataFrame:
    return polya_aeppli_counts(rng, GENES, sizes_of(rng, design))


def real_samples(real: pd.DataFrame, rng: np.random.Generator, design: Design) -> pd.DataFrame:
    """Samples of a real table. A smaller library is one that keeps each read with some chance."""
    table = real.sample(design.first + design.second, axis=1, random_state=rng)
    if design.libraries == ALIKE:
        return table
    sizes = sizes_of(rng, design)
    return pd.DataFrame(rng.binomial(table, sizes / sizes.max()))


def rows(draw: Draw) -> Iterator[list[str]]:
    for design in DESIGNS:
        rng = np.random.default_rng(0)
        tables = (draw(rng, design) for _ in range(EXPERIMENTS))
        shares = [f"{share:.1%}" for share in false_calls(tables, design.first)]
        yield [f"{design.first} against {design.second}", design.libraries.name, *shares]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--counts", type=Path, help="a CSV file of genes by 65 samples or more, to draw groups from"
    )
    path = parser.parse_args().counts
    header = ["Samples", "Libraries", "p below 0.05", "Experiments with any gene"]
    if path:
        print_table(str(path), header, rows(partial(real_samples, pd.read_csv(path, index_col=0))))
    else:
        print_table("Negative binomial counts", header, rows(negative_binomial))
        print_table("Pólya-Aeppli counts", header, rows(polya_aeppli))


if __name__ == "__main__":
    main()
