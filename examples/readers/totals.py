"""Leaves out the totals that a spreadsheet adds to a table."""

import re

import numpy as np
import pandas as pd

from readers.console import leave_out
from readers.headings import IDENTIFIER, TOTAL, matching
from readers.tables import name_column

# As in "Gesamtergebnis" and "Total général". Since parts can have such names too, they mark a
# total only in a row that is also the sum of the others.
WORD_FOR_TOTAL = re.compile(
    r"\b(total(s|e|es|i|t)?|sum(s|me|men|ma)?|overall"
    r"|(ins)?gesamt\w*|\w+summe|ergebnis|somme|ensemble|suma|somm?a|som|\w*totaal"
    r"|i ?alt|totalsumma|yhteensä|razem|ogółem|łącznie|celkem|součet|spolu|ukupno"
    r"|összesen|végösszeg|toplam|σύνολο|итого?|всего|сумма|разом|всього|jumlah|tổng)\b"
    r"|合計|総計|總計|合计|总计|総和|总和|합계|총계|รวม|مجموع|إجمالي",
    re.IGNORECASE,
)


def without_total_rows(table: pd.DataFrame, *headings: re.Pattern[str]) -> pd.DataFrame:
    """The table without the rows that are called totals, in any column that could name them.

    Those are the first, those of IDs, and any with these headings.
    """
    columns = [table.columns[0], name_column(table), *matching(table, IDENTIFIER, *headings)]
    for column in dict.fromkeys(columns):
        totals = matching(table[column].unique(), TOTAL)
        if totals:
            leave_out("Totals", totals)
            table = table[~table[column].isin(totals)]
    if table.empty:
        raise ValueError("it has only rows of totals")
    return table


def without_total_columns(table: pd.DataFrame) -> pd.DataFrame:
    """The table without the columns that are called totals."""
    totals = matching(table.columns[1:], TOTAL)
    leave_out("Totals", totals)
    return table.drop(columns=totals)


def without_sum(counts: pd.DataFrame) -> pd.DataFrame:
    """The counts without a last row that is their total. Raises an error if that is unclear."""
    name = counts.index[-1]
    if not ends_in_sum(counts):
        if name == "":
            raise ValueError("the last row has no name: name it or remove it")
        return counts
    if not may_name_total(name):
        raise ValueError(
            f"{name!r} is the sum of those before it. If it is a total, name it Total. If it is"
            " not, move it ahead of one of them"
        )
    print(f"{name!r} is the sum of the others, and is left out as a total.")
    return counts.iloc[:-1]


def may_name_total(name: str) -> bool:
    return name == "" or bool(WORD_FOR_TOTAL.search(name.replace("_", " ")))


def ends_in_sum(counts: pd.DataFrame) -> bool:
    """Whether the last row is the sum of the others, of which two or more are not all 0."""
    others = counts.iloc[:-1]
    last = counts.iloc[-1].fillna(0)
    return bool(np.allclose(others.sum(), last) and others.any(axis=1).sum() >= 2)
