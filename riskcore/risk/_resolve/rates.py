"""A run's rate paths. A settlement rule of one rate a month is only a coarser set of steps."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from riskcore.arrays import Days, Floats, days_of
from riskcore.rates import RateModel
from riskcore.rates._paths import Factors, RatePaths, monthly_paths, walked
from riskcore.rates.curves import Curve
from riskcore.rates.draws import cut_decks
from riskcore.risk.inputs import Settings

Rates = Mapping[str, RatePaths]

DAYS_BEYOND = 62  # a hedge may settle some weeks after the horizon, and still count in it


def simulate_rates(model: RateModel, settings: Settings, volatility: Floats | None = None) -> Rates:
    """Paths centred on the spot. `volatility` (currencies × months) scales their moves on the same draws."""
    if settings.settlement == "dated":
        return daily_paths(model, settings.horizon, settings.paths, settings.seed, volatility)
    size = (settings.months, settings.paths, settings.seed)
    monthly = model.simulate(*size, settlement=settings.settlement, volatility=volatility)
    return {
        code: monthly_paths(each, settings.last_month + 1) for code, each in zip(model.currencies, monthly, strict=True)
    }


def daily_paths(
    model: RateModel, horizon: pd.PeriodIndex, paths: int, seed: int | None, volatility: Floats | None = None
) -> Rates:
    days, walk = model.days_ahead(horizon), model.walk(len(horizon), volatility=volatility)
    months = (days.astype("datetime64[M]").astype(int) - horizon[0].ordinal).clip(0, len(horizon) - 1)
    walk = walk._replace(days=np.ones(len(days), int), volatility=walk.volatility[:, months])
    return from_spots(model, days, walked(walk, cut_decks(model.residuals.shape[1], len(days), paths, seed)))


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


def centred(rates: Rates, curves: Mapping[str, Curve], settings: Settings) -> Rates:
    """Moves the mean of the paths onto the forward curves, if the settings ask for that."""
    if settings.centre == "spot":
        return rates
    return {code: replace(each, carry=carry_of(curves.get(code), settings)) for code, each in rates.items()}


def carry_of(curve: Curve | None, settings: Settings) -> Factors | None:
    if curve is None:
        return None
    days = days_of(settings.as_of) + np.arange(-DAYS_BEYOND, 31 * settings.months + DAYS_BEYOND)
    return as_settled(Factors(days, curve.growth(curve.years(days))), settings)


def as_settled(daily: Factors, settings: Settings) -> Factors:
    """A factor for each day, as the settlement rule meets it: day by day, or by each month's last or average."""
    return daily if settings.dated else by_month(daily, settings)


def by_month(daily: Factors, settings: Settings) -> Factors:
    firsts, ends = days_of(settings.horizon.start_time), settings._month_ends
    if settings.settlement != "average":
        return Factors(firsts, daily.on(ends))
    months = (daily.on(np.arange(first, last + 1)) for first, last in zip(firsts, ends, strict=True))
    return Factors(firsts, np.array([each.mean() for each in months]))
