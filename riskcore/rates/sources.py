"""The rate that the market had on a day."""

import numpy as np
import pandas as pd

from riskcore.arrays import Days, Floats, days_of

STALEST_DAYS = 10


def rates_on(history: pd.Series, days: Days, stalest: int | None = STALEST_DAYS) -> Floats:
    """The last rate on or before each day. NaN where there is none, or it is more than `stalest` days old."""
    if history.empty:
        return np.full(len(days), np.nan)
    known = days_of(history.index)
    at = known.searchsorted(days, "right") - 1
    fresh = True if stalest is None else (days - known[at]).astype(int) <= stalest
    return np.where((at >= 0) & fresh, history.to_numpy(dtype=float)[at], np.nan)
