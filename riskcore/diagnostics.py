"""Do a model's residuals look like noise?"""

import numpy as np
from scipy.special import chdtrc, ndtri

from riskcore.arrays import Floats


def standardise(values: Floats) -> Floats:
    """Mean zero and spread one along the last axis; a constant becomes zeros."""
    spread = values.std(axis=-1, keepdims=True)
    return (values - values.mean(axis=-1, keepdims=True)) / np.where(spread > 0, spread, 1)


def autocorrelations(values: Floats, lags: int) -> Floats:
    """At lags 1 to `lags`, which must be fewer than the values."""
    scaled = standardise(values)
    return np.array([scaled[lag:] @ scaled[:-lag] for lag in range(1, lags + 1)]) / len(values)


def ljung_box(values: Floats, lags: int, fitted: int = 0) -> tuple[float, float]:
    """The statistic and its p-value. `fitted` counts the autoregressive coefficients that were estimated."""
    count = len(values)
    statistic = count * (count + 2) * (autocorrelations(values, lags) ** 2 / (count - np.arange(1, lags + 1))).sum()
    return float(statistic), float(chdtrc(max(lags - fitted, 1), statistic))


def skewness_and_kurtosis(values: Floats) -> tuple[float, float]:
    """A normal distribution has 0 and 3."""
    scaled = standardise(values)
    return float((scaled**3).mean()), float((scaled**4).mean())


def normal_quantiles(values: Floats, most: int = 300) -> tuple[Floats, Floats]:
    """The points of a Q-Q plot, normal then observed. A long series is thinned in the middle and keeps its tails."""
    normal = ndtri((np.arange(len(values)) + 0.5) / len(values))
    kept = np.unique(normal.searchsorted(np.linspace(normal[0], normal[-1], most)))
    kept = kept if len(values) > most else np.arange(len(values))
    return normal[kept], np.sort(standardise(values))[kept]


def explained_share(actual: Floats, residuals: Floats) -> float | None:
    """R², or None for a series that never varies."""
    return float(1 - (residuals**2).mean() / actual.var()) if np.ptp(actual) > 0 else None
