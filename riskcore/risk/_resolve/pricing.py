"""The days whose rates a month's amount takes, as weights, and the bank's margin on top of them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from riskcore.arrays import Days, Floats, Integers
from riskcore.conversion import Margin, Timing


@dataclass(frozen=True, eq=False)
class Pricing:
    """A month in which nothing is paid has no entry. The first of the horizon is 0."""

    days: Mapping[int, Days] = field(default_factory=dict)
    weights: Mapping[int, Floats] = field(default_factory=dict)  # by day, or days × patterns where there is a deck
    margin: float = 0.0  # a share of the rate: negative for receipts, which a margin lowers
    deck: Integers | None = None  # past months' patterns, as often as each is drawn
    deviations: Floats | None = None  # of past months' margins, of which each path and month repeats one
    position: int = 0  # among the department's series, which gives it draws of its own

    def expected(self) -> "Pricing":
        """The same payments with their average timing and margin."""
        if self.deck is None:
            return self
        chances = np.bincount(self.deck, minlength=self.weights[0].shape[1]) / len(self.deck)
        weights = {month: each @ chances for month, each in self.weights.items()}
        return replace(self, weights=weights, deck=None, deviations=None)


def on_days(months: Integers, days: Days, shares: Floats, margin: float = 0.0) -> Pricing:
    """Each payment has a known day, and a share of its month's amount."""
    rows = {month: months == month for month in set(months.tolist())}
    return Pricing(
        {month: days[own] for month, own in rows.items()}, {month: shares[own] for month, own in rows.items()}, margin
    )


def at_month_ends(ends: Days) -> Pricing:
    return on_days(np.arange(len(ends)), ends, np.ones(len(ends)))


def as_in_the_past(timing: Timing, margin: Margin, months: np.ndarray, position: int) -> Pricing:
    """Each path and month repeats one of the series' past patterns of payment, and a past month's margin."""
    days, weights = dict(enumerate(map(timing.days, months))), cache(timing.weights)
    deviations = margin.deviations if margin.deviations.any() else None
    by_month = {month: weights(len(each)) for month, each in days.items()}
    return Pricing(days, by_month, margin.level, timing.deck.astype(np.uint32), deviations, position)
