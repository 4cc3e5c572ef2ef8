"""What if? A scenario changes a run's paths on the same random draws. Known days stay as they were."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from riskcore.arrays import Days, Floats, days_of
from riskcore.messages import Message, Refusal
from riskcore.rates.sources import Monthly, Rates, Shocked, Source
from riskcore.risk._resolve.exposures import Exposure
from riskcore.risk._resolve.simulation import Models, Simulation, simulate_rates
from riskcore.risk.inputs import ALL, Settings

Kind = Literal["jump", "drift", "volatility", "spend", "budget", "replay"]


@dataclass(frozen=True)
class Change:
    """Dates are ISO. Without them a change starts at once and lasts to the end of the horizon.

    | kind | `size` | dates |
    | jump | factor on the rate | from the day `start` on |
    | drift | factor on the rate | reached evenly over the months `start` to `end`, then kept |
    | volatility, spend | factor | in the months `start` to `end` |
    | budget | the budget rate | in the months `start` to `end` |
    | replay | | rates move as they did from the day `start` on |
    """

    kind: Kind
    size: float = 1.0
    currency: str = ALL
    fund: str = ALL  # or a category; for spend only
    start: str | None = None
    end: str | None = None

    def __post_init__(self) -> None:
        if not (0 < self.size < np.inf or (self.size == 0 and self.kind in ("volatility", "spend"))):
            raise Refusal("A scenario cannot make a rate, a volatility or spending negative.")
        if self.start and self.end and self.end[:7] < self.start[:7]:
            raise Refusal("The last month comes before the first.")

    def touches(self, currency: str) -> bool:
        return self.currency in (ALL, currency)

    def reaches(self, exposure: Exposure) -> bool:
        return self.touches(exposure.currency) and self.fund in (ALL, exposure.fund, exposure.category)

    def months(self, settings: Settings) -> Floats:
        """Months × 1: one within its period, zero outside."""
        names = settings.horizon.astype(str)
        return ((names >= (self.start or "")[:7]) & (names <= (self.end or "9")[:7])).astype(float)[:, None]


def apply(base: Simulation, models: Models, changes: Sequence[Change]) -> Simulation:
    """Factors multiply. A replay replaces a currency's random paths, so its volatility and centre no longer matter."""
    settings, budget = base.settings, dict(base.budget)
    rates = {currency: base.source(currency) for currency in base.rates}

    def those(*kinds: Kind) -> list[Change]:
        return [change for change in changes if change.kind in kinds]

    if scalings := those("volatility"):
        factors = np.hstack([_factor(settings, [each for each in scalings if each.touches(code)]) for code in rates])
        rates = dict(base.centred(simulate_rates(models.rates, settings, factors.T)).sources)
    for currency in rates:
        replays = [each for each in those("replay") if each.touches(currency)]
        if len(replays) > 1:
            raise Refusal("%(currency)s cannot replay two stretches of history at once.", currency=currency)
        if replays:
            flat = np.broadcast_to(base.spots[currency], (settings.months, settings.paths))
            path = _replay(models.books.rates[currency].dropna(), replays[0], settings)
            rates[currency] = _shocked(base.with_rates_ahead({currency: flat}).sources[currency], path, settings)
        for change in [each for each in changes if each.touches(currency)]:
            if change.kind in ("jump", "drift"):
                rates[currency] = _shocked(rates[currency], _move(change, settings), settings)
            elif change.kind == "budget":
                budget[currency] = np.where(change.months(settings), change.size, budget[currency])
    exposures = tuple(
        replace(each, amounts=partial(_scaled, each, _factor(settings, own)))
        if (own := [change for change in those("spend") if change.reaches(each)])
        else each
        for each in base.exposures
    )
    return replace(base, rates=Rates(rates), budget=budget, exposures=exposures)


