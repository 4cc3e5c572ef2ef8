"""The same exposure seen in other ways: with spend or rates held still, and by simpler rate models."""

from dataclasses import asdict, replace
from typing import Any, TypedDict

import numpy as np
from scipy.special import ndtri

from riskcore.arrays import Days, Floats, Integers, days_of
from riskcore.rates import RateModel, simple
from riskcore.risk._reduce.measures import value_at_risk
from riskcore.risk._reduce.sums import total
from riskcore.risk._resolve.rates import Rates, from_spots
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


def split(steady: Simulation, still: Rates, paths: Floats, paths_if_still: Floats) -> dict[str, float]:
    """The VaR as `expected + rates + spend`. Each uncertainty gets the mean of its effects taken first and last.

    `steady` has spending as expected. The two totals have it uncertain, on simulated rates and on the `still` ones.
    """
    both, rates_only, spend_only, neither = (
        value_at_risk(each, steady.settings.confidence)
        for each in (paths, total(steady), paths_if_still, total(replace(steady, rates=still)))
    )
    rates = (rates_only - neither + both - spend_only) / 2
    return {"expected": neither, "rates": rates, "spend": both - neither - rates, "rates_only": rates_only}


def simpler_methods(steady: Simulation, model: RateModel) -> Methods:
    """The VaR of expected spending, under three simpler models of the rates."""
    settings, returns = steady.settings, simple.shared_returns(model.fits)
    covariance = simple.daily_covariance(returns)
    if settings.dated:
        steps = model.days_ahead(settings.horizon)
        lengths, (windows, past) = np.ones(len(steps), int), simple.historical_daily(returns, len(steps))
        random = simple.brownian_daily(covariance, len(steps), BROWNIAN_PATHS, settings.seed)
        historical, brownian = (from_spots(model, steps, moves) for moves in (past, random))
    else:
        steps, lengths = days_of(settings.horizon.start_time), model.trading_days(settings.months)
        tables = (
            simple.historical(returns, lengths),
            simple.brownian(covariance, lengths, BROWNIAN_PATHS, settings.seed),
        )
        windows = tables[0].shape[2]
        historical, brownian = (
            steady.rates_ahead(dict(zip(model.currencies, model.spots[:, None, None] * moves, strict=True)))
            for moves in tables
        )

    def var(simulation: Simulation) -> float:
        return value_at_risk(total(simulation), settings.confidence)

    at_spot = var(steady.at_centre())
    positions, over_horizon = _positions(steady, steps, lengths, covariance)
    normal = delta_normal(positions, over_horizon, float(ndtri(settings.confidence)))
    return {
        # History keeps the drift that it had, so it is not centred.
        "historical": var(replace(steady, rates=historical)) if windows >= FEWEST_WINDOWS else None,
        "brownian": var(steady.centred_on(brownian)),
        "normal": at_spot - normal.var,
        "at_spot": at_spot,
        "delta_normal": {name: np.asarray(value).tolist() for name, value in asdict(normal).items()}
        | {"position": positions.tolist()},
    }


def _positions(steady: Simulation, steps: Days, lengths: Integers, covariance: Floats) -> tuple[Floats, Floats]:
    """Each currency's open position in home currency, and the covariance that gives the horizon's variance with it.

    A day's move touches only what is still to be paid, so the position runs down. Its peak stands for it.
    """
    ends = steady.settings._month_ends
    values = np.zeros((len(steady.rates), len(steps) + 1))  # first, what no step moves any more
    for row, (currency, paths) in zip(values, steady.rates.items(), strict=True):
        held = [each for each in steady.exposures if each.currency == currency]
        flows = [
            (days, each.amounts[month] * each.pricing.weights[month])
            for each in held
            for month, days in each.pricing.days.items()
        ]
        if contracts := [contract for each in held for contract in each.contracts]:
            days, monthly = days_of([each.day for each in contracts]), paths.on(ends)
            covers = np.array([each.cover(monthly[min(each.month, len(ends) - 1)]) for each in contracts])
            flows.append((np.minimum(days, ends[-1]) if steady.settings.hedges == "market" else days, -covers))
        for days, amounts in flows:
            growth = paths.carry.on(days) if paths.carry else 1
            np.add.at(row, steps.searchsorted(days, "right"), steady.spots[currency] * amounts * growth)
    remaining = values[:, :0:-1].cumsum(axis=1)[:, ::-1]
    peaks = remaining[np.arange(len(remaining)), np.abs(remaining).argmax(axis=1)]
    shapes = remaining / np.where(peaks != 0, peaks, 1)[:, None]
    return peaks, covariance * ((shapes * lengths) @ shapes.T)
