"""Simpler rate models, to set beside the filtered simulation. Each gives rates as multiples of the spot."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from riskcore.arrays import Floats, Integers
from riskcore.diagnostics import standardise
from riskcore.rates._fitting import Fit
from riskcore.rates._paths import walked
from riskcore.rates.draws import cut_decks, shuffle_decks
from riskcore.rates.garch import DAYS_A_YEAR
from riskcore.rates.kernel import Walk

COVARIANCE_DAYS = 3 * DAYS_A_YEAR
HISTORY_DAYS = 10 * DAYS_A_YEAR
NORMAL_DAYS = 10_000

Multiples = Callable[[Integers], Floats]  # steps → steps × paths


def shared_returns(fits: Sequence[Fit]) -> Floats:
    """Days × currencies, from the start of the shortest history. A currency's own holiday is a day without a move."""
    returns = pd.concat([fit.returns for fit in fits], axis=1, sort=True)
    return returns.loc[max(fit.returns.index[0] for fit in fits) :].fillna(0).to_numpy()


def daily_covariance(returns: Floats) -> Floats:
    recent = returns[-COVARIANCE_DAYS:]
    return recent.T @ recent / len(recent)


def historical(returns: Floats, days: Integers) -> Floats:
    """Currencies × months × windows: every stretch of the last ten years as long as the horizon. There may be none."""
    levels = _levels(returns)
    starts = np.arange(len(levels) - days.sum())
    return np.exp(levels[starts + days.cumsum()[:, None]] - levels[starts]).transpose(2, 0, 1)


def brownian(covariance: Floats, days: Floats | Integers, paths: int, seed: int) -> Floats:
    """Currencies × months × paths of correlated geometric Brownian motion without drift."""
    shocks = _root(covariance) @ np.random.default_rng([seed, 3]).standard_normal((len(days), len(covariance), paths))
    steps = np.sqrt(days)[:, None, None] * shocks - days[:, None, None] * np.diag(covariance)[:, None] / 2
    return np.exp(steps.cumsum(axis=0)).transpose(1, 0, 2)


def historical_daily(returns: Floats, steps: int) -> tuple[int, list[Multiples]]:
    """As `historical`, for any day: the number of windows, and each currency's multiples."""
    levels = np.exp(_levels(returns).T.copy())
    windows = max(levels.shape[1] - steps, 0)

    def multiples(history: Floats, asked: Integers) -> Floats:
        return sliding_window_view(history, windows)[asked + 1] / history[:windows]

    return windows, [partial(multiples, history) for history in levels]


def brownian_daily(covariance: Floats, steps: int, paths: int, seed: int) -> list[Multiples]:
    """As `brownian`, for any day: a walk of constant variance through a stock of normal days."""
    normal = standardise(np.random.default_rng([seed, 3]).standard_normal((len(covariance), NORMAL_DAYS)))
    garch = np.outer(np.diag(covariance), [1, 0, 0, 1])
    decks = shuffle_decks(standardise(_root(covariance) @ normal))
    walk = Walk(decks, garch, np.ones(steps, int), np.ones((len(covariance), steps)), 0.5, False)
    return [*walked(walk, cut_decks(NORMAL_DAYS, steps, paths, seed))]


def _levels(returns: Floats) -> Floats:
    return np.vstack([np.zeros(returns.shape[1]), returns[-HISTORY_DAYS:]]).cumsum(axis=0)


def _root(covariance: Floats) -> Floats:
    """Unlike Cholesky's, it allows two currencies that move as one."""
    variances, axes = np.linalg.eigh(covariance)
    return (axes * np.sqrt(variances.clip(0))) @ axes.T
