"""The figures of `dna_words.py`: against plain loops, exact laws, simulation and other tools."""

import itertools
import re
from collections import Counter
from fractions import Fraction
from functools import cache

import dna_words
import numpy as np
import pandas as pd
import pytest
from Bio.Data.IUPACData import ambiguous_dna_values
from numpy.testing import assert_allclose, assert_array_equal
from readers import fasta
from scipy import stats
from sequences import (
    DOC,
    K12,
    calibration,
    markov_codes,
    markov_text,
    pooled_scores,
    simulated_counts,
)
from words.dna_letters import Families, all_words, named_word
from words.word_counts import count_words

LAMBDA = DOC / "bowtie2/examples/reference/lambda_virus.fa.gz"
E_COLI_536 = DOC / "bowtie/examples/genomes/NC_008253.fna.gz"
needs_k12 = pytest.mark.skipif(not K12.exists(), reason="needs Debian's ragout-examples")

SKEWED = np.array([[5, 1, 2, 2], [1, 3, 1, 5], [4, 3, 2, 1], [2, 1, 4, 3]]) / 10
TAILS = ["log10_over", "log10_under"]


@pytest.fixture
def table(run, tmp_path):
    """What --out writes for a file, or for the text of some records."""

    def table(genome, *flags, words=()):
        if isinstance(genome, list):
            (tmp_path / "genome").write_text("".join(f">\n{record}\n" for record in genome))
            genome = "genome"
        run("dna_words.py", genome, *flags, *(f"--word={word}" for word in words), "--out", "out")
        return pd.read_csv("out", index_col="word")

    return table


def random_text(seed, size):
    return markov_text(seed, size, SKEWED)


def reverse_complement(word):
    return word[::-1].translate(str.maketrans("ACGT", "TGCA"))


def spellings(word, both_strands=False):
    words = set(map("".join, itertools.product(*map(ambiguous_dna_values.get, word))))
    return words | set(map(reverse_complement, words)) if both_strands else words


class PlainModel:
    """The fitted model in strings and exact fractions, with a term for each pair of words."""

    def __init__(self, records, order):
        self.order, self.runs = order, re.findall("[ACGT]+", " ".join(records))
        self.counts, self.expected = cache(self._counts), cache(self._expected)

    def _counts(self, size):
        return Counter(run[i : i + size] for run in self.runs for i in range(len(run) - size + 1))

    def followed(self, context):
        return sum(self.counts(self.order + 1)[context + base] for base in "ACGT")

    def _expected(self, word):
        m, strings = self.order, self.counts(self.order + 1)
        chance = Fraction(self.followed(word[:m]), strings.total())
        for i in range(len(word) - m):
            chance *= Fraction(strings[word[i : i + m + 1]], self.followed(word[i : i + m]) or 1)
        return self.counts(len(word)).total() * chance

    def figures(self, family):
        m, length = self.order, len(min(family))
        count = sum(self.counts(length)[word] for word in family)
        variance = mean = sum(map(self.expected, family))
        for v, w in itertools.product(filter(self.expected, family), repeat=2):
            terms = 0
            for size in range(m + 1, length):
                if v[-size:] == w[:size]:
                    terms += 2 / self.expected(w[:size])
            for i, j in itertools.product(range(length - m), repeat=2):
                if (x := v[i : i + m + 1]) == w[j : j + m + 1]:
                    terms -= Fraction(1, self.counts(m + 1)[x])
                if i and j and (y := v[i : i + m]) == w[j : j + m]:
                    terms += Fraction(1, self.followed(y))
            variance += self.expected(v) * self.expected(w) * terms
        return count, float(mean), float(max(variance, 0))


@pytest.mark.parametrize("both_strands", [False, True])
@pytest.mark.parametrize("order", [0, 1, 2])
def test_figures_are_those_of_plain_loops(table, monkeypatch, order, both_strands):
    monkeypatch.setattr(fasta, "BLOCK", 7)  # less than a word, so that many span blocks
    text = random_text(order, 3000)
    records = [text[:1500] + "NN" + text[1500:2000], "AC", text[2000:] + "-" + "AT" * 20]
    long_words = [text[1490:1503], text[100:131], "ATATATATATATRT", "ATATATATATATAT", "T" * 31]
    words = ["GANTC", "RRRR", "WSKM", "BDAHV", "AYAYAYA", "TTGA", "ACGT", *long_words]
    flags = ["--length", 4, "--order", order, *["--both-strands"] * both_strands]
    got = table(records, *flags, words=words)

    listed = sorted({min(spellings(word, both_strands)) for word in spellings("NNNN")})
    assert got.index.tolist() == listed + [word for word in words if word not in listed]
    model = PlainModel(records, order)
    want = np.array([model.figures(spellings(word, both_strands)) for word in got.index])
    assert_array_equal(got["count"], want[:, 0])
    assert_allclose(got[["expected", "variance"]], want[:, 1:], rtol=5e-6)


