"""A model's terms as arrays: the regressors of its interventions and its autoregressive polynomial."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from riskcore.arrays import Floats, Integers

YEAR = 12
LAGGED = ("ar", "seasonal_ar")
DATED = ("pulse", "seasonal_pulse", "level_shift", "trend")
KINDS = ("constant", *LAGGED, *DATED)


class Effect(NamedTuple):
    """A term placed on one series. `at` is its lag, or its first month counted from the series' first."""

    kind: str
    at: int = 0


def shape(kind: str, since: Integers) -> Floats:
    """A regressor's values, `since` months after its first. A trend is 1 in its first month."""
    match kind:
        case "pulse":
            return (since == 0).astype(float)
        case "seasonal_pulse":
            return ((since >= 0) & (since % YEAR == 0)).astype(float)
        case "trend":
            return np.maximum(since + 1.0, 0)
        case _:
            return (since >= 0).astype(float)


def regressors(effects: Sequence[Effect], count: int) -> Floats:
    """Months × effects, for the constant and interventions."""
    months = np.arange(count)
    columns = np.empty((count, len(effects)))
    for column, (kind, at) in enumerate(effects):
        columns[:, column] = shape(kind, months - at)
    return columns


def longest_lag(effects: Sequence[Effect]) -> int:
    """How far back the product of the two polynomials reaches."""
    return sum(max((at for kind, at in effects if kind == factor), default=0) for factor in LAGGED)


def lag_weights(effects: Sequence[Effect], coefficients: Sequence[float] | Floats) -> Floats:
    """The weights of lags 1 to `longest_lag` in the multiplied-out polynomial. Other kinds of effect are ignored."""
    reach = longest_lag(effects)
    factors = np.zeros((2, reach + 1))
    factors[:, 0] = 1
    for (kind, at), coefficient in zip(effects, coefficients, strict=True):
        if kind in LAGGED:
            factors[LAGGED.index(kind), at] = -coefficient
    return -np.convolve(factors[0], factors[1])[1 : reach + 1]
