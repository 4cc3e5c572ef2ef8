"""The spending that a review expects."""

import numpy as np
import pandas as pd

from riskcore.arrays import MAX_MONTHS
from riskcore.spend import SpendModel

PATHS = 4_000
SEED = 1  # the same for every review, so that a page and a report agree


def expected_spend(model: SpendModel, last_month: pd.Period, months: int) -> pd.DataFrame:
    """Months × the model's columns. Past the longest forecast, its last year repeats."""
    draw = model.sampler(min(months, MAX_MONTHS), PATHS, SEED) if model.fits else None
    ahead = np.arange(months)
    taken = np.where(ahead < MAX_MONTHS, ahead, MAX_MONTHS - 12 + ahead % 12)
    means = {column: draw(at).mean(axis=1)[taken] for at, column in enumerate(model.columns) if draw}
    return pd.DataFrame(means, pd.period_range(last_month + 1, periods=months))
