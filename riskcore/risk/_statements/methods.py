"""The same exposure seen in other ways: with spend or rates held still, and by simpler rate models."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any, TypedDict

import numpy as np
from scipy.special import ndtri

from riskcore.arrays import Floats, days_of
from riskcore.rates import RateModel, simple
from riskcore.rates.sources import Rates
from riskcore.risk._reduce.measures import value_at_risk
from riskcore.risk._resolve.centre import growth_of, uncentred
from riskcore.risk._resolve.simulation import Simulation
from riskcore.risk._statements.delta_normal import delta_normal

BROWNIAN_PATHS = 10_000
FEWEST_WINDOWS = 100


class Methods(TypedDict):
    historical: float | None  # None where the history is too short
    brownian: float
    normal: float
    at_spot: float  # the variance if rates stay at the paths' centre
    delta_normal: dict[str, Any]  # the fields of `DeltaNormal`, and each currency's `position`


def spend_and_rates(simulation: Simulation) -> dict[str, float]:
    """The VaR as `expected + rates + spend`. Each uncertainty gets the mean of its effects taken first and last."""
    still = replace(simulation, rates=held_still(simulation))
    return split(simulation.pooled(expected=True), still.rates, simulation.total(), still.total())


def held_still(simulation: Simulation) -> Rates:
    """One path, at each month's mean."""
    means = {
        currency: uncentred(simulation.source(currency)).monthly.mean(axis=1, keepdims=True, dtype=float)
        for currency in simulation.rates
    }
    return simulation.centred(simulation.with_rates_ahead(means))


def split(steady: Simulation, still: Mapping[str, Floats], total: Floats, total_if_still: Floats) -> dict[str, float]:
    """As `spend_and_rates`, where the totals with uncertain spend are already drawn."""
    both, rates_only, spend_only, neither = (
        value_at_risk(paths, steady.settings.confidence)
        for paths in (total, steady.total(), total_if_still, replace(steady, rates=still).total())
    )
    rates = (rates_only - neither + both - spend_only) / 2
    return {"expected": neither, "rates": rates, "spend": both - neither - rates, "rates_only": rates_only}


def simpler_methods(simulation: Simulation, model: RateModel) -> Methods:
    """The VaR on expected spend, each payment on its day or else at its month's end."""
    steady, settings = simulation.pooled(expected=True), simulation.settings
    returns = simple.shared_returns(model.fits)
    covariance = simple.daily_covariance(returns)

    def total(rates: Rates) -> Floats:
        paths = next(iter(rates.sources.values())).paths
        return replace(steady, rates=rates, settings=replace(settings, paths=paths)).total()

    def monthly(multiples: Floats) -> Rates:
        rates = dict(zip(model.currencies, model.spots[:, None, None] * multiples, strict=True))
        return simulation.with_rates_ahead(rates)

    if settings.dated:
        days = model.days_ahead(settings.horizon)
        windows, past = simple.historical_daily(returns, len(days))
        random = simple.brownian_daily(covariance, len(days), BROWNIAN_PATHS, settings.seed)
        historical = Rates(model.sources(settings.horizon, windows, days, past))
        brownian = Rates(model.sources(settings.horizon, BROWNIAN_PATHS, days, random))
    else:
        steps = model.trading_days(settings.months)
        historical = monthly(stretches := simple.historical(returns, steps))
        windows, brownian = (
            stretches.shape[2],
            monthly(simple.brownian(covariance, steps, BROWNIAN_PATHS, settings.seed)),
        )

    brownian = simulation.centred(brownian)  # whereas history keeps the drift that it had
    at_spot = float(total(simulation.centred(monthly(np.ones((len(model.spots), settings.months, 1)))))[0])
    positions, over_horizon = _positions(steady, model, covariance)
    normal = delta_normal(positions, over_horizon, float(ndtri(settings.confidence)))
    return {
        "historical": value_at_risk(total(historical), settings.confidence) if windows >= FEWEST_WINDOWS else None,
        "brownian": value_at_risk(total(brownian), settings.confidence),
        "normal": at_spot - normal.var,
        "at_spot": at_spot,
        "delta_normal": {name: np.asarray(value).tolist() for name, value in asdict(normal).items()}
        | {"position": positions.tolist()},
    }


def _positions(steady: Simulation, model: RateModel, covariance: Floats) -> tuple[Floats, Floats]:
    """Each currency's open position in home currency, and the covariance that gives the horizon's variance with it.

    A day's move touches only what is still to be paid, so the position runs down. Its peak stands for it.
    """
    settings = steady.settings
    ends = days_of(settings.horizon.end_time)
    if settings.dated:
        steps = model.days_ahead(settings.horizon)
        lengths = np.ones(len(steps), int)
    else:
        steps, lengths = days_of(settings.horizon.start_time), model.trading_days(settings.months)
    due = {currency: np.zeros(len(steps) + 1) for currency in steady.rates}  # first, what no step moves any more
    for each in steady.exposures:
        source = steady.source(each.currency)
        if each.contracts:
            days = np.concatenate([contract.settles(source) for contract in each.contracts])
            days = np.minimum(days, ends[-1]) if settings.hedges == "market" else days
            amounts = -np.array([one.cover(source.monthly[min(one.month, len(ends) - 1)]) for one in each.contracts])
        elif each.pricing:
            schedule = each.pricing.expected()
            days, amounts = schedule.days, each.amounts().ravel()[schedule.months] * schedule.shares
        else:
            days, amounts = ends, each.amounts().ravel()
        np.add.at(due[each.currency], steps.searchsorted(days, "right"), amounts * growth_of(source, days))
    values = np.array([steady.spots[currency] * amounts[1:] for currency, amounts in due.items()])
    remaining = values[:, ::-1].cumsum(axis=1)[:, ::-1]
    peaks = remaining[np.arange(len(remaining)), np.abs(remaining).argmax(axis=1)]
    shapes = remaining / np.where(peaks != 0, peaks, 1)[:, None]
    return peaks, covariance * ((shapes * lengths) @ shapes.T)
