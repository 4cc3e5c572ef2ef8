"""A run's rate paths. A settlement rule of one rate a month is only a coarser set of steps."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from riskcore.arrays import Days, Floats, days_of
from riskcore.rates import RateModel
from riskcore.rates._paths import Factors, RatePaths, monthly_paths
from riskcore.rates.curves import Curve
from riskcore.risk.inputs import Settings

Rates = Mapping[str, RatePaths]

DAYS_BEYOND = 62  # a hedge may settle some weeks after the horizon, and still count in it


def simulate_rates(model: RateModel, settings: Settings, volatility: Floats | None = None) -> Rates:
    """Paths centred on the spot. `volatility` (currencies × months) scales their moves on the same draws."""
    if settings.settlement == "dated":
        return model._daily(settings.horizon, settings.paths, settings.seed, volatility)
    monthly = model._monthly(settings.months, settings.paths, settings.seed, settings.settlement, volatility)
    return {
        code: monthly_paths(each, settings.last_month + 1) for code, each in zip(model.currencies, monthly, strict=True)
    }


def from_spots(model: RateModel, days: Days, moves: list) -> Rates:
    """Each currency's `moves` are multiples of its spot, with a step for each of the days."""
    return {
        currency: RatePaths(days, each, spot, model.history[currency].dropna())
        for currency, each, spot in zip(model.currencies, moves, model.spots.tolist(), strict=True)
    }


def rates_ahead(monthly: Mapping[str, Floats], settings: Settings, history: pd.DataFrame | None) -> Rates:
    """These rates (months × paths) stand for the days to come. Days that are already known keep their own."""
    rates = {currency: monthly_paths(each, settings.last_month + 1) for currency, each in monthly.items()}
    if not settings.rates_to or history is None:
        return rates
    first = days_of(settings.rates_to) + 1
    return {
        currency: RatePaths(np.maximum(each.steps, first), each.moves, history=history[currency].dropna())
        for currency, each in rates.items()
    }


def centred(rates: Rates, curves: Mapping[str, Curve], settings: Settings, model: RateModel | None) -> Rates:
    """Moves the mean of the paths onto the forward curves if the settings ask for that, or else along their trends."""

    def carry(currency: str) -> Factors | None:
        if settings.centre == "forward" and currency in curves:
            return carry_of(curves[currency], settings)
        trend = model._trend(currency, _days_around(settings)) if model and currency in model.currencies else None
        return trend and as_settled(trend, settings)

    carries = {currency: carry(currency) for currency in rates}
    return {
        code: replace(each, carry=carries[code]) if carries[code] or each.carry else each
        for code, each in rates.items()
    }


def carry_of(curve: Curve, settings: Settings) -> Factors:
    days = _days_around(settings)
    return as_settled(Factors(days, curve.growth(curve.years(days))), settings)


def _days_around(settings: Settings) -> Days:
    return days_of(settings.as_of) + np.arange(-DAYS_BEYOND, 31 * settings.months + DAYS_BEYOND)


def as_settled(daily: Factors, settings: Settings) -> Factors:
    """A factor for each day, as the settlement rule meets it: day by day, or by each month's last or average."""
    return daily if settings.dated else by_month(daily, settings)


def by_month(daily: Factors, settings: Settings) -> Factors:
    firsts, ends = days_of(settings.horizon.start_time), settings._month_ends
    if settings.settlement != "average":
        return Factors(firsts, daily.on(ends))
    months = (daily.on(np.arange(first, last + 1)) for first, last in zip(firsts, ends, strict=True))
    return Factors(firsts, np.array([each.mean() for each in months]))
