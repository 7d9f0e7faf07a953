"""Rank the words of a DNA sequence by over- and under-representation under a Markov model.

The model is fitted to the same sequence. It gives each count a mean and a variance, and as words
that overlap come in clumps, the count's law is taken as Pólya-Aeppli. U is read as T.
"""

import argparse
import io
import math
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from readers.console import blaming, run_script
from readers.fasta import read_fasta
from readers.outputs import check_output, replacing
from scipy import sparse
from words.dna_letters import (
    LONGEST_LISTED,
    Families,
    all_words,
    as_dna,
    as_text,
    named_word,
    number_of_families,
    substrings,
)
from words.word_counts import WordCounts, count_words
from words.word_tails import log10_tails, summed_step

LEVEL = 0.05  # a word passes if its adjusted p-value is below this
MANY = 0.03  # if a greater share of the words pass, it is the model that does not fit
CHUNK = 2**15  # families at a time, to bound the memory
SCORE = [("count", "i8"), ("expected", "f8"), ("variance", "f8"), ("over", "f8"), ("under", "f8")]


class Model(NamedTuple):
    """A Markov model of order m, fitted to a sequence."""

    order: int
    strings: np.ndarray  # N(x), the count of each string of m + 1 letters
    contexts: np.ndarray  # N(y), how often each string of m letters is followed by a base
    costs: np.ndarray  # what fitting x takes from a variance: 1 / N(x) - 1 / N(y), where y starts x
    room: np.ndarray  # for each length, its places over those of m + 1 letters: 1 but for the ends


def fit_model(counts: WordCounts, order: int) -> Model:
    """The model of this order that has the sequence's own counts."""
    strings = counts.tables[order + 1]
    contexts = strings.reshape(-1, 4).sum(axis=1)
    costs = 1 / np.maximum(strings, 1) - 1 / np.maximum(contexts, 1).repeat(4)
    return Model(order, strings, contexts, costs, counts.places / counts.places[order + 1])


