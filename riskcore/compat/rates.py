"""The rate sources of 1.1.0, one class for each kind, and their translation to and from `RatePaths`."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from riskcore.arrays import Days, Floats, Integers, check_size, days_of
from riskcore.contracts import Contract
from riskcore.rates import RateModel
from riskcore.rates._paths import LONG_AGO, Factors, RatePaths, monthly_paths, walked
from riskcore.rates.curves import Curve
from riskcore.rates.draws import Draws
from riskcore.rates.kernel import Walk
from riskcore.rates.sources import rates_on
from riskcore.risk._resolve.centre import monthly_growth
from riskcore.risk._resolve.rates import DAYS_BEYOND
from riskcore.risk.inputs import Settings

STRETCH, KEPT_BYTES = 32, 96_000_000  # of a cache that is gone


def daily_multiples(walk: Walk, draws: Draws) -> list[Callable[[Integers], Floats]]:
    return [*walked(walk, draws)]


@dataclass(frozen=True, eq=False)
class Source(ABC):
    first: np.datetime64  # the first month of the horizon
    months: int
    paths: int

    @abstractmethod
    def on(self, days: Days) -> Floats:
        """Days × paths. A day when the market is closed has the last rate before it."""

    @cached_property
    def monthly(self) -> Floats:
        """Months × paths: the rate that stands for each month."""
        return self.on(self.month_end(np.arange(self.months)))

    def month_end(self, months: Integers) -> Days:
        return (self.first + months + 1).astype("datetime64[D]") - 1

    def years(self, days: Days) -> Floats:
        """The time of each day, from any fixed start."""
        return days.astype(float) / 365

    def scaled(self, factor: float) -> "Source":
        return Shocked(self.first, self.months, self.paths, self, lambda days: np.full(len(days), factor))

    def in_place_of(self, other: "Source") -> "Source":
        """The same moves, as if they had begun when the other's did."""
        return replace(self, first=other.first)


@dataclass(frozen=True, eq=False)
class Monthly(Source):
    """One rate for all the days of a month: its last, or its average."""

    values: Floats

    @classmethod
    def of(cls, values: Floats, first: object = "1970-01") -> "Monthly":
        return cls(np.datetime64(str(first), "M"), len(values), values.shape[1], values)

    def on(self, days: Days) -> Floats:
        return self.values[(days.astype("datetime64[M]") - self.first).astype(int).clip(0, self.months - 1)]

    @cached_property
    def monthly(self) -> Floats:
        return self.values

    def years(self, days: Days) -> Floats:
        return days.astype("datetime64[M]").astype(float) / 12

    def scaled(self, factor: float) -> "Monthly":
        return replace(self, values=self.values * factor)


@dataclass(frozen=True, eq=False)
class Actual(Source):
    """What the market did, as one path. NaN on a day that the history does not reach."""

    history: pd.Series

    @classmethod
    def of(cls, history: pd.Series, horizon: pd.PeriodIndex) -> "Actual":
        return cls(np.datetime64(str(horizon[0]), "M"), len(horizon), 1, history.dropna())

    def on(self, days: Days) -> Floats:
        return rates_on(self.history, days)[:, None]


@dataclass(frozen=True, eq=False)
class Daily(Source):
    """Paths with a step for each trading day after the history ends. They are drawn when asked for, and not kept."""

    history: pd.Series
    days: Days  # of the steps
    multiples: Callable[[Integers], Floats]  # steps × paths, of the last rate

    def on(self, days: Days) -> Floats:
        steps = self.days.searchsorted(days, "right") - 1
        rates = self.multiples(steps.clip(0))
        rates *= rates.dtype.type(self.history.iloc[-1])
        if (past := steps < 0).any():
            rates[past] = rates_on(self.history, days[past], stalest=None)[:, None]
        return rates

    def in_place_of(self, other: Source) -> "Daily":
        assert isinstance(other, Daily)
        history = other.history * (self.history.iloc[-1] / other.history.iloc[-1])
        return replace(self, first=other.first, history=history, days=other.days)

    def begun_in(self, first: np.datetime64) -> "Daily":
        """The same known days and the same moves after them, in a horizon that starts in another month."""
        shift = first.astype("datetime64[D]") - self.first.astype("datetime64[D]")
        history = self.history.set_axis(self.history.index + shift)
        return replace(self, first=first, history=history, days=self.days + shift)


@dataclass(frozen=True, eq=False)
class Spliced(Source):
    """The history up to a day, and another source after it."""

    history: pd.Series
    until: date
    later: Source

    def on(self, days: Days) -> Floats:
        known = rates_on(self.history, days, stalest=None)
        return np.where((days <= days_of(self.until))[:, None], known[:, None], self.later.on(days))


@dataclass(frozen=True, eq=False)
class Shocked(Source):
    base: Source
    factors: Callable[[Days], Floats]

    def on(self, days: Days) -> Floats:
        return self.base.on(days) * self.factors(days)[:, None]