def idle(base: Simulation, changes: Sequence[Change]) -> list[Message]:
    """A warning if some change misses the run's currencies, funds or months."""
    settings = base.settings

    def in_time(change: Change) -> bool:
        ahead = settings.horizon.isin(settings.months_ahead)
        if change.kind in ("jump", "drift"):
            return bool(ahead.any()) and (change.start or "")[:7] <= str(settings.horizon[-1])
        if change.kind == "volatility":
            return bool(change.months(settings)[ahead].any())
        return change.kind == "replay" or bool(change.months(settings).any())

    count = sum(not (in_time(change) and any(map(change.reaches, base.exposures))) for change in changes)
    note = Message(
        "Changes that have no effect, being outside this run's months, funds or currencies: %(count)s.", count=count
    )
    return [note] if count else []


def exhausting_move(steady: Simulation, reserve: float, currency: str = ALL) -> float | None:
    """The smallest immediate and lasting move, as a share of the rate, at which the variance uses up the reserve.

    Zero if it is used up already; None if no move from −95% to +400% does it. `steady` has spend at its expectation.
    """

    def left(move: float) -> float:
        flat = np.ones((steady.settings.months, 1))
        rates = {code: flat * spot * (1 + move * (currency in (ALL, code))) for code, spot in steady.spots.items()}
        moved = replace(
            steady, rates=steady.centred(steady.with_rates_ahead(rates)), settings=replace(steady.settings, paths=1)
        )
        return reserve + float(moved.total()[0])

    if left(0) <= 0:
        return 0.0
    found = []
    for ladder in ((0.05, 0.15, 0.4, 1, 4), (-0.05, -0.15, -0.4, -0.95)):
        if beyond := next((move for move in ladder if left(move) < 0), None):
            found.append(brentq(left, 0, beyond, xtol=1e-7))
    return min(found, key=abs, default=None)


def _scaled(exposure: Exposure, factor: Floats) -> Floats:
    return exposure.amounts() * factor


def _factor(settings: Settings, changes: Sequence[Change]) -> Floats:
    return np.prod([np.ones((settings.months, 1)), *(each.size ** each.months(settings) for each in changes)], axis=0)


def _days(settings: Settings) -> pd.DatetimeIndex:
    """Those of the horizon whose rates are not known, or else the one after it."""
    first = settings.rates_day + timedelta(days=1)
    return pd.date_range(first, max(first, settings.last_day))


def _shocked(rates: Source, factors: Floats, settings: Settings) -> Source:
    """By a factor for each of `_days`. Days before them are untouched, and those after keep the last."""
    if not settings.dated:
        months = pd.Series(factors).groupby(_days(settings).to_period("M"))
        monthly = months.last() if settings.settlement == "end" else months.mean()
        return Monthly.of(rates.monthly * monthly.to_numpy()[:, None], settings.last_month + 1)

    def on(days: Days) -> Floats:
        return np.append(1.0, factors)[(days - days_of(settings.rates_day)).astype(int).clip(0, len(factors))]

    return Shocked(rates.first, rates.months, rates.paths, rates, on)


def _move(change: Change, settings: Settings) -> Floats:
    days = _days(settings)
    start = pd.Timestamp(change.start) if change.start else days[0]
    if settings.rates_to:  # a drift has only the days that are left
        start = max(start, days[0])
    if change.kind == "jump":
        return np.where(days >= start, change.size, 1.0)
    end = pd.Period(change.end, "M").end_time if change.end else max(days[-1], start)
    done = ((days - start).days + 1) / max((end - start).days + 1, 1)
    return change.size ** np.clip(done.to_numpy(), 0, 1)


def _replay(history: pd.Series, change: Change, settings: Settings) -> Floats:
    days = pd.date_range(pd.Timestamp(change.start or "") - pd.Timedelta(days=1), periods=len(_days(settings)) + 1)
    return past_moves(history, days)


def past_moves(history: pd.Series, days: pd.DatetimeIndex) -> Floats:
    """The rate on each day after the first, as a multiple of the first's."""
    then = history.reindex(days, method="ffill", tolerance=pd.Timedelta(days=7)).to_numpy()
    if np.isnan(then).any():
        raise Refusal(
            "The replay needs %(currency)s rates from %(first)s to %(last)s, and the run does not have them all.",
            currency=history.name,
            first=days[0].date(),
            last=days[-1].date(),
        )
    return then[1:] / then[0]
