"""Turns a table into cells of demand, with a row for each part and a column for each period."""

import re

import pandas as pd

from readers import tables
from readers.console import leave_out, listed
from readers.periods import TIME_WORDS, are_dates, longest_run, pattern, words
from readers.streams import check_size
from readers.tables import IDENTIFIER, by_name, is_row_numbers, is_text, matching, name_column

TIME = rf"({TIME_WORDS}|t|cycle)(.?(no|nr|number|id|index))?\.?"  # R's cycle is a place in a year
QUANTITY = "y|qty|quantity|demand|sales|sold|units|usage|count|value"
FACT = r"\b(lead|price|cost|value|stock|hand|reorder|moq|min|max|weight|class|code|id|no|nr)\b"
# A word for a time, a year, numbers alone, or a month in one of several languages.
TIMED = rf"\b({TIME_WORDS}|last|latest|current|now|today|previous|next|[my]td|(19|20)\d\d|q \d)\b"
TIMED += r"|^(\d+|jän|jan\w*|ene|gen|f[eé][bv]\w*|märz?|mr[zt]|maart|mars|a[bv]r|ma[gij]|mei|giu"
TIMED += r"|ju[nl]i|lug|jui[nl]|ago|août|august..?|set|okt\w*|ott|out|dez\w*|déc|dic|des)( \d+)*$"
# The forms of numbered names, each within the next: 202401, 7 or W7, and any.
NUMBERED = [r"X?(19|20)\d{4}(\d\d)?", r"([dwmtx]|[ck]w)?\W?\d+(\.\d+)?", ".*"]
GIVE_PERIODS = "give the oldest and the newest period with --periods FIRST LAST"
HEAD_IT = "For a long table, head three columns part, period and quantity"
ADD_UP = "single orders must be added up by day, week or month"


def cells_by_names(table: pd.DataFrame) -> tuple[pd.DataFrame, bool]:
    """The cells, if the names show the periods on just one axis, and whether the table is long."""
    parts, times = matching(table.columns, IDENTIFIER), matching(table.columns, TIME)
    is_dated = are_dates(across := longest_run(table.columns[int(is_text(table.iloc[:, 0])) :]))
    if table.shape[1] == 3 and not times:  # its dates can stand for a heading in another language
        times = [n for n in table.columns.drop(parts) if are_dates(longest_run(table[n][:20]))]
    if times and not is_dated:
        repeats = [not table[name].is_unique for name in parts or times]
        if (any(repeats) or across.empty) if parts else all(repeats):
            return _long(table, times), True
    if is_dated or (parts and across.size):
        cells = by_name(table, name_column(table.drop(columns=across)))
        if (parts and is_dated) or not are_dates(longest_run(cells.index[:20])):
            return _only_periods(cells, across), False
    elif not parts and (down := _periods_down(table, naming := name_column(table, TIME))).size:
        return _only_periods(_turned(table, naming), down), False
    raise ValueError(f"its names do not show which are the periods: {GIVE_PERIODS}. {HEAD_IT}")


def cells_between(table: pd.DataFrame, first: str, last: str) -> pd.DataFrame:
    """The cells from one named column to another, or from one row to another, as they stand."""
    naming = [name_column(table, TIME), *table.columns[:2], *matching(table.columns, TIME)]
    down = [name for name in naming if table[name].is_unique and {first, last} <= {*table[name]}]
    are_columns = first in table and last in table and not matching(down, "period")
    if are_columns and down and not matching(table.columns, IDENTIFIER):
        raise ValueError("--periods names rows and columns: head the first column part or period")
    if not (are_columns or down):
        raise ValueError(f"--periods must name two rows, or two of {listed(table)}. {HEAD_IT}")
    cells = table if are_columns else _turned(table, down[0])
    start, end = cells.columns.get_loc(first), cells.columns.get_loc(last)
    span = cells.columns[start : end + 1] if start <= end else cells.columns[end : start + 1][::-1]
    cells = by_name(table, name_column(table.drop(columns=span))) if are_columns else cells
    leave_out("Columns" if are_columns else "Rows", cells.columns.drop(span))
    return cells[span]


def _periods_down(table: pd.DataFrame, naming: str) -> pd.Index:
    """The periods among the rows' names, unless the table could be laid out in another way."""
    run, others = longest_run(table[naming]), table.columns.drop(naming)
    has_one_quantity = sum(not is_text(table[n]) for n in others) == 1 or matching(others, QUANTITY)
    may_be_long = (others.size > 1 and has_one_quantity) or not table[naming].is_unique
    follows_no_name = matching(others[:1], f"{TIME}|") or is_row_numbers(table.iloc[:, 0])
    may_be_wide = naming in table.columns[1:-1] and not follows_no_name
    # A heading such as `week` may be that of the columns, if they are numbered as the rows are.
    form = next(form for form in NUMBERED if len(matching(run, form)) == run.size)
    is_headed, is_dated = matching([naming], TIME), are_dates(run)
    has_rival = matching(longest_run(others), NUMBERED[0] if is_dated else form)
    is_shown = (is_headed and is_dated) or ((is_headed or is_dated) and not has_rival)
    return run if is_shown and not (may_be_long or may_be_wide) else run[:0]