@dataclass(frozen=True, eq=False)
class Rates(Mapping[str, Floats]):
    """Each currency's source. Read as a mapping, it gives the monthly rates."""

    sources: Mapping[str, Source]

    @classmethod
    def of(cls, rates: Mapping[str, Floats], first: object = "1970-01") -> "Rates":
        return rates if isinstance(rates, cls) else cls({code: Monthly.of(each, first) for code, each in rates.items()})

    def __getitem__(self, currency: str) -> Floats:
        return self.sources[currency].monthly

    def __contains__(self, currency: object) -> bool:
        return currency in self.sources

    def __iter__(self) -> Iterator[str]:
        return iter(self.sources)

    def __len__(self) -> int:
        return len(self.sources)


@dataclass(frozen=True, eq=False)
class Centred(Source):
    """Paths whose mean is the spot, times each day's forward ÷ spot."""

    base: Source
    curve: Curve
    steps: Monthly | None = None  # that ratio, under a rule of one rate a month

    def growth(self, days: Days) -> Floats:
        return self.steps.on(days)[:, 0] if self.steps else self.curve.growth(self.curve.years(days))

    def on(self, days: Days) -> Floats:
        rates = self.base.on(days)
        return rates * self.growth(days).astype(rates.dtype)[:, None]

    def years(self, days: Days) -> Floats:
        return self.base.years(days)


def centred(paths: Source, curve: Curve | None, settings: Settings) -> Source:
    if curve is None or settings.centre == "spot":
        return paths
    steps = None if settings.dated else Monthly.of(monthly_growth(curve, settings)[:, None], paths.first)
    return Centred(paths.first, paths.months, paths.paths, paths, curve, steps)


def uncentred(paths: Source) -> Source:
    return paths.base if isinstance(paths, Centred) else paths


def growth_of(paths: Source, days: Days) -> Floats:
    """The paths' mean on those days, as a multiple of the spot."""
    return paths.growth(days) if isinstance(paths, Centred) else np.ones(len(days))


@dataclass(frozen=True, eq=False)
class _Wrapped(Source):
    resolved: RatePaths

    def on(self, days: Days) -> Floats:
        rates = self.resolved.on(days)
        return np.repeat(rates, self.paths, axis=1) if rates.shape[1] == 1 else rates

    def years(self, days: Days) -> Floats:
        return self.resolved.years(days)


def source_of(paths: RatePaths, first: object, months: int, count: int) -> Source:
    """The kind of source that 1.1.0 gave for these paths, if they are neither centred nor shocked."""
    first = np.datetime64(str(first), "M")
    if callable(paths.moves) and paths.history is not None and not (paths.carry or paths.shock):
        return Daily(first, months, count, paths.history, paths.steps, paths.moves)
    wrapped = _Wrapped(first, months, count, paths)
    return Monthly.of(wrapped.monthly, first) if paths.whole_months else wrapped


def paths_of(source: Source) -> RatePaths:
    if isinstance(source, _Wrapped):
        return source.resolved
    if isinstance(source, Monthly):
        return monthly_paths(source.values, source.first)
    if isinstance(source, Daily):
        return RatePaths(source.days, source.multiples, float(source.history.iloc[-1]), source.history)
    first, last = days_of(source.first), source.month_end(np.array(source.months))
    days = np.append(LONG_AGO, np.arange(first - DAYS_BEYOND, last + DAYS_BEYOND))  # type: ignore[call-overload]
    if isinstance(source, Centred):
        return replace(paths_of(source.base), carry=Factors(days[1:], source.growth(days[1:])))
    return RatePaths(days, lambda steps: source.on(days[steps]))


def daily(
    self: RateModel,
    horizon: pd.PeriodIndex,
    paths: int = 10_000,
    seed: int | None = None,
    *,
    volatility: Floats | None = None,
) -> dict[str, Daily]:
    check_size(len(horizon), paths)
    days = np.arange(days_of(self.as_of) - DAYS_BEYOND, self.days_ahead(horizon)[-1] + 1)  # type: ignore[call-overload]
    rates = {
        code: replace(each, carry=self._trend(code, days))
        for code, each in self._daily(horizon, paths, seed, volatility).items()
    }
    return {code: source_of(each, horizon[0], len(horizon), paths) for code, each in rates.items()}  # type: ignore[misc]


def sources(
    self: RateModel, horizon: pd.PeriodIndex, paths: int, days: Days, multiples: Sequence[Callable[[Integers], Floats]]
) -> dict[str, Daily]:
    first = np.datetime64(str(horizon[0]), "M")
    return {
        currency: Daily(first, len(horizon), paths, self.history[currency].dropna(), days, own)
        for currency, own in zip(self.currencies, multiples, strict=True)
    }


def settles(self: Contract, rates: Source) -> Days:
    return days_of([self.day]) if self.day else rates.month_end(np.array([self.month]))
