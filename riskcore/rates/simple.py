"""Simpler rate models, to set beside the filtered simulation. Each gives month-end rates as multiples of the spot."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from riskcore.arrays import Floats, Integers
from riskcore.rates.garch import DAYS_A_YEAR, Garch

COVARIANCE_DAYS = 3 * DAYS_A_YEAR
HISTORY_DAYS = 10 * DAYS_A_YEAR


def shared_returns(fits: Sequence[Garch]) -> Floats:
    """Days × currencies, from the start of the shortest history. A currency's own holiday is a day without a move."""
    returns = pd.concat([fit.returns for fit in fits], axis=1, sort=True)
    return returns.loc[max(fit.returns.index[0] for fit in fits) :].fillna(0).to_numpy()


def daily_covariance(returns: Floats) -> Floats:
    recent = returns[-COVARIANCE_DAYS:]
    return recent.T @ recent / len(recent)


def historical(returns: Floats, days: Integers) -> Floats:
    """Currencies × months × windows: every stretch of the last ten years as long as the horizon. There may be none."""
    levels = np.vstack([np.zeros(returns.shape[1]), returns[-HISTORY_DAYS:]]).cumsum(axis=0)
    starts = np.arange(len(levels) - days.sum())
    return np.exp(levels[starts + days.cumsum()[:, None]] - levels[starts]).transpose(2, 0, 1)


def brownian(covariance: Floats, days: Floats | Integers, paths: int, seed: int) -> Floats:
    """Currencies × months × paths of correlated geometric Brownian motion without drift."""
    variances, axes = np.linalg.eigh(covariance)
    root = (axes * np.sqrt(variances.clip(0))) @ axes.T  # unlike Cholesky's, it allows two currencies that move as one
    shocks = root @ np.random.default_rng([seed, 3]).standard_normal((len(days), len(covariance), paths))
    steps = np.sqrt(days)[:, None, None] * shocks - days[:, None, None] * np.diag(covariance)[:, None] / 2
    return np.exp(steps.cumsum(axis=0)).transpose(1, 0, 2)
