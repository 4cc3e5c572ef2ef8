"""Every currency's residuals on one calendar, so that drawing a day moves the currencies together."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from riskcore.arrays import Floats
from riskcore.diagnostics import standardise

NEIGHBOURS = 5


def joint_residuals(residuals: Sequence[pd.Series]) -> Floats:
    """Currencies × days, without NaN, over the days of the longest history.

    Shorter histories are completed longest first, so adding one never alters a longer one.
    Each row keeps the mean and spread of the currency's own residuals.
    """
    order = sorted(range(len(residuals)), key=lambda currency: -len(residuals[currency]))
    days = residuals[order[0]].index
    table = np.empty((len(residuals), len(days)))
    for done, currency in enumerate(order):
        own = residuals[currency].to_numpy()
        row = residuals[currency].reindex(days).to_numpy(copy=True)
        lacking = np.isnan(row)
        if lacking.any():
            row[lacking] = _at_own_quantiles(_borrow(row, table[order[:done]]), own)
        table[currency] = own.mean() + own.std() * standardise(row)
    return table


def _borrow(row: Floats, others: Floats) -> Floats:
    """For each NaN in `row`, its value on a day when the others moved alike (predictive mean matching)."""
    known = ~np.isnan(row)
    generator = np.random.default_rng(0)  # part of the fit, so the same for every seed
    if known.sum() <= len(others) + NEIGHBOURS:
        return generator.random(int((~known).sum()))
    predicted = np.linalg.lstsq(others[:, known].T, row[known], rcond=None)[0] @ others
    by_prediction = np.argsort(predicted[known], kind="stable")
    nearest = np.searchsorted(predicted[known][by_prediction], predicted[~known])
    near = nearest + generator.integers(-NEIGHBOURS, NEIGHBOURS, len(nearest))
    return row[known][by_prediction[near.clip(0, known.sum() - 1)]]


def _at_own_quantiles(borrowed: Floats, own: Floats) -> Floats:
    """Keep the order of the borrowed values but give them the currency's own distribution."""
    ranks = np.argsort(np.argsort(borrowed, kind="stable"))
    return np.sort(own)[((ranks + 0.5) / len(borrowed) * len(own)).astype(int)]