def test_chunks_of_families_change_nothing(monkeypatch):
    samples, families = simulated_counts(1, 5000), all_words(5, both_strands=True)
    whole = pooled_scores(samples, families, 2)
    monkeypatch.setattr(dna_words, "CHUNK", 37)
    assert_array_equal(pooled_scores(samples, families, 2), whole)


def test_the_highest_order_is_hypergeometric(table):
    """Of the places of a word's middle, some have its first letter before, some its last after."""
    text = random_text(0, 200_000) + "GCATCG" * 150
    got = table([text], "--length", 5, "--order", 3)
    got = got.loc[[word for word in got.index if word[:-1] != word[1:]]]
    counts = PlainModel([text], 3).counts
    middles, firsts, lasts = np.transpose(
        [[counts(3)[w[1:-1]], counts(4)[w[:-1]], counts(4)[w[1:]]] for w in got.index]
    )
    law = stats.hypergeom(middles, firsts, lasts)
    # Only the sequence's ends, and a factor of n / (n - 1), stand between them.
    assert_allclose(got.expected, law.mean(), rtol=1 / middles.min() + 1e-4)
    assert_allclose(got.variance, law.var(), rtol=3 / middles.min())
    want = np.column_stack([law.logsf(got["count"] - 1), law.logcdf(got["count"])]) / np.log(10)
    ours = got[TAILS].to_numpy()
    decides = (want > -10) & (want < -2)  # every Bonferroni level of a listed length is in here
    assert decides.sum(axis=0).min() > 10
    assert_allclose(ours[decides], want[decides], rtol=0.15)
    assert (want < -10).any(axis=0).all()
    assert np.all(ours[want < -10] > want[want < -10])  # further out, they err on the safe side
    assert np.all(ours[want[:, 0] < -10, 0] < -9)


def assert_calibrated(scores):
    deviation, over, under = calibration(scores)
    assert abs(deviation - 1) < 0.04
    assert 0.035 < over < 0.06
    assert 0.035 < under < 0.06


@pytest.fixture(scope="module")
def genomes():
    return simulated_counts(12, 3_000_000)


@pytest.mark.parametrize("both_strands", [False, True])
@pytest.mark.parametrize(("length", "order"), [(8, 1), (8, 3), (8, 6), (7, 4), (6, 1), (6, 4)])
def test_calibration(genomes, length, order, both_strands):
    samples = genomes[:2] if length == 8 else genomes
    assert_calibrated(pooled_scores(samples, all_words(length, both_strands), order))


@pytest.mark.parametrize("order", [1, 6])
def test_calibration_of_palindromes(genomes, order):
    pairs = all_words(8, both_strands=True).words
    palindromes = Families(pairs[pairs[:, 0] == pairs[:, 1]], 8)
    assert len(palindromes.words) == 256
    assert_calibrated(pooled_scores(genomes, palindromes, order))


def test_calibration_of_families_that_overlap():
    samples = simulated_counts(500, 4000, SKEWED)
    for word, both_strands in [("WWWWWW", True), ("RRRRR", False), ("ANNNNT", False)]:
        deviation = calibration(pooled_scores(samples, named_word(word, both_strands), 1))[0]
        assert abs(deviation - 1) < 0.1  # three standard errors


SHORT = {
    "one word": ["ACGTAC"],
    "one letter": ["A" * 50],
    "a repeat": ["AC" * 40],
    "short records": ["ACGTAC", "GGGTTTN"] * 9,
    "a negative variance by the formula": ["AAGGTC", "AAGGTA", "C" * 99, *["AAGGT"] * 3],
    "random": [random_text(0, 60)],
}


@pytest.mark.parametrize("both_strands", [False, True])
@pytest.mark.parametrize("order", [0, 2, 4])
@pytest.mark.parametrize("records", SHORT.values(), ids=SHORT)
def test_short_sequences_give_probabilities(table, records, order, both_strands):
    flags = ["--length", 6, "--order", order, *["--both-strands"] * both_strands]
    got = table(records, *flags, words=["NNNNNN", "ANNNNNN", "A" * 31, "ACGT" * 4])
    assert np.isfinite(got).all(axis=None)
    assert (got[["expected", "variance"]] >= 0).all(axis=None)
    assert (got[TAILS] <= 0).all(axis=None)
    assert ((10 ** got[TAILS]).sum(axis=1) > 1 - 1e-5).all()  # the two tails share the count
    assert (got[TAILS][got.expected == 0] == 0).all(axis=None)


def test_a_count_that_the_model_fixes_is_not_significant(table):
    got = table([random_text(0, 5000)], "--length", 4, words=["NNNN", "ANNN", "NNGCNN"])
    assert (got.loc[["NNNN", "ANNN"], TAILS] == 0).all(axis=None)
    assert (10 ** got.loc["NNGCNN", TAILS] > 0.05).all()  # fixed but for what stands at the ends


