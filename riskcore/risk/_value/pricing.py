"""The rate at which a month's amount is booked: the market's on the days it is paid, and the margin on top."""

from dataclasses import dataclass
from functools import cache, lru_cache
from threading import Lock
from weakref import WeakKeyDictionary

import numpy as np
from numba import njit

from riskcore.arrays import Days, Floats, Integers
from riskcore.conversion import Margin, Timing
from riskcore.rates.sources import Source

TIMING_STREAM, MARGIN_STREAM = 4, 5
LASTING_SHARE = 0.2  # of a deviation's variance: the error of the level itself, which every month repeats
SHARED_BYTES = 48_000_000

_shared: WeakKeyDictionary[Source, dict[bytes, Floats]] = WeakKeyDictionary()  # recent sources' rates, by days
_sharing = Lock()


@dataclass(frozen=True, eq=False)
class Schedule:
    """Payments on known days."""

    months: Integers  # that each counts in
    days: Days
    shares: Floats  # of its month's amount
    margin: float = 0.0  # negative for receipts, which a margin lowers

    def price(self, rates: Source) -> Floats:
        """Months × paths; zero in a month without a payment."""
        price = np.zeros((rates.months, rates.paths))
        for month in np.unique(self.months):
            own = self.months == month
            np.dot(self.shares[own] * (1 + self.margin), rates.on(self.days[own]).astype(float), out=price[month])
        return price

    def expected(self) -> "Schedule":
        return self


@dataclass(frozen=True, eq=False)
class Habit:
    """Payments as a series has made them. Each path and month repeats a past pattern and a past deviation."""

    timing: Timing
    deviations: Floats
    margin: float
    months: np.ndarray  # of the horizon
    paths: int
    seed: int
    position: int  # among the series

    def price(self, rates: Source) -> Floats:
        price = np.empty((len(self.months), self.paths))
        generator = np.random.default_rng([self.seed, TIMING_STREAM, self.position])
        weights = cache(lambda count: self.timing.weights(count).T.astype(np.float32, order="C"))
        deck = self.timing.deck.astype(np.uint32)  # unsigned, which spares the kernel a test for each day
        for month, period in enumerate(self.months):
            days = self.timing.days(period)
            drawn, market = generator.integers(len(deck), size=self.paths), _market(rates, days)
            if market.shape[1] == 1:  # then a pattern has one price on every path
                price[month] = _paid_at(market.repeat(len(deck), axis=1), weights(len(days)), deck).take(drawn)
            else:
                price[month] = _paid_at(np.ascontiguousarray(market), weights(len(days)), deck.take(drawn))
        if self.deviations.any():
            drawn = _past_months(self.seed, len(self.deviations), len(self.months), self.paths)
            passing, lasting = (share**0.5 * self.deviations for share in (1 - LASTING_SHARE, LASTING_SHARE))
            _add_margin(price, 1 + self.margin, passing, lasting, drawn)
        else:
            price *= 1 + self.margin
        return price

    def expected(self) -> Schedule:
        days = [self.timing.days(period) for period in self.months]
        usual = cache(lambda count: self.timing.weights(count)[:, self.timing.deck].mean(axis=1))
        months = np.repeat(np.arange(len(days)), [len(each) for each in days])
        return Schedule(months, np.concatenate(days), np.concatenate([usual(len(each)) for each in days]), self.margin)


@lru_cache(maxsize=1)
def _past_months(seed: int, count: int, months: int, paths: int) -> np.ndarray:
    """One for the lasting part, then one for each month. Every series repeats the same, since one bank converts all."""
    drawn = np.random.default_rng([seed, MARGIN_STREAM]).integers(count, size=(months + 1, paths))
    return drawn.astype(np.min_scalar_type(count))


@njit(cache=True, nogil=True)
def _add_margin(price: Floats, factor: float, passing: Floats, lasting: Floats, drawn: np.ndarray) -> None:
    for month in range(price.shape[0]):
        for path in range(price.shape[1]):
            price[month, path] *= factor + (passing[drawn[month + 1, path]] + lasting[drawn[0, path]])


def _market(rates: Source, days: Days) -> Floats:
    """As `rates.on`. Most series of a currency ask for the same days."""
    with _sharing:
        known = _shared.setdefault(rates, {})
        if (found := known.get(days.tobytes())) is None:
            found = rates.on(days)
            if found.nbytes + sum(each.nbytes for own in _shared.values() for each in own.values()) > SHARED_BYTES:
                _shared.clear()
                _shared[rates] = known
            if (len(known) + 1) * found.nbytes <= SHARED_BYTES:
                known[days.tobytes()] = found
    return found


@njit(cache=True, nogil=True)
def _paid_at(market: Floats, weights: Floats, patterns: np.ndarray) -> Floats:
    """Each path's rates (days × paths), averaged with the weights (patterns × days) of the pattern that it repeats."""
    price = np.empty(len(patterns), market.dtype)
    for path, pattern in enumerate(patterns):
        total = market.dtype.type(0)
        for day in range(len(market)):
            total += weights[pattern, day] * market[day, path]
        price[path] = total
    return price


def habit(timing: Timing, margin: Margin, first: object, months: int, paths: int, seed: int, position: int) -> Habit:
    horizon = np.datetime64(str(first), "M") + np.arange(months)
    return Habit(timing, margin.deviations, margin.level, horizon, paths, seed, position)


def merged(parts: list[tuple[Floats, Schedule]]) -> tuple[Floats, Schedule]:
    """Monthly amounts of one sign, each with its schedule, as one. The margins go into the shares."""
    total = np.sum([amounts for amounts, _ in parts], axis=0)
    months, days = (np.concatenate([getattr(each, name) for _, each in parts]) for name in ("months", "days"))
    costs = np.concatenate([amounts[each.months] * each.shares * (1 + each.margin) for amounts, each in parts])
    (months, numbers), which = np.unique([months, days.astype(int)], axis=1, return_inverse=True)
    shares = np.bincount(which, costs) / np.where(total[months] != 0, total[months], 1)
    return total, Schedule(months, numbers.astype("datetime64[D]"), shares)
