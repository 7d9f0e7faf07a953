"""The p-values of `dna_words.py` against exact laws."""

import itertools

import numpy as np
import pytest
from dna_words import fit_model
from numpy.testing import assert_allclose
from oracle import exact
from readers.fasta import read_fasta
from scipy import stats
from sequences import K12, markov_codes, simulated_counts
from word_oracle import exact_log10_tails, far_words
from words.word_counts import count_words
from words.word_tails import log10_tails, summed_step


def tails(count, mean, variance, step=0):
    count, mean, variance = np.broadcast_arrays(np.atleast_1d(count), float(mean), float(variance))
    return log10_tails(count, mean, variance, step)


@pytest.mark.parametrize(
    ("count", "mean", "variance", "lam", "p"),
    [
        (900, 10, 15, 8, 0.2),
        (3, 10, 15, 8, 0.2),
        (1, 1e-20, 1e-20, 1e-20, 0),
        (2, 1e-20, 1e-20, 1e-20, 0),
    ],
)
def test_with_no_less_variance_than_mean_the_law_is_polya_aeppli(count, mean, variance, lam, p):
    want = [float(exact(count - 1, lam, p)["logsf"]), float(exact(count, lam, p)["logcdf"])]
    assert_allclose(tails(count, mean, variance)[:, 0] * np.log(10), want, rtol=1e-11, atol=1e-30)


@pytest.mark.parametrize("share", [0.1, 0.25, 0.4, 0.5, 0.51, 0.9])
def test_each_tail_has_the_mean_the_variance_and_its_bound_on_the_skewness(share):
    mean, variance, counts = 1000, 1000 * share, np.arange(600, 1400)
    over, under = 10 ** tails(counts, mean, variance)
    laws = [-np.diff(over, append=0), np.diff(under, prepend=0)]
    for masses, step in zip(laws, [(1 - 2 * share**0.5) ** 2, 2 * share - 1], strict=True):
        got = [masses @ (counts - mean) ** power for power in (1, 2, 3)]
        # To spread the masses, and to round to counts, each add at most 1 / 12 to the variance.
        assert_allclose(got[:2], [0, variance + 1 / 12], atol=1 / 12)
        assert_allclose(got[2] / variance, step, atol=0.003)


@pytest.mark.parametrize("places", [5, 12, 30, 100, 400])
def test_no_far_tail_of_a_hypergeometric_count_is_too_light(places):
    margins = np.unique(np.linspace(1, places - 1, 12).astype(int))
    for first, last in itertools.combinations_with_replacement(margins, 2):
        law, mean = stats.hypergeom(places, first, last), first * last / places
        counts = np.arange(law.support()[0], first + 1)
        logs = law.logpmf(counts)
        want = np.array([np.logaddexp.accumulate(logs[::-1])[::-1], np.logaddexp.accumulate(logs)])
        got = np.log(10) * tails(counts, mean, mean * (1 - first / places) * (1 - last / places))
        is_far = np.minimum(got, want) < np.log(1e-5)
        assert np.all((want[is_far] < got[is_far]) & (got[is_far] < 0.45 * want[is_far]))


@pytest.mark.parametrize(
    ("draws", "count"),
    [
        ([(16, 10, 4), (116, 6, 10)], 9),  # from V. cholerae, at 10 letters and order 8
        ([(254, 6, 20), (273, 1, 268)], 7),
        ([(200, 171, 1), (224, 10, 9)], 10),
    ],
)
def test_two_unlike_words_are_more_skew_than_any_one(draws, count):
    places, first, last = np.transpose(draws)
    means, c = first * last / places, (1 - first / places) * (1 - last / places)
    masses = np.convolve(*(stats.hypergeom.pmf(range(11), *draw) for draw in draws))
    want, moments = np.log10(masses[count:].sum()), (count, means.sum(), means @ c)
    assert tails(*moments)[0] < 1.05 * want
    assert want < tails(*moments, summed_step(means[None], c[None]))[0] < 0.5 * want


@pytest.mark.parametrize("mean", [1e-30, 0.01, 1, 4, 37.5, 1e4, 1e9])
@pytest.mark.parametrize("share", [1e-9, 0.01, 0.25, 0.4999, 0.5, 0.75, 1 - 1e-16, 1, 30])
def test_every_count_has_two_probabilities(mean, share):
    counts = np.unique([*range(60), *np.round(mean * np.array([0.5, 1, 2])), 4e9]).astype(int)
    over, under = got = tails(counts, mean, mean * share)
    assert np.all(np.isfinite(got) & (got <= 0))
    assert over[0] == 0
    assert np.all(np.diff(over) <= 1e-15) and np.all(np.diff(under) >= -1e-15)


def test_the_exact_law_is_that_of_scipys_draws():
    """Two words of 4 letters at order 1: AACG and CGTT, whose inner letters differ."""
    model, total = fit_model(simulated_counts(1, 600)[0], 1), [1]
    pairs, letters, counts = model.strings.reshape(4, 4), model.contexts, np.arange(80)
    for a, b, c, d in [(0, 0, 1, 2), (1, 2, 3, 3)]:
        three = stats.hypergeom.pmf(counts, letters[b], pairs[a, b], pairs[b, c])
        four = stats.hypergeom.pmf(counts[:, None], letters[c], pairs[c, d], counts) @ three
        total = np.convolve(total, four)
    got = exact_log10_tails([int("0012", 4), int("1233", 4)], 4, 15, model)
    assert_allclose(10**got, [total[15:].sum(), total[:16].sum()], rtol=1e-10)


def k12():
    if not K12.exists():
        pytest.skip("needs Debian's ragout-examples")
    return read_fasta(K12)


def patchwork():
    """Pieces of 4 to 14 letters, some of them far more common than others."""
    rng = np.random.default_rng(0)
    pieces = np.split(markov_codes(rng, 300_000), np.cumsum(rng.integers(4, 15, 30_000)))
    shares = 1 / np.arange(30, 30_030)
    return [np.hstack([pieces[i] for i in rng.choice(30_000, 25_000, p=shares / shares.sum())])]


def scaled_poisson(scores):
    """The tails of c times a Poisson count: a plainer law, which is too skew."""
    c = np.minimum(scores["variance"] / scores["expected"], 1)
    law, count = stats.poisson(scores["expected"] / c), scores["count"]
    over, under = np.round((count - 0.5) / c + 0.5) - 1, np.round((count + 0.5) / c - 0.5)
    return np.array([law.logsf(over), law.logcdf(under)]) / np.log(10)


@pytest.mark.parametrize("genome", [k12, patchwork])
def test_no_false_calls_at_the_two_highest_orders(genome):
    counts, missed = count_words(genome(), list(range(4, 12)), []), np.zeros(2)
    for length, lower, both_strands in itertools.product(range(6, 12), [2, 3], [False, True]):
        most = {6: 4, 7: 20, 8: 200}.get(length)  # the exact law is slow at large counts
        scores, want, level = far_words(counts, length, length - lower, both_strands, most)
        got = np.array([scores["over"], scores["under"]])
        assert np.any(got < -5)
        assert np.all(got[got < -5] > 1.05 * want[got < -5])
        assert np.all(want[got < level] < level)
        missed += [np.sum(logs[want < level] >= level) for logs in (got, scaled_poisson(scores))]
    assert missed[0] <= missed[1]
