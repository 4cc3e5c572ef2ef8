"""When in a month a series pays, and in how many pieces."""

from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from riskcore.arrays import Days, Floats, Integers
from riskcore.conversion._accounting import fixing_days

EVEN_MONTHS = 1  # even payments weigh as much as this many months of the series' own history
DECK = 256


@dataclass(frozen=True, eq=False)
class Timing:
    """Past months' patterns of payment, of which a simulated month repeats one. Pattern 0 is even payments."""

    patterns: Integers = field(default_factory=lambda: np.zeros(0, int))  # of each posting
    places: Floats = field(default_factory=lambda: np.zeros(0))  # the share of its month's weekdays gone by
    shares: Floats = field(default_factory=lambda: np.zeros(0))  # of its month's amount
    deck: Integers = field(default_factory=lambda: np.zeros(DECK, int))  # patterns, as often as each is drawn
    lag: int = 0  # weekdays by which an invoice's rate is older than its posting
    lead: int | None = None  # if all of a month takes one rate: the weekdays by which it is fixed before the month

    @property
    def known(self) -> bool:
        return bool(len(self.patterns)) or self.lead is not None

    def days(self, month: np.datetime64) -> Days:
        """Those whose rates the month's payments take: for a weekend that opens it, then for each weekday."""
        return _rate_days(month, self.lag) if self.lead is None else fixing_days(np.array([month]), self.lead)

    def weights(self, count: int) -> Floats:
        """For a month of `count` such days: days × patterns, each column adding up to one."""
        if self.lead is not None:
            return np.ones((1, 1))
        weights = np.zeros((count, self.patterns.max(initial=0) + 1))
        weights[1:, 0] = 1 / (count - 1)
        np.add.at(weights, (np.rint(self.places * (count - 1)).astype(int), self.patterns), self.shares)
        return weights


@lru_cache(maxsize=1024)  # every series asks for the same months
def _rate_days(month: np.datetime64, lag: int) -> Days:
    first = month.astype("datetime64[D]")
    count = np.busday_count(first, (month + 1).astype("datetime64[D]"))
    days = np.busday_offset(first, np.arange(-1, count) - lag, "forward")
    days.flags.writeable = False
    return days


def learn_timing(months: np.ndarray, days: Days, amounts: Floats, lag: int) -> Timing:
    """From a series' dated postings."""
    if not len(days):
        return Timing()
    firsts, nexts = months.astype("datetime64[D]"), (months + 1).astype("datetime64[D]")
    places = np.busday_count(firsts, days + 1) / np.busday_count(firsts, nexts)
    patterns = np.unique(months, return_inverse=True)[1] + 1
    sizes = np.bincount(patterns, amounts)
    chances = np.append(EVEN_MONTHS, np.ones(len(sizes) - 1))
    deck = (chances.cumsum() / chances.sum()).searchsorted((np.arange(DECK) + 0.5) / DECK)
    return Timing(patterns, places.clip(0, 1), amounts / sizes[patterns], deck, lag)