def _only_periods(cells: pd.DataFrame, run: pd.Index) -> pd.DataFrame:
    """The cells of these periods. Any other column must be a fact about the part."""
    names, places, others = cells.columns, cells.columns.get_indexer(run), cells.columns.drop(run)
    # Next to periods that are only numbered, a period may have any name.
    reach, signs = (0, "@") if are_dates(run) else (1, "[@#]")
    among = names[max(places.min() - reach, 0) : places.max() + reach + 1]
    for name in others.drop(matching(others, f"{IDENTIFIER}|(?!t$){TIME}")):  # but t follows t-1
        is_subtotal = "q #" in pattern(name) and "q #" not in pattern(run[0])
        is_fact = re.search(FACT, words(name)) or is_subtotal or is_text(cells[name])
        is_timed = re.search(TIMED, words(name)) or re.search(signs, pattern(name))
        if is_fact or name == names[0] == "" or not (name in among or is_timed):
            continue
        if is_timed or name != names[-1] or name in tables.as_counts(cells[[*run, name]].T).index:
            raise ValueError(f"{name!r} may be a period too: {GIVE_PERIODS}")
    leave_out("Facts about the parts", others)
    _refuse_time_stamps(run)
    return cells[run]


def _refuse_time_stamps(names: pd.Index) -> None:
    """Raises an error if names are moments, as a log's are, and not on a grid of five minutes."""
    clocks = names.str.extract(r"(:\d\d(?::\d\d)?|(?<=^1\d{7})\d\d)", expand=False).dropna()
    if clocks.nunique() > 1 and not clocks.str.fullmatch(r":\d[05](:00)?").all():
        raise ValueError(f"its periods are time stamps, such as {names[0]!r}: {ADD_UP}")


def _turned(table: pd.DataFrame, naming: str) -> pd.DataFrame:
    """From a row for each period, named in this column."""
    print("The periods run down the rows, and the parts across the columns.")
    facts = {*matching(table, f"{TIME}|{IDENTIFIER}|"), *(n for n in table if is_text(table[n]))}
    facts |= {naming, table.columns[0]} if is_row_numbers(table.iloc[:, 0]) else {naming}
    leave_out("Columns", [name for name in table if name in facts and name != naming])
    if len(facts) == table.shape[1]:
        raise ValueError("it has no column of quantities")
    return by_name(table, naming).drop(columns=facts - {naming}).T


def _long(table: pd.DataFrame, times: list[str]) -> pd.DataFrame:
    """From a row for each part and period. A pair that has no row is a blank."""
    period = (matching(times, "period") or [max(times, key=lambda n: table[n].nunique())])[0]
    if period.lower() != "period" and len(table.drop_duplicates(times)) > table[period].nunique():
        raise ValueError(f"its periods are split over {listed(times)}: join them in one")
    rest = table.columns.drop([*times, ""], errors="ignore")
    parts = matching(rest, "part") or matching(rest, IDENTIFIER)
    numbers = [name for name in rest if name not in parts and not is_text(table[name])]
    quantities = matching(rest, "quantity") or matching(numbers, QUANTITY) or numbers
    parts = parts or [name for name in rest if name not in quantities]
    if len(parts) != 1 or len(quantities) != 1 or (rest.size > 2 and table[parts[0]].is_unique):
        raise ValueError(f"which column has the parts? {HEAD_IT}. For another, {GIVE_PERIODS}")
    part, quantity = parts[0], quantities[0]
    print(f"It is a long table of part {part!r}, period {period!r}, quantity {quantity!r}.")
    leave_out("Columns", table.columns.drop([part, period, quantity]))
    if "" in (table[part].iloc[-1], table[period].iloc[-1]):  # as in a row for the total
        table = table.iloc[: len(tables.as_counts(table.set_index(part)[[quantity]]))]
    if (table[[part, period]] == "").any(axis=None):
        raise ValueError("a row has no part or no period: fill it in, or remove the row")
    # The part with the most rows shows best whether weeks with no year run on into the next.
    fullest_first = (-table.groupby(part)[part].transform("size")).argsort(kind="stable")
    rows, columns = table[part].unique(), pd.Index(table[period].iloc[fullest_first].unique())
    _refuse_time_stamps(columns)
    check_size(cells=rows.size * columns.size)
    for name, when in table.loc[table.duplicated([part, period]), [part, period]].to_numpy():
        raise ValueError(f"{name!r} has two rows for {when!r}: if it is just one part, {ADD_UP}")
    return table.pivot(index=part, columns=period, values=quantity).loc[rows, columns].fillna("")
