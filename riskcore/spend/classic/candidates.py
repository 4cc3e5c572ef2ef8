"""Every term that could enter a model, and what each would explain, all scored at once by projection."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from riskcore.arrays import Floats
from riskcore.spend.classic.design import YEAR, Effect, lag_weights, shape
from riskcore.spend.classic.estimate import Estimate, lag_slopes
from riskcore.spend.classic.whiten import whiten

LAGS = (Effect("ar", 1), Effect("ar", 2), Effect("ar", 3), Effect("seasonal_ar", 12), Effect("seasonal_ar", 24))
FEWEST_RESIDUALS = 6
SHORTEST_LEVEL = 3  # months on either side of a shift; fewer are pulses
SHORTEST_TREND = 8
DISTINCT = 1e-7  # a candidate must have this share of its square outside the model


@dataclass(frozen=True, eq=False)
class Candidates:
    """The interventions, with their regressors (months × interventions), then the lags. Pulses come first."""

    effects: tuple[Effect, ...]
    columns: Floats
    lags: tuple[Effect, ...]


@lru_cache(maxsize=8)
def candidates_for(count: int) -> Candidates:
    starts = {
        "pulse": np.arange(count),
        "seasonal_pulse": np.arange(count - YEAR),  # seen twice at least
        "level_shift": np.arange(SHORTEST_LEVEL, count - SHORTEST_LEVEL + 1),
        # With a constant, a trend from the first month is the same as one from the second.
        "trend": np.r_[0, 2 : count - SHORTEST_TREND + 1],
    }
    columns = np.hstack([shape(kind, np.arange(count)[:, None] - months) for kind, months in starts.items()])
    lags = tuple(lag for lag in LAGS if count >= 2 * lag.at + FEWEST_RESIDUALS)
    interventions = (Effect(kind, int(month)) for kind, months in starts.items() for month in months)
    return Candidates((*interventions, *lags), columns, lags)


def shares_left(fit: Estimate, candidates: Candidates) -> tuple[Floats, Floats]:
    """The sum of squares, as a share of the present one, that each candidate would leave to first order.

    First if it were added (candidates), then if it replaced each present effect (effects × candidates).
    """
    lagged = fit.lagged
    white = whiten(lag_weights(list(lagged), list(lagged.values())), candidates.columns)[0]
    slopes = lag_slopes(lagged, candidates.lags, fit.noise, fit.errors)
    known = np.vstack([fit.slopes.T, fit.errors])
    products = np.hstack([known @ white, known @ slopes])
    whole = np.concatenate([np.einsum("ij,ij->j", white, white), np.einsum("ij,ij->j", slopes, slopes)])

    loadings = fit.inverse @ products[:-1]
    outside = whole - np.einsum("ij,ij->j", loadings, products[:-1])
    pull = products[-1] - (known[:-1] @ fit.errors) @ loadings
    added = 1 - _gain(pull, outside, whole) / fit.squares

    # Taking an effect out frees one direction, which returns to the errors and to each candidate.
    spread = np.sqrt(fit.inverse.diagonal())[:, None]
    freed, along = fit.coefficients[:, None] / spread, loadings / spread
    swapped = 1 + (freed**2 - _gain(pull + freed * along, outside + along**2, whole)) / fit.squares
    return added, swapped


def _gain(pull: Floats, outside: Floats, whole: Floats) -> Floats:
    return np.divide(pull**2, outside, out=np.zeros_like(outside), where=outside > DISTINCT * whole)
