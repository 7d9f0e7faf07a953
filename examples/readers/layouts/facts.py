"""Leaves out the facts that stand beside the periods, such as a price, if none may be a period."""

import calendar
import re
from difflib import get_close_matches

import pandas as pd

from readers.cells import as_counts, is_text
from readers.console import leave_out
from readers.headings import IDENTIFIER, TIME, TIME_WORDS, matching
from readers.layouts.sheet import GIVE_PERIODS
from readers.periods.runs import are_dates, refuse_time_stamps
from readers.periods.words import DIGITS, pattern, words
from readers.totals import ends_in_sum, may_name_total

FULL_MONTHS = [name.lower() for name in calendar.month_name[1:]]
MONTHS = FULL_MONTHS + [name[:3] for name in FULL_MONTHS]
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
    placed_as_periods = _placed_as_periods(cells.columns, periods, are_dated)
    for name in others:
        if _is_fact(cells, name, periods):
            continue
        may_be_period = name in placed_as_periods or _looks_like_period(name, are_dated)
        if may_be_period and not _is_their_total(cells, name, periods):
            raise ValueError(f"{name!r} may be a period too: {GIVE_PERIODS}")
    leave_out("Facts about the parts", others)
    refuse_time_stamps(periods)
    return cells[periods]


def _placed_as_periods(names: pd.Index, periods: pd.Index, are_dated: bool) -> list[str]:
    """The names from the first period to the last, and those beside them that may carry on."""
    places = names.get_indexer(periods)
    first, last = places.min(), places.max()
    placed = list(names[first : last + 1])
    for end, beside in (first, first - 1), (last, last + 1):
        if not 0 <= beside < names.size:
            continue
        # Next to periods that are only numbered, one may have any name.
        if not are_dated or _may_be_misspelt(names[beside], names[end]):
            placed.append(names[beside])
    return placed


def _may_be_misspelt(name: str, period: str) -> bool:
    """Whether a name may be a slip for a period's neighbour, as "Apirl-24" is beside "Mar-24"."""
    numbers = DIGITS.findall(name)
    numbers_of_period = DIGITS.findall(period)
    if len(numbers) != len(numbers_of_period):
        return False
    if numbers:
        return abs(int(numbers[-1]) - int(numbers_of_period[-1])) <= 1
    return bool(get_close_matches(name.lower(), MONTHS, cutoff=0.65))


def _is_fact(cells: pd.DataFrame, name: str, periods: pd.Index) -> bool:
    """Whether a column's name or its cells show that it is no period."""
    is_heading = bool(matching([name], IDENTIFIER, TIME)) and name.lower() != "t"  # t follows t-1
    is_index = name == "" and name == cells.columns[0]
    is_subtotal = _is_quarter(name) and not _is_quarter(periods[0])
    return is_heading or is_index or is_subtotal or names_a_fact(name) or is_text(cells[name])


def names_a_fact(name: str) -> bool:
    return bool(FACT.search(words(name)))


def _is_quarter(name: str) -> bool:
    return "q #" in pattern(name)


def _looks_like_period(name: str, are_dated: bool) -> bool:
    if SIGN_OF_TIME.search(words(name)) or OTHER_MONTH.search(words(name)):
        return True
    has_month = "@" in pattern(name)
    has_number = "#" in pattern(name)
    return has_month or (has_number and not are_dated)


def _is_their_total(cells: pd.DataFrame, name: str, periods: pd.Index) -> bool:
    """Whether a column is the last, is named as a total may be, and is the sum of the periods."""
    if name != cells.columns[-1] or not may_name_total(name):
        return False
    return ends_in_sum(as_counts(cells[[*periods, name]].T))
