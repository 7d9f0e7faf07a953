"""The layout with a row for each period, and a column for each part."""

import re

import pandas as pd

from readers.cells import is_row_numbers, is_text
from readers.console import leave_out
from readers.headings import IDENTIFIER, QUANTITY, TIME, all_match, matching
from readers.layouts.facts import without_facts
from readers.layouts.sheet import Sheet
from readers.periods.runs import are_dates, longest_run
from readers.tables import by_name, name_column

DATE_IN_DIGITS = re.compile(r"X?(19|20)\d{4}(\d\d)?", re.IGNORECASE)  # "202401" and "20240131"
SHORT_NUMBER = re.compile(r"([dwmtx]|[ck]w)?\W?\d+(\.\d+)?", re.IGNORECASE)  # "7" and "KW7"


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
    return len(numbers) == 1 or bool(matching(others, QUANTITY))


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
    return without_facts(by_part(sheet.table, naming), longest_run(sheet.table[naming]))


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
