"""One reading of the periods' names: their order, and the periods that lie between them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

NUMBER_THEM = "number the periods, as in 'period 7'"
CORRECT_IT = f"correct it, or {NUMBER_THEM}"


@dataclass(frozen=True)
class Timeline:
    """The periods' names from the oldest, and their places from 0 among all periods.

    Where the names do not show which periods are skipped, `doubt` has the cause and the cure, and
    the places skip none.
    """

    names: tuple[str, ...]
    places: tuple[int, ...]
    doubt: str = ""

    @property
    def skipped(self) -> int:
        return self.places[-1] + 1 - len(self.places)

    @property
    def may_skip(self) -> bool:
        return bool(self.skipped or self.doubt)


def as_they_stand(names: pd.Index, doubt: str = "") -> Timeline:
    """Periods that are in order, one after another."""
    return Timeline(tuple(names), tuple(range(names.size)), doubt)


def from_times(times: pd.Series, usual_steps: tuple[int, ...] = (), doubt: str = "") -> Timeline:
    """From a whole number for each name, which counts a unit such as months.

    A period is as long as the greatest step that divides all the gaps, if that is clear.
    `usual_steps` are the lengths that are customary in this unit, as 3 is in months. `doubt` is
    the caller's own, which counts only if the times are uneven.
    """
    times = times.astype("int64").sort_values()
    same = times.index[times.duplicated(keep=False)]
    if not same.empty:
        raise ValueError(f"{same[0]!r} and {same[1]!r} are the same period: add them up")
    gaps = np.diff(times)
    if gaps.size == 1 and gaps[0] not in (1, *usual_steps):  # any two times are evenly spaced
        return as_they_stand(times.index, _only_two(*times.index))
    if np.unique(gaps).size <= 1:
        return as_they_stand(times.index)

    step = int(np.gcd.reduce(gaps))
    doubt = (
        _far_period(times)
        or _stray_period(times, usual_steps)
        or _step_by_chance(step, gaps.size, usual_steps)
        or doubt
    )
    if doubt:
        return as_they_stand(times.index, doubt)
    places = (times - times.min()) // step
    return Timeline(tuple(times.index), tuple(places))


def _only_two(first: str, second: str) -> str:
    return (
        f"if any lie between {first!r} and {second!r}, add them, with 0. If none do, {NUMBER_THEM}"
    )


def _far_period(times: pd.Series) -> str:
    """A doubt if one gap dwarfs the others, as after a mistyped year."""
    gaps = np.diff(times)
    longest = int(gaps.argmax())
    others = np.delete(gaps, longest)
    sets_one_apart = longest in (0, gaps.size - 1)
    is_most_of_the_time = gaps[longest] > others.sum()
    if gaps[longest] > 10 * others.max() and (sets_one_apart or is_most_of_the_time):
        before, after = times.index[longest : longest + 2]
        return (
            f"{before!r} and {after!r} are far apart. If one is mistyped, correct it. If not, add"
            " a period halfway between them, with 0"
        )
    return ""


def _stray_period(times: pd.Series, usual_steps: tuple[int, ...]) -> str:
    """A doubt if all times but one keep to a usual step, as quarters do with one month to date."""
    for step in usual_steps:
        phases = times % step
        strays = times.index[phases != phases.mode()[0]]
        chance = times.size * step ** (2.0 - times.size)
        if strays.size == 1 and chance < 0.1:
            return out_of_step(strays[0])
    return ""


def out_of_step(name: str) -> str:
    return f"{name!r} is out of step with the others: {CORRECT_IT}"


def _step_by_chance(step: int, gaps: int, usual_steps: tuple[int, ...]) -> str:
    """A doubt if so few gaps may share a step by luck, as those of January, March and July do."""
    chance = step ** -float(gaps)
    allowed = 0.1 if step in usual_steps else 0.001
    if step > 1 and chance > allowed:
        return "it has too few to show how long one is: add those that it skips, with 0"
    return ""
