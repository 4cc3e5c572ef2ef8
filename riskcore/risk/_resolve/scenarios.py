"""What if? A scenario changes a run's paths on the same random draws. Known days stay as they were."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd
from dateutil.relativedelta import relativedelta

from riskcore.arrays import Floats, days_of
from riskcore.messages import Message, Refusal
from riskcore.rates._frequency import in_force
from riskcore.rates._paths import Factors
from riskcore.risk._resolve.models import Models
from riskcore.risk._resolve.rates import as_settled, simulate_rates
from riskcore.risk._resolve.simulation import Simulation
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

    def reaches(self, exposure: Any) -> bool:
        """`exposure` is anything that has a currency, a fund and a category."""
        return self.touches(exposure.currency) and self.fund in (ALL, exposure.fund, exposure.category)

    def months(self, settings: Settings) -> Floats:
        """Months × 1: one within its period, zero outside."""
        return self.within(settings.horizon.astype(str)).astype(float)[:, None]

    def within(self, months: pd.Index | pd.Series) -> np.ndarray:
        return np.asarray((months >= (self.start or "")[:7]) & (months <= (self.end or "9")[:7]))


def rate_moves(
    changes: Sequence[Change], history: pd.Series, periods: pd.PeriodIndex, last_due: pd.Period, replayed: int
) -> list[Floats]:
    """What each jump, drift and replay does to one currency's rate: a factor for each of these days or months.

    A drift without an end is complete at `last_due`. A replay follows history for `replayed` periods, then stays.
    """
    moving = [each for each in changes if each.touches(str(history.name)) and each.kind in ("jump", "drift", "replay")]
    if sum(each.kind == "replay" for each in moving) > 1:
        raise Refusal("%(currency)s cannot replay two stretches of history at once.", currency=history.name)

    def factors(change: Change) -> Floats:
        if change.kind == "replay":
            first, step = pd.Timestamp(change.start or ""), "days" if periods.freqstr == "D" else "months"
            days = pd.DatetimeIndex([first + relativedelta(**{step: count}) for count in range(replayed + 1)])
            return np.pad(
                past_moves(history.dropna(), days - pd.Timedelta(days=1)), (0, len(periods) - replayed), "edge"
            )
        start = pd.Period(pd.Timestamp(change.start), periods.freq) if change.start else periods[0]
        end = pd.Period(change.end, "M").asfreq(periods.freq) if change.end else last_due
        length = max((end - start).n + 1, 1) if change.kind == "drift" else 1
        return change.size ** np.clip((periods.asi8 - start.ordinal + 1) / length, 0, 1)

    return list(map(factors, moving))


def scaling(changes: Sequence[Change], kind: Kind, months: pd.Index | pd.Series) -> Floats:
    """The factor that the changes of this kind put on each of these months, which are ISO text."""
    factors = (each.size ** each.within(months) for each in changes if each.kind == kind)
    return np.prod([np.ones(len(months)), *factors], axis=0)


def apply(base: Simulation, models: Models, changes: Sequence[Change]) -> Simulation:
    """Factors multiply. A replay replaces a currency's random paths, so its volatility and centre no longer matter."""
    settings, months = base.settings, base.settings.horizon.astype(str)
    touching = {currency: [each for each in changes if each.touches(currency)] for currency in base.rates}
    rates, budget = dict(base.rates), dict(base.budget)
    if any(each.kind == "volatility" for each in changes):
        volatility = np.array([scaling(each, "volatility", months) for each in touching.values()])
        rates = dict(base.centred_on(simulate_rates(models.rates, settings, volatility)).rates)
    # The days whose rates are not known, or else the one after the horizon. Later ones keep the last factor.
    first = pd.Period(settings.rates_day, "D") + 1
    days = pd.period_range(first, max(first, pd.Period(settings.last_day, "D")))
    since = days_of(settings.rates_day) + np.arange(len(days) + 1)
    for currency, listed in touching.items():
        if any(each.kind == "replay" for each in listed):
            flat = base.rates_ahead({currency: np.full((settings.months, 1), base.spots[currency])})
            rates[currency] = flat[currency]
        if settings.rates_to:  # a drift has only the days that are left
            listed = [_from(each, first) if each.kind == "drift" else each for each in listed]
        for factors in rate_moves(listed, models.books.rates[currency], days, days[-1], len(days)):
            shock, earlier = as_settled(Factors(since, np.append(1.0, factors)), settings), rates[currency].shock
            shock = Factors(shock.days, shock.values * (earlier.on(shock.days) if earlier else 1))
            rates[currency] = replace(rates[currency], shock=shock, whole_months=not settings.dated)
        for each in listed:
            if each.kind == "budget":
                budget[currency] = np.where(each.months(settings), each.size, budget[currency])
    spending = [each for each in changes if each.kind == "spend"]
    exposures = (
        replace(each, amounts=each.amounts * scaling(reaching, "spend", months)[:, None])
        if (reaching := [change for change in spending if change.reaches(each)])
        else each
        for each in base.exposures
    )
    return replace(base, rates=rates, budget=budget, exposures=tuple(exposures))


def _from(drift: Change, first: pd.Period) -> Change:
    """A drift that began earlier begins on that day, and one that was to end earlier is a jump then."""
    if drift.end and drift.end[:7] < str(first)[:7]:
        return replace(drift, kind="jump", start=str(first), end=None)
    return replace(drift, start=max(drift.start or "", str(first)))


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

    return without_effect(sum(not (in_time(each) and any(map(each.reaches, base.exposures))) for each in changes))


def without_effect(count: int) -> list[Message]:
    note = Message(
        "Changes that have no effect, being outside this run's months, funds or currencies: %(count)s.", count=count
    )
    return [note] if count else []


def past_moves(history: pd.Series, days: pd.DatetimeIndex) -> Floats:
    """The rate on each day after the first, as a multiple of the first's."""
    then = in_force(history, days_of(days), daily=7)
    if np.isnan(then).any():
        raise Refusal(
            "The replay needs %(currency)s rates from %(first)s to %(last)s, and the run does not have them all.",
            currency=history.name,
            first=days[0].date(),
            last=days[-1].date(),
        )
    return then[1:] / then[0]
