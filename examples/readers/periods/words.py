"""Takes a name apart, so that its case and punctuation do not matter."""

import re

# "sep", "sept" and "september". The first group is the three letters.
MONTH = re.compile(
    r"\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(r?uary|ch|il|e|y|t|ust|t?[eo]m?ber)?\b"
)
X_FROM_R = re.compile(r"^x(?=\d)")  # in "x2001.11"
MIDNIGHT = re.compile(r"[ t](00?:00|12:00:00 am).*")  # in "2002-01-01t00:00:00z"
WORD_OR_NUMBER = re.compile(r"[^\W\d_]+|\d+")  # "d" and "12" in "d_12"
DIGITS = re.compile(r"\d+")  # "12"


def words(name: str) -> str:
    """A name's words and numbers, with one space between each two: "aug 24" for "August-24"."""
    name = name.lower()
    name = X_FROM_R.sub("", name)
    name = MIDNIGHT.sub("", name)
    spaced = " ".join(WORD_OR_NUMBER.findall(name))
    return MONTH.sub(r"\1", spaced)


def pattern(name: str) -> str:
    """A name's words, with # for each number and @ for a month: "sales @ #" for "Sales May 24"."""
    without_numbers = DIGITS.sub("#", words(name))
    return MONTH.sub("@", without_numbers)