def expected_counts(words: np.ndarray, length: int, model: Model) -> np.ndarray:
    """E(w): the count of a word's first m + 1 letters, times the chance of each later letter."""
    size = model.order + 1
    expected = model.room[length] * model.strings[substrings(words, length, 0, size)]
    for start in range(1, length - model.order):
        x = substrings(words, length, start, size)
        expected *= model.strings[x] / np.maximum(model.contexts[x // 4], 1)
    return expected


def moments(families: Families, expected: np.ndarray, model: Model) -> tuple[np.ndarray, ...]:
    """The mean and variance of each family's count, and whether the model fixes that count.

        variance = mean + 2 sum ends(z) starts(z) / E(z)                     the clumping
                        - sum every(x)**2 / N(x) + sum inner(y)**2 / N(y)    what the fit takes away

    ends(z) and starts(z) add up E(w) over the words that end, or start, with z, a string of more
    than m letters. every(x) adds it for each place of x in each word, and inner(y) for each place
    of y but a word's first and last.
    """
    (words, length), order = families, model.order

    def tally(start: int, size: int) -> sparse.csr_array:
        """Families by strings of this size: the sum of E(w) over the words that have it there."""
        columns = substrings(words, length, start, size).ravel()
        row_starts = np.arange(0, words.size + 1, words.shape[1])
        table = sparse.csr_array((expected.flatten(), columns, row_starts), (len(words), 4**size))
        table.sum_duplicates()
        return table

    def row_sums(terms: sparse.coo_array, divisors: np.ndarray) -> np.ndarray:
        return np.bincount(terms.row, terms.data / divisors, minlength=len(words))

    every = sum(tally(start, order + 1) for start in range(length - order))
    inner = sum(tally(start, order) for start in range(1, length - order))
    every, inner = (every * every).tocoo(), (inner * inner).tocoo()
    taken = row_sums(every, model.strings[every.col]) - row_sums(inner, model.contexts[inner.col])

    # The ends of records leave a little variance even in a fixed count, and can shift its mean by
    # a whole word, which would seem very significant. So we also take the variance without them.
    mean = expected.sum(axis=1)
    variance, without_ends = mean - taken, model.room[length] * mean - taken
    for size in range(order + 1, length):
        overlaps = (tally(length - size, size) * tally(0, size)).tocoo()
        clumping = 2 * row_sums(overlaps, expected_counts(overlaps.col, size, model))
        variance += clumping
        without_ends += model.room[size] * clumping
    return mean, np.maximum(variance, 0), without_ends <= 1e-9 * mean  # 0, to rounding


def lone_dispersions(families: Families, expected: np.ndarray, model: Model) -> np.ndarray:
    """Each word's variance over its mean, as `moments` would give it alone and with no overlaps."""
    (words, length), order = families, model.order
    cost = 1 / np.maximum(model.contexts[substrings(words, length, 0, order)], 1)
    for start in range(length - order):
        cost += model.costs[substrings(words, length, start, order + 1)]
    return np.maximum(1 - expected * cost, 0)


def score(families: Families, counts: WordCounts, model: Model) -> np.ndarray:
    """A SCORE for each family. `over` and `under` are log10 p-values, and 0 for a fixed count."""
    scores = np.zeros(len(families.words), dtype=SCORE)
    for start in range(0, len(scores), CHUNK):
        chunk = Families(families.words[start : start + CHUNK], families.length)
        expected = expected_counts(*chunk, model) * chunk.is_distinct()
        count, (mean, variance, is_fixed) = counts.of(chunk), moments(chunk, expected, model)
        rows, free = scores[start : start + CHUNK], np.flatnonzero(~is_fixed)
        rows["count"], rows["expected"], rows["variance"] = count, mean, variance
        step = 0  # for single words, `log10_tails` finds the same bound itself
        if chunk.words.shape[1] > 1:
            step = summed_step(expected, lone_dispersions(chunk, expected, model))[free]
        over, under = log10_tails(count[free], mean[free], variance[free], step)
        rows["over"][free], rows["under"][free] = over, under
    return scores


def least(values: np.ndarray, how_many: int) -> np.ndarray:
    """Where the least values are, in rising order. Sorting millions of them all would be slow."""
    last = min(how_many, values.size - 1)
    candidates = np.flatnonzero(values <= np.partition(values, last)[last])
    return candidates[np.argsort(values[candidates], kind="stable")[:how_many]]


def figure(value: float) -> str:
    """A mean or a variance to one decimal, or to two digits if it is small."""
    return f"{value:.1f}" if value >= 1 else f"{value:.2g}"


def print_passes(scores: np.ndarray, both_strands: bool, can_raise_order: bool) -> None:
    tested = "words, each with its reverse complement" if both_strands else "words"
    passed = np.sum(np.minimum(scores["over"], scores["under"]) < math.log10(LEVEL / len(scores)))
    print(f"Adjusted log10 p: one-sided, Bonferroni for {len(scores):,} {tested}.", end=" ")
    print(f"Words that pass at {LEVEL}: {passed:,}.")
    if passed > MANY * len(scores):
        cure = "Read the list as a ranking" + (", or raise --order." if can_raise_order else ".")
        print(f"That is {passed / len(scores):.0%}, so the model does not fit. {cure}")


def print_table(title: str, names: list[str], scores: np.ndarray, both_strands: bool) -> None:
    width = max(map(len, ["word", *names]))
    print(f"\n{title}\n{'word':{width}}     count   expected   variance  side    log10 p  adjusted")
    for name, (count, expected, variance, over, under) in zip(names, scores.tolist(), strict=True):
        side, log10_p = ("over", over) if over <= under else ("under", under)
        adjusted = min(log10_p + math.log10(number_of_families(len(name), both_strands)), 0)
        print(
            f"{name:{width}} {count:9} {figure(expected):>10} {figure(variance):>10}  {side:5}"
            f" {log10_p:z9.1f} {adjusted:z9.1f}"
        )


def csv_lines(names: list[str], scores: np.ndarray) -> Iterator[str]:
    for name, (count, expected, variance, over, under) in zip(names, scores.tolist(), strict=True):
        yield f"{name},{count},{expected:.6g},{variance:.6g},{over:z.6g},{under:z.6g}\n"


def write_csv(
    path: Path, listed: Families, scores: np.ndarray, asked: dict[str, np.ndarray]
) -> None:
    """Writes a row for each listed family, and then for each named word that has none yet."""
    unlisted = set(asked)
    with replacing(path) as new, io.TextIOWrapper(new, encoding="ascii") as file:
        file.write("word,count,expected,variance,log10_over,log10_under\n")
        for start in range(0, len(scores), CHUNK):
            names = as_text(listed.words[start : start + CHUNK, 0], listed.length)
            file.writelines(csv_lines(names, scores[start : start + CHUNK]))
            unlisted.difference_update(names)
        for name in asked:
            if name in unlisted:
                file.writelines(csv_lines([name], asked[name]))


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("genome", type=Path, help="a FASTA file, compressed or not")
    parser.add_argument("--length", type=int, default=8, help="of the words (default: 8)")
    parser.add_argument("--order", type=int, default=1, help="of the Markov model (default: 1)")
    parser.add_argument("--top", type=int, default=10, help="rows in each table (default: 10)")
    parser.add_argument(
        "--word",
        type=as_dna,
        action="append",
        default=[],
        help="a word to show, in IUPAC letters and of any length up to 31; may be repeated",
    )
    parser.add_argument(
        "--both-strands",
        action="store_true",
        help="count a word and its reverse complement as one",
    )
    parser.add_argument("--out", type=Path, help="a CSV file for every word's figures")
    args = parser.parse_args()
    if not 2 <= args.length <= LONGEST_LISTED:
        sys.exit(f"error: --length must be from 2 to {LONGEST_LISTED}; a --word can be longer")
    if not 0 <= args.order <= args.length - 2:
        sys.exit(f"error: --order must be from 0 to --length minus 2, which is {args.length - 2}")
    if args.top < 0:
        sys.exit("error: --top must be 0 or more")
    return args


def named_families(words: list[str], order: int, both_strands: bool) -> dict[str, Families]:
    """The family of each --word. Ends the program if one cannot be scored."""
    named = {}
    for word in words:
        try:
            named[word] = named_word(word, both_strands)
        except ValueError as error:
            sys.exit(f"error: --word {word}: {error}")
        if len(word) < order + 2:
            sys.exit(
                f"error: --word {word}: at --order {order} it needs {order + 2} letters or more"
            )
    return named


def main() -> None:
    args = parse_arguments()
    length, both_strands = args.length, args.both_strands
    named = named_families(args.word, args.order, both_strands)
    if args.out:
        with blaming(args.out):  # now, since a large genome takes minutes
            check_output(args.out, [args.genome])
    with blaming(args.genome):
        counts = count_words(read_fasta(args.genome), [args.order + 1, length], [*named.values()])
        if not counts.places[length]:
            raise ValueError(f"no run of {length} unambiguous bases, which --length asks for")

    model, listed = fit_model(counts, args.order), all_words(length, both_strands)
    scores = score(listed, counts, model)
    asked = {word: score(family, counts, model) for word, family in named.items()}
    if args.out:
        with blaming(args.out):
            write_csv(args.out, listed, scores, asked)

    summary = f"{counts.places[length]:,} places, Markov model of order {args.order}."
    if counts.breaks:
        summary += f" Letters that break a word, such as N: {counts.breaks:,}."
    print(summary)
    print_passes(scores, both_strands, can_raise_order=args.order < length - 2)
    for side in ("over", "under"):
        best = least(scores[side], args.top)
        names = as_text(listed.words[best, 0], length)
        print_table(f"{side.title()}-represented", names, scores[best], both_strands)
    if asked:
        rows = np.concatenate([asked[word] for word in args.word])
        print_table("Asked for", args.word, rows, both_strands)


if __name__ == "__main__":
    run_script(main)
