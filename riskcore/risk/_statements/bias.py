"""Do the budget rates lean one way?"""

from typing import TypedDict

import numpy as np
import pandas as pd

from riskcore.risk._resolve.simulation import Simulation
from riskcore.risk._statements.realized import settlement_rates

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


def expected_bias(simulation: Simulation, currency: str) -> Bias:
    variance, off_spot, gross = np.zeros(simulation.settings.paths), 0.0, 0.0
    gap = simulation.budget[currency] - simulation.spots[currency]
    for exposure in simulation.unhedged().exposures:
        if exposure.currency == currency:
            amounts = exposure.amounts()
            variance += simulation.variance(exposure, amounts).sum(axis=0)
            off_spot += float((amounts * gap).sum(axis=0).mean())
            gross += float(np.abs(amounts).sum(axis=0).mean()) * simulation.spots[currency]
    least = max(OF_SPREAD * variance.std(), OF_SPENDING * gross)
    return {"mean": float(variance.mean()), "off_spot": off_spot, "biased": bool(abs(variance.mean()) > least)}


def budget_record(budget: pd.DataFrame, rates: pd.DataFrame) -> dict[str, Record]:
    """For each currency, over the months that have both a budget rate and an average rate."""
    errors = budget - settlement_rates(rates, "average")
    return {
        currency: {"months": int(own.count()), "mean_error": float(own.mean()), "rmse": float((own**2).mean() ** 0.5)}
        for currency, own in errors.items()
        if own.count()
    }