@pytest.mark.parametrize("size", [6, 7, 9])
def test_short_records_fix_no_count_that_is_free(size):
    """Order 1 leaves a count free if its word's letters, N apart, span three places or more."""
    codes = markov_codes(np.random.default_rng(0), 400 * size, SKEWED).reshape(400, size)
    words = map("".join, itertools.product("NR", repeat=6))
    named = {word: named_word(word, both_strands=False) for word in words}
    counts = count_words([np.insert(codes, size, fasta.END, axis=1).ravel()], [2, 6], [])
    scores = {word: pooled_scores([counts], family, 1) for word, family in named.items()}
    fixed = {word for word in named if scores[word]["over"] == scores[word]["under"] == 0}
    assert {"NNNNNN", "RNNNNN", "RRNNNN"} <= fixed
    assert max(len(word.strip("N")) for word in fixed) == 2


def test_lone_words_have_the_variances_of_plain_loops():
    text = random_text(0, 3000)
    counts = count_words([np.array(["ACGT".index(x) for x in text], dtype=np.uint8)], [3, 5], [])
    model, family = dna_words.fit_model(counts, 2), named_word("AACGY", both_strands=False)
    expected = dna_words.expected_counts(*family, model)
    want = [PlainModel([text], 2).figures([word])[2] for word in ("AACGC", "AACGT")]
    assert_allclose(expected * dna_words.lone_dispersions(family, expected, model), [want])


def test_the_end_of_a_record_is_not_significant(table):
    """GG is always followed by T, so the model expects CGGT once, but the record ends at CGG."""
    text = random_text(0, 5000).replace("G", "A")
    got = table([text + "AGGT" + text + "CGG"], "--length", 4, "--order", 2).loc["CGGT"]
    assert_allclose(got, [0, 1, 0, 0, 0], atol=1e-3)


@needs_k12
def test_k12_at_order_6(table):
    """The hypergeometric law passes 134 words, and gives the Chi site a log10 p of -9.5."""
    got = table(K12, "--order", 6)[TAILS].min(axis=1)
    passed = got[got < np.log10(0.05 / 4**8)]
    assert 120 <= len(passed) <= 150
    assert_allclose(passed["GCTGGTGG"], -9.5, rtol=0.05)


@needs_k12
def test_k12_has_the_scores_of_rmes(table):
    """Schbath and Hoebeke (2011), Advances in Genomic Sequence Analysis and Pattern Discovery.

    Their Table 1 has one decimal.
    """
    got = table(K12, "--length", 6, "--order", 4).loc[["CTGCAG", "TCCGGC"]]
    assert_allclose((got["count"] - got.expected) / got.variance**0.5, [-33.7, 29.5], atol=0.1)


@needs_k12
@pytest.mark.parametrize(
    ("word", "flags", "count", "mean", "rtol"),
    [
        # From the manual page of SPatt 1.2.2 (Nuel), whose means are 0.02 to 0.03% lower.
        ("GCTGGTGG", ["--order", 1], 499, 70.10, 4e-4),
        ("GNTGGTGG", ["--order", 0], 1043, 294.63, 4e-4),
        # From a run of SPatt.
        ("GCTGGTGG", ["--order", 1, "--both-strands"], 1008, 142.704, 4e-6),
    ],
)
def test_k12_has_the_means_of_spatt(table, word, flags, count, mean, rtol):
    got = table(K12, "--length", 4, *flags, words=[word]).loc[word]
    assert got["count"] == count
    assert_allclose(got.expected, mean, rtol=rtol)


@pytest.mark.skipif(not LAMBDA.exists(), reason="needs Debian's bowtie2-examples")
def test_lambda_has_the_restriction_sites_that_promega_and_neb_list(table):
    sites = {"GATC": 116, "GAATTC": 5, "CCGC": 516, "CTGAAG": 40, "GGATC": 58}
    got = table(LAMBDA, "--both-strands", words=sites)
    assert got["count"][list(sites)].to_dict() == sites


@pytest.mark.skipif(not E_COLI_536.exists(), reason="needs Debian's bowtie-examples")
def test_far_p_values_at_order_1_are_near_those_of_a_known_model(run):
    """With the model taken as exact, the two logs are -201 and -350. They move under 2%."""
    lines = run("dna_words.py", E_COLI_536, "--top", 1, "--word", "GCTGGTGG").splitlines()
    top, chi = lines[6].split(), lines[-1].split()
    assert chi[:3] == ["GCTGGTGG", "462", "73.8"]
    assert top[0] == "CCAGCGCC"
    assert_allclose([float(chi[5]), float(top[5])], [-201, -350], rtol=0.02)
