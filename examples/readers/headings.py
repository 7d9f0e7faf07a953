"""The words that say what a column or a row holds. Each must match a whole name, in any case."""

import re
from collections.abc import Iterable

TIME_WORDS = "date|ds|day|week|wk|month|quarter|year|period|time|timestamp"

# "part", "unique_id", "Item Ref no" and "Geneid", but not "Item price"
IDENTIFIER = re.compile(
    r"((unique|spare).?)?"
    r"(part|item|sku|product|material|article|gene|id)"
    r"(.?(ref|id|no|nr|number|code|name))*\.?",
    re.IGNORECASE,
)
# "week", "Period no." and R's "cycle", which is a place in a year
TIME = re.compile(rf"({TIME_WORDS}|t|cycle)(.?(no|nr|number|id|index))?\.?", re.IGNORECASE)
# "Qty"
QUANTITY = re.compile("y|qty|quantity|demand|sales|sold|units|usage|count|value", re.IGNORECASE)
TOTAL = re.compile(
    r"(.* )?(sub-?)?totals?([ _]?\d+)?:?"  # "Grand Total", "Subtotal" and "Total 2024"
    r"|total \(.*\)"  # "Total (units)"
    r"|(sum|all|average|avg|mean|median):?",
    re.IGNORECASE,
)


def matching(names: Iterable[str], *patterns: re.Pattern[str]) -> list[str]:
    """The names that match any of the patterns."""
    return [name for name in names if any(pattern.fullmatch(name) for pattern in patterns)]


def spelt(names: Iterable[str], word: str) -> list[str]:
    """The names that are this word, in any case."""
    return [name for name in names if name.lower() == word]


def all_match(names: Iterable[str], *patterns: re.Pattern[str]) -> bool:
    """Whether each name matches one of the patterns."""
    return all(matching([name], *patterns) for name in names)
