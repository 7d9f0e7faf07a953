"""`dna_words.py`: its time and memory, its calibration, and how near it is to an exact law."""

import argparse
import itertools
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from common import ROOT, print_machine, print_table

# isort: split
from readers.fasta import read_fasta
from sequences import K12, calibration, pooled_scores, simulated_counts
from word_oracle import far_words
from words.dna_letters import Families, all_words
from words.word_counts import count_words

ONLY_PARSE = """
import sys
from Bio import SeqIO
for record in SeqIO.parse(sys.argv[1], "fasta"):
    pass
"""


def write_records(path: Path, records: int) -> None:
    """Random records of 100 million letters, in lines of 50."""
    rng = np.random.default_rng(0)
    with path.open("wb") as file:
        for _ in range(records):
            file.write(b">record\n")
            for _ in range(100):
                lines = rng.choice(np.frombuffer(b"ACGT", dtype=np.uint8), (20_000, 51))
                lines[:, -1] = ord("\n")
                file.write(lines.tobytes())


def cost(*arguments: str | Path) -> tuple[float, float]:
    """The least seconds of three runs of Python, and the peak megabytes. For Linux."""
    times = []
    for _ in range(3):
        start = time.perf_counter()
        process = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        times.append(time.perf_counter() - start)
        if status:
            sys.exit(f"{arguments} failed")
    return min(times), usage.ru_maxrss * 1024 / 1e6


def cost_rows(k12: Path) -> Iterator[list[float | str]]:
    script = ROOT / "examples" / "dna_words.py"
    with tempfile.TemporaryDirectory() as folder:
        one, five = Path(folder, "one.fa"), Path(folder, "five.fa")
        write_records(one, 1)
        write_records(five, 5)
        yardstick = cost("-c", ONLY_PARSE, one)[0]
        jobs = {
            "K-12, 8 letters": [k12],
            "K-12, 11 letters, both strands": [k12, "--length=11", "--both-strands"],
            "A record of 100 million letters": [one],
            "Five such records": [five],
        }
        for job, arguments in jobs.items():
            seconds, megabytes = cost(script, *arguments)
            yield [job, seconds, seconds / yardstick, megabytes]


def calibration_rows() -> Iterator[list[float | str]]:
    samples, pairs = simulated_counts(100, 4_000_000), all_words(8, both_strands=True)
    palindromes = Families(pairs.words[pairs.words[:, 0] == pairs.words[:, 1]], 8)
    kinds = {
        "4 letters": [all_words(4, False), all_words(4, True)],
        "6 letters": [all_words(6, False), all_words(6, True)],
        "8 letters": [all_words(8, False), pairs],
        "8-letter palindromes": [palindromes],
    }
    for kind, cases in kinds.items():
        figures = np.array(
            [
                calibration(pooled_scores(samples, families, order))
                for families in cases
                for order in range(1, families.length - 1)
            ]
        )
        low, high = figures.min(axis=0), figures.max(axis=0)
        shares = [f"{low[side]:.1%} to {high[side]:.1%}" for side in (1, 2)]
        yield [kind, f"{low[0]:.2f} to {high[0]:.2f}", *shares]


def exact_rows(k12: Path) -> Iterator[list[float | str]]:
    """Words of 8 to 11 letters at the two highest orders. Shorter ones would take too long."""
    counts = count_words(read_fasta(k12), list(range(6, 12)), [])
    for strands, both_strands in [("One", False), ("Both", True)]:
        calls, ratios = np.zeros(3, dtype=int), []
        for length, lower in itertools.product(range(8, 12), [2, 3]):
            scores, exact, level = far_words(counts, length, length - lower, both_strands)
            ours = np.array([scores["over"], scores["under"]])
            is_true, is_called = exact < level, ours < level
            calls += np.sum([is_true, is_true & is_called, is_called & ~is_true], axis=(1, 2))
            ratios.extend(ours[ours < -5] / exact[ours < -5])
        yield [strands, *map(str, calls), f"{min(ratios):.2f} to {max(ratios):.2f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--k12", type=Path, default=K12, help="the genome of E. coli K-12 MG1655")
    k12 = parser.parse_args().k12
    print_machine()
    # First, while this process is small: a child's peak memory starts from its parent's.
    print_table("Cost", ["Job", "Seconds", "Over Biopython's parsing", "Peak MB"], cost_rows(k12))
    header = ["Words", "Standard deviation", "Excesses below 0.05", "Deficits below 0.05"]
    print_table("Calibration", header, calibration_rows())
    header = ["Strands", "The exact law passes", "We too", "Only we", "Our log p over the exact"]
    print_table("K-12 against the exact law", header, exact_rows(k12))


if __name__ == "__main__":
    main()
