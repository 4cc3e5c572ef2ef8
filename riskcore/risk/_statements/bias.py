"""Do the budget rates lean one way?"""

from typing import TypedDict

import numpy as np
import pandas as pd

from riskcore.risk._reduce.sums import Sums
from riskcore.risk._resolve.simulation import Simulation
from riskcore.risk._statements.realized import settlement_rates
from riskcore.risk._value.valuation import value

# A mean of a quarter of the spread makes a loss about 6 to 4. It must also be a tenth of a per cent of the spending.
OF_SPREAD, OF_SPENDING = 0.25, 0.001


class Bias(TypedDict):
    mean: float  # of the variance
    off_spot: float  # the part of it that comes from budget rates standing off the spot
    biased: bool


class Record(TypedDict):
    months: int
    mean_error: float  # budget rate less the month's average rate
    rmse: float


def expected_biases(simulation: Simulation) -> dict[str, Bias]:
    """For each currency, before hedging."""
    sums = Sums[tuple[str, str]]()
    for exposure, month, amounts, _price, variance in value(simulation.unhedged()):
        currency, spot = exposure.currency, simulation.spots[exposure.currency]
        sums.add(("variance", currency), variance)
        sums.add(("off_spot", currency), amounts.mean() * (simulation.budget[currency][month] - spot))
        sums.add(("gross", currency), np.abs(amounts).mean(keepdims=True) * spot)

    def bias(currency: str) -> Bias:
        variance, off_spot, gross = (sums[name, currency] for name in ("variance", "off_spot", "gross"))
        least = max(OF_SPREAD * variance.std(), OF_SPENDING * gross.item())
        return {
            "mean": float(variance.mean()),
            "off_spot": off_spot.item(),
            "biased": bool(abs(variance.mean()) > least),
        }

    return {currency: bias(currency) for currency in simulation.rates}


def budget_record(budget: pd.DataFrame, rates: pd.DataFrame) -> dict[str, Record]:
    """For each currency, over the months that have both a budget rate and an average rate."""
    errors = budget - settlement_rates(rates, "average")
    return {
        currency: {"months": int(own.count()), "mean_error": float(own.mean()), "rmse": float((own**2).mean() ** 0.5)}
        for currency, own in errors.items()
        if own.count()
    }
