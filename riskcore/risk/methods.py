"""The same exposure seen in other ways: with spend or rates held still, and by simpler rate models."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np
from scipy.special import ndtri

from riskcore.arrays import Floats, Integers
from riskcore.rates import RateModel, simple
from riskcore.risk.delta_normal import delta_normal
from riskcore.risk.measures import value_at_risk
from riskcore.risk.simulation import Simulation

BROWNIAN_PATHS = 10_000
FEWEST_WINDOWS = 100


def spend_and_rates(simulation: Simulation) -> dict[str, float]:
    """The VaR as `expected + rates + spend`. Each uncertainty gets the mean of its effects taken first and last."""
    confidence = simulation.settings.confidence
    steady_spend = simulation.pooled(expected=True)
    means = {currency: rates.mean(axis=1, keepdims=True, dtype=float) for currency, rates in simulation.rates.items()}
    both, rates_only, spend_only, neither = (
        value_at_risk(each.total(), confidence)
        for each in (simulation, steady_spend, replace(simulation, rates=means), replace(steady_spend, rates=means))
    )
    rates = (rates_only - neither + both - spend_only) / 2
    return {"expected": neither, "rates": rates, "spend": both - neither - rates, "rates_only": rates_only}


def simpler_methods(simulation: Simulation, model: RateModel) -> dict[str, Any]:
    """The VaR on expected spend and month-end rates. `historical` is None where the history is too short."""
    steady = simulation.pooled(expected=True)
    settings, days = simulation.settings, model.trading_days(simulation.settings.months)
    returns = simple.shared_returns(model.fits)
    covariance = simple.daily_covariance(returns)

    def revalued(multiples: Floats) -> Simulation:
        rates = dict(zip(model.currencies, model.spots[:, None, None] * multiples, strict=True))
        return replace(steady, rates=rates, settings=replace(settings, paths=multiples.shape[2]))

    def var_of(multiples: Floats) -> float:
        return value_at_risk(revalued(multiples).total(), settings.confidence)

    windows = simple.historical(returns, days)
    at_spot = float(revalued(np.ones((len(model.spots), settings.months, 1))).total()[0])
    positions, over_horizon = _positions(steady, days, covariance)
    normal = delta_normal(positions, over_horizon, float(ndtri(settings.confidence)))
    return {
        "historical": var_of(windows) if windows.shape[2] >= FEWEST_WINDOWS else None,
        "brownian": var_of(simple.brownian(covariance, days, BROWNIAN_PATHS, settings.seed)),
        "normal": at_spot - normal.var,
        "at_spot": at_spot,
        "delta_normal": {name: np.asarray(value).tolist() for name, value in asdict(normal).items()}
        | {"position": positions.tolist()},
    }


def _positions(steady: Simulation, days: Integers, covariance: Floats) -> tuple[Floats, Floats]:
    """Each currency's open position in home currency, and the covariance that gives the horizon's variance with it.

    A month's move touches only what is still to be paid, so the position runs down. Its peak stands for it.
    """
    monthly = {currency: steady.amounts_in(currency).ravel() for currency in steady.rates}
    for exposure in steady.exposures:
        for contract in exposure.contracts:
            if contract.month < len(days) or steady.settings.hedges == "market":
                month = min(contract.month, len(days) - 1)
                monthly[exposure.currency][month] -= contract.cover(steady.rates[exposure.currency][month])
    values = np.array([steady.spots[currency] * amounts for currency, amounts in monthly.items()])
    remaining = values[:, ::-1].cumsum(axis=1)[:, ::-1]
    peaks = remaining[np.arange(len(remaining)), np.abs(remaining).argmax(axis=1)]
    shapes = remaining / np.where(peaks != 0, peaks, 1)[:, None]
    return peaks, covariance * ((shapes * days) @ shapes.T)
