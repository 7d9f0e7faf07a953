"""The layout with a row for each period, and a column for each part."""

import re

import pandas as pd

from readers.cells import is_row_numbers, is_text
from readers.console import leave_out
from readers.headings import IDENTIFIER, QUANTITY, TIME, all_match, matching
from readers.layouts.facts import names_a_fact, without_facts
from readers.layouts.sheet import Sheet
from readers.periods.runs import are_dates, longest_run
from readers.periods.words import pattern
from readers.tables import by_name, name_column

DATE_IN_DIGITS = re.compile(r"X?(19|20)\d{4}(\d\d)?", re.IGNORECASE)  # "202401" and "20240131"
SHORT_NUMBER = re.compile(r"([dwmtx]|[ck]w)?\W?\d+(\.\d+)?", re.IGNORECASE)  # "7" and "KW7"
SPELT_LIKE_A_PART = re.compile("y|units|count|value", re.IGNORECASE)  # "Y", beside "X" and "Z"
DESCRIPTION = re.compile("name|description", re.IGNORECASE)  # "Name"
SMALL_COUNT = re.compile(r"\d\d?")  # "12"


def fits(sheet: Sheet) -> bool:
    """Whether periods name the rows, and the table could be laid out in no other way."""
    if sheet.has_dates_across or sheet.part_columns or sheet.repeats_times():
        return False
    table = sheet.table
    naming = name_column(table, TIME)
    if _may_be_long(table, naming) or _may_be_a_fact(table, naming):
        return False
    return _has_periods(table, naming)


def _may_be_long(table: pd.DataFrame, naming: str) -> bool:
    """Whether the periods repeat, or one of several other columns may have all the quantities."""
    if not table[naming].is_unique:
        return True
    others = table.columns.drop(naming)
    if others.size < 2:
        return False
    numbers = [name for name in others if not is_text(table[name])]
    if len(numbers) == 1:
        return True
    quantities = matching(others, QUANTITY)
    if not quantities:
        return False
    # Forecasting tools head the times ds and the quantities y.
    if naming.lower() == "ds" or not all_match(quantities, SPELT_LIKE_A_PART):
        return True
    return any(_may_describe_a_part(table[name]) for name in others.drop(quantities))


def _may_describe_a_part(column: pd.Series) -> bool:
    """Whether a column may hold the names, the numbers or the prices of a long table's parts."""
    if is_text(column) or names_a_fact(column.name):
        return True
    is_one_number = column.nunique() == 1 and column.iloc[0] != "0"
    lengths = column.str.len()
    are_codes = lengths.nunique() == 1 and lengths.iloc[0] > 1 and column.str.isdigit().all()
    return bool(is_one_number or are_codes)


def _may_be_a_fact(table: pd.DataFrame, naming: str) -> bool:
    """Whether the column is in the middle, after one that may name parts. So it may date them."""
    if naming not in table.columns[1:-1]:
        return False
    first = table.columns[0]
    return not (first == "" or TIME.fullmatch(first) or is_row_numbers(table[first]))


def _has_periods(table: pd.DataFrame, naming: str) -> bool:
    """Whether a column's dates or its heading show periods, and the row of names is no rival."""
    run = longest_run(table[naming])
    if run.empty:
        return False
    run_across = longest_run(table.columns.drop(naming))
    is_headed = bool(TIME.fullmatch(naming))
    if are_dates(run):
        return is_headed or not matching(run_across, DATE_IN_DIGITS)
    return is_headed and not _are_numbered_alike(run, run_across)


def _are_numbered_alike(run: pd.Index, run_across: pd.Index) -> bool:
    """Whether a heading such as `week` may as well be that of the columns as of the rows."""
    if all_match(run, DATE_IN_DIGITS):
        return bool(matching(run_across, DATE_IN_DIGITS))
    if all_match(run, SHORT_NUMBER):
        return bool(matching(run_across, SHORT_NUMBER))
    return not run_across.empty


def read(sheet: Sheet) -> pd.DataFrame:
    naming = name_column(sheet.table, TIME)
    periods = longest_run(sheet.table[naming])
    cells = without_facts(by_part(sheet.table, naming), periods)
    check_names_of_parts(sheet.table, naming, periods)
    return cells


def check_names_of_parts(table: pd.DataFrame, naming: str, periods: pd.Index) -> None:
    """Raises an error if the first row may have the parts' names, under a title of equal width."""
    first_row = table.iloc[0]
    label = first_row[naming]
    cells = first_row.drop(naming)
    is_period = label in periods or pattern(label) == pattern(periods[0])
    is_fact = names_a_fact(label) or DESCRIPTION.fullmatch(label)
    if TIME.fullmatch(naming) or is_period or is_fact or not (all(cells) and cells.is_unique):
        return
    has_heading = TIME.fullmatch(label)
    has_names_under_a_title = naming != "" and not matching(cells, SMALL_COUNT)
    if has_heading or has_names_under_a_title:
        raise ValueError(
            f"the row {label!r} may have the parts' names. If the row above it is a title, remove"
            " that. If not, head the periods' column period"
        )


def by_part(table: pd.DataFrame, naming: str) -> pd.DataFrame:
    """The parts' columns as rows, from a table whose own rows are named in this column."""
    print("The periods run down the rows, and the parts across the columns.")
    others = table.columns.drop(naming)
    facts = [name for name in others if not _is_part(table, name)]
    leave_out("Columns", facts)
    if len(facts) == others.size:
        raise ValueError("it has no column of quantities")
    return by_name(table, naming).drop(columns=facts).T


def _is_part(table: pd.DataFrame, name: str) -> bool:
    if name == "" or matching([name], TIME, IDENTIFIER) or is_text(table[name]):
        return False
    return not (name == table.columns[0] and is_row_numbers(table[name]))
