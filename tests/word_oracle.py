"""The exact law of a DNA word's count, given the counts of all strings of m + 1 letters.

Take a word letter by letter. Of the places of its latest m letters, some have the word so far, and
some go on with its next letter. The number that do both is hypergeometric. Draws at different
strings of m letters are independent, so a family's count is a sum of chains of such draws.
"""

import numpy as np
from dna_words import fit_model, score
from scipy import special
from words.dna_letters import Families, all_words, substrings


def log_choose(n, k):
    """Minus infinity where k is below 0 or above n."""
    factorials = special.gammaln(np.arange(n + 1) + 1)
    return np.append(factorials[-1] - factorials - factorials[::-1], -np.inf)[np.clip(k, -1, n + 1)]


def word_law(word, length, model, floor):
    """One word's possible counts and their log chances, where those are above the floor."""
    size = model.order + 1
    first, *later = (substrings(word, length, start, size) for start in range(length - model.order))
    values, logs = model.strings[[first]], np.zeros(1)
    for string in later:
        places, go_on = model.contexts[string // 4], model.strings[string]
        so_far = np.minimum(values, places)[:, None]  # the end of a record is not a place
        values = np.arange(min(so_far.max(), go_on) + 1)
        ways = log_choose(go_on, values) + log_choose(places - go_on, so_far - values)
        logs = np.logaddexp.reduce(logs[:, None] + ways - log_choose(places, so_far))
        values, logs = values[logs > floor], logs[logs > floor]
    return values, logs


def exact_log10_tails(words, length, count, model, floor=-np.inf):
    """The log10 chances that these words occur `count` times or more, and that often or less."""
    totals, logs = np.zeros(1, dtype=int), np.zeros(1)
    for word in set(words):
        values, their_logs = word_law(word, length, model, floor)
        totals, logs = np.add.outer(totals, values).ravel(), np.add.outer(logs, their_logs).ravel()
    tails = [np.logaddexp.reduce(logs[side]) for side in (totals >= count, totals <= count)]
    return np.array(tails) / np.log(10)


def has_independent_draws(families, order):
    """Whether no string of m letters stands twice inside a family's words."""
    (words, length), is_distinct = families, families.is_distinct()
    inner = [
        np.where(is_distinct, substrings(words, length, start, order), -start)
        for start in range(1, length - order)
    ]
    return np.diff(np.sort(np.hstack(inner))).all(axis=1)


def far_words(counts, length, order, both_strands, most=None):
    """The script's scores of words with a p-value below 1e-4, or an even sample of them.

    Beside them are their exact tails, as rows for each side, and the level at which a word passes.
    """
    families, model = all_words(length, both_strands), fit_model(counts, order)
    scores = score(families, counts, model)
    lesser = np.minimum(scores["over"], scores["under"])
    far = np.flatnonzero(lesser < -4)
    far = far[has_independent_draws(Families(families.words[far], length), order)]
    if most:
        far = far[np.argsort(-lesser[far], kind="stable")][:: 1 + far.size // most]
    floors = np.log(10) * (2 * lesser - 5)  # far below any term that matters
    exact = [
        exact_log10_tails(families.words[i], length, scores["count"][i], model, floors[i])
        for i in far
    ]
    return scores[far], np.reshape(exact, (-1, 2)).T, np.log10(0.05 / len(scores))
