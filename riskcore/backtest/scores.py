"""How good one forecast was, and how accurate a run of them."""

from typing import TypedDict

import numpy as np

from riskcore.arrays import Floats
from riskcore.risk._reduce.measures import quantile

TRACKING_LIMIT = 2


class Score(TypedDict):
    actual: float
    mean: float
    lower: float  # the forecast's quantiles at 1 − confidence, which for a variance is the VaR, and at confidence
    upper: float
    percentile: float
    crps: float


class Accuracy(TypedDict):
    cfe: float
    mad: float
    mse: float
    mape: float | None  # None where every actual is zero
    signals: list[float]  # CFE / MAD after each month


def score(ordered: Floats, actual: float, confidence: float = 0.95) -> Score:
    return {
        "actual": float(actual),
        "mean": float(ordered.mean(dtype=float)),
        "lower": quantile(ordered, 1 - confidence),
        "upper": quantile(ordered, confidence),
        "percentile": percentile_of(ordered, actual),
        "crps": crps(ordered, actual),
    }


def percentile_of(ordered: Floats, actual: float) -> float:
    """From 0 to 1, at mid-rank on ties. Values that differ by rounding alone are tied."""
    hair = 1e-9 * abs(actual)
    ranks = np.searchsorted(ordered, actual - hair, "left") + np.searchsorted(ordered, actual + hair, "right")
    return float(ranks / (2 * len(ordered)))


def crps(ordered: Floats, actual: float) -> float:
    """The continuous ranked probability score, `E|X − y| − E|X − X'| / 2`. Lower is better."""
    count, errors = len(ordered), ordered.astype(float) - actual
    return float(np.abs(errors).mean() - ((2 * np.arange(count) + 1 - count) * errors).sum() / count**2)


def drift_limit(months: int) -> float:
    """For the tracking signal. By chance alone its standard deviation is about 1.25 times the root of the months."""
    return 3 * months**0.5


def accuracy(forecasts: Floats, actuals: Floats) -> Accuracy:
    """Errors are actual less forecast, in date order."""
    errors = actuals - forecasts
    running_mad = np.abs(errors).cumsum() / np.arange(1, len(errors) + 1)
    paid = actuals != 0
    return {
        "cfe": float(errors.sum()),
        "mad": float(running_mad[-1]),
        "mse": float((errors**2).mean()),
        "mape": float(np.abs(errors[paid] / actuals[paid]).mean()) if paid.any() else None,
        "signals": (errors.cumsum() / np.where(running_mad > 0, running_mad, 1)).tolist(),
    }
