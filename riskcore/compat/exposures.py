"""The exposures of 1.1.0, whose amounts were functions and whose pricings were of two kinds."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

import numpy as np

from riskcore.arrays import Days, Floats, Integers, days_of
from riskcore.compat.rates import Source, paths_of
from riskcore.contracts import Contract
from riskcore.conversion import Conversion, Margin, Timing
from riskcore.risk._resolve import exposures as new
from riskcore.risk._resolve.models import NO_MARGINS
from riskcore.risk._resolve.pricing import Pricing, as_in_the_past, at_month_ends, on_days
from riskcore.risk._resolve.simulation import Simulation
from riskcore.risk._value.draws import LASTING_SHARE, MARGIN_STREAM, TIMING_STREAM  # noqa: F401
from riskcore.risk._value.valuation import value
from riskcore.risk.inputs import Books, Settings

SHARED_BYTES = 48_000_000  # of a cache that is gone


@dataclass(frozen=True, eq=False)
class Schedule:
    months: Integers
    days: Days
    shares: Floats
    margin: float = 0.0

    def price(self, rates: Source) -> Floats:
        return _prices(on_days(self.months, self.days, self.shares, self.margin), rates, rates.paths, 0)

    def expected(self) -> "Schedule":
        return self


@dataclass(frozen=True, eq=False)
class Habit:
    timing: Timing
    deviations: Floats
    margin: float
    months: np.ndarray
    paths: int
    seed: int
    position: int

    def price(self, rates: Source) -> Floats:
        return _prices(_pricing(self), rates, self.paths, self.seed)

    def expected(self) -> Schedule:
        return _schedule(_pricing(self).expected())


@dataclass(frozen=True)
class Exposure:
    fund: str
    category: str
    currency: str
    amounts: Callable[[], Floats]
    kind: Literal["forecast", "planned", "hedge"] = "forecast"
    project: str = ""
    contracts: tuple[Contract, ...] = ()
    in_home_currency: bool = False
    pricing: Schedule | Habit | None = None


@dataclass(frozen=True)
class Amounts:
    """Draws when it is called, and lets `resolved` hand the forecast on undrawn."""

    of: new.Exposure

    def __call__(self) -> Floats:
        return self.of.amounts * (np.array(list(self.of.forecast)) if self.of.forecast else 1)


def habit(timing: Timing, margin: Margin, first: object, months: int, paths: int, seed: int, position: int) -> Habit:
    horizon = np.datetime64(str(first), "M") + np.arange(months)
    return Habit(timing, margin.deviations, margin.level, horizon, paths, seed, position)


def merged(parts: list[tuple[Floats, Schedule]]) -> tuple[Floats, Schedule]:
    pooled = new._merged([new.Exposure("", "", "", "planned", each[:, None], _pricing(own)) for each, own in parts])
    return pooled.amounts[:, 0], _schedule(pooled.pricing)


def known_exposures(books: Books, settings: Settings, conversion: Conversion = NO_MARGINS) -> list[Exposure]:
    return [*planned_exposures(books, settings, conversion), *hedge_exposures(books, settings, conversion)]


def planned_exposures(books: Books, settings: Settings, conversion: Conversion = NO_MARGINS) -> list[Exposure]:
    return [as_released(each, settings) for each in new.planned_exposures(books, settings, conversion)]


def hedge_exposures(books: Books, settings: Settings, conversion: Conversion = NO_MARGINS) -> list[Exposure]:
    return [as_released(each, settings) for each in new.hedge_exposures(books, settings, conversion)]


def as_released(each: new.Exposure, settings: Settings, conversion: Conversion = NO_MARGINS) -> Exposure:
    pricing: Schedule | Habit | None = _schedule(each.pricing) if each.kind == "planned" else None
    if each.pricing.deck is not None:
        learnt = conversion.timing(each.fund, each.currency), conversion.margin(each.fund, each.currency)
        size = settings.months, settings.paths, settings.seed
        pricing = habit(*learnt, settings.last_month + 1, *size, each.pricing.position)
    names = each.fund, each.category, each.currency
    return Exposure(*names, Amounts(each), each.kind, each.project, each.contracts, each.in_home_currency, pricing)


def resolved(each: Exposure, settings: Settings) -> new.Exposure:
    drawn = each.amounts.of if isinstance(each.amounts, Amounts) else None
    return new.Exposure(
        each.fund,
        each.category,
        each.currency,
        each.kind,
        drawn.amounts if drawn else np.asarray(each.amounts(), dtype=float),
        _pricing(each.pricing)
        if each.pricing
        else at_month_ends(settings._month_ends[: 0 if each.contracts else None]),
        drawn.forecast if drawn else None,
        tuple(
            replace(one, day=one.day or (settings.last_month + 1 + one.month).end_time.date()) for one in each.contracts
        ),
        each.project,
        each.in_home_currency,
    )


def settings_of(rates: Source, paths: int, seed: int = 0) -> Settings:
    return Settings(date.fromisoformat(str(days_of(rates.first) - 1)), rates.months, paths, seed=seed)


def _pricing(old: Schedule | Habit) -> Pricing:
    if isinstance(old, Schedule):
        return on_days(old.months, old.days, old.shares, old.margin)
    return as_in_the_past(old.timing, Margin(old.margin, old.deviations), old.months, old.position)


def _schedule(pricing: Pricing) -> Schedule:
    months = sorted(pricing.days)
    days = np.concatenate([days_of([]), *(pricing.days[month] for month in months)])
    shares = np.concatenate([[], *(pricing.weights[month] for month in months)])
    return Schedule(
        np.repeat(months, [len(pricing.days[each]) for each in months]).astype(int), days, shares, pricing.margin
    )


def _prices(pricing: Pricing, rates: Source, paths: int, seed: int) -> Floats:
    ones, prices = np.ones((rates.months, 1)), np.zeros((rates.months, paths))
    exposure = new.Exposure("", "", "", "planned", ones, pricing)
    for valued in value(
        Simulation(settings_of(rates, paths, seed), (exposure,), {}, {"": paths_of(rates)}, {"": ones})
    ):
        prices[valued.month] = valued.price
    return prices
