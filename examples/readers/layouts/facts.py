"""Leaves out the facts that stand beside the periods, such as a price, if none may be a period."""

import re

import pandas as pd

from readers.cells import as_counts, is_text
from readers.console import leave_out
from readers.headings import IDENTIFIER, TIME, TIME_WORDS, matching
from readers.layouts.sheet import GIVE_PERIODS
from readers.periods.runs import are_dates, refuse_time_stamps
from readers.periods.words import pattern, words
from readers.totals import without_sum

# These are sought in a name's words.
# "lead time" and "price 2024"
FACT = re.compile(
    r"\b(lead|price|cost|value|stock|hand|reorder|moq|min|max|weight|class|code|id|no|nr)\b"
)
# "last week", "2024 ytd" and "q 1"
SIGN_OF_TIME = re.compile(
    rf"\b({TIME_WORDS}|last|latest|current|now|today|previous|next|mtd|ytd|(19|20)\d\d|q \d)\b"
)
# "dez 23" and "7 24": a month that English does not have, or numbers alone
OTHER_MONTH = re.compile(
    r"^(\d+|jän|jan\w*|ene|gen|f[eé][bv]\w*|märz?|mr[zt]|maart|mars|a[bv]r|ma[gij]|mei|giu"
    r"|ju[nl]i|lug|jui[nl]|ago|août|august..?|set|okt\w*|ott|out|dez\w*|déc|dic|des)( \d+)*$"
)


def without_facts(cells: pd.DataFrame, periods: pd.Index) -> pd.DataFrame:
    """The cells of these periods. Raises an error if another column may be a period too."""
    others = cells.columns.drop(periods)
    are_dated = are_dates(periods)
    among_periods = _among(cells.columns, periods, are_dated)
    for name in others:
        if _is_fact(cells, name, periods):
            continue
        if _looks_like_period(name, are_dated):
            raise ValueError(f"{name!r} may be a period too: {GIVE_PERIODS}")
        if name in among_periods and not _is_their_total(cells, name, periods):
            raise ValueError(f"{name!r} may be a period too: {GIVE_PERIODS}")
    leave_out("Facts about the parts", others)
    refuse_time_stamps(periods)
    return cells[periods]


def _among(names: pd.Index, periods: pd.Index, are_dated: bool) -> pd.Index:
    """The names from the first period to the last, and the two beside them if they are no dates."""
    places = names.get_indexer(periods)
    reach = 0 if are_dated else 1  # next to periods that are only numbered, one may have any name
    start = max(places.min() - reach, 0)
    return names[start : places.max() + reach + 1]


def _is_fact(cells: pd.DataFrame, name: str, periods: pd.Index) -> bool:
    """Whether a column's name or its cells show that it is no period."""
    is_heading = bool(matching([name], IDENTIFIER, TIME)) and name.lower() != "t"  # t follows t-1
    is_index = name == "" and name == cells.columns[0]
    is_subtotal = _is_quarter(name) and not _is_quarter(periods[0])
    has_word_for_fact = bool(FACT.search(words(name)))
    return is_heading or is_index or is_subtotal or has_word_for_fact or is_text(cells[name])


def _is_quarter(name: str) -> bool:
    return "q #" in pattern(name)


def _looks_like_period(name: str, are_dated: bool) -> bool:
    if SIGN_OF_TIME.search(words(name)) or OTHER_MONTH.search(words(name)):
        return True
    has_month = "@" in pattern(name)
    has_number = "#" in pattern(name)
    return has_month or (has_number and not are_dated)


def _is_their_total(cells: pd.DataFrame, name: str, periods: pd.Index) -> bool:
    """Whether a column is the last, and is the sum of the periods."""
    if name != cells.columns[-1]:
        return False
    counts = as_counts(cells[[*periods, name]].T)
    return name not in without_sum(counts).index
