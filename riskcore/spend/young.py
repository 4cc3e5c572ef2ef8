"""A forecast for a series too short to have a track record."""

import numpy as np
from scipy.special import gammaincinv, ndtr

from riskcore.arrays import MAX_MONTHS, Floats
from riskcore.spend.copula import SCORES

USUAL_VARIATION = 0.7  # standard deviation over mean of a month's spend
USUAL_WEIGHT = 2  # in months of the series' own evidence
DOUBLING_MONTHS = 24  # the variance grows with the distance, as the level drifts


def young_quantiles(spend: Floats) -> Floats:
    """Months ahead × SCORES: a gamma distribution around the mean so far, wider the fewer months there are."""
    count, mean = len(spend), spend.mean()
    variance = (((spend / mean - 1) ** 2).sum() + USUAL_WEIGHT * USUAL_VARIATION**2) / (count - 1 + USUAL_WEIGHT)
    variances = variance * (1 + 1 / count) * (1 + np.arange(MAX_MONTHS)[:, None] / DOUBLING_MONTHS)
    return mean * variances * gammaincinv(1 / variances, ndtr(SCORES))


def running_means(spend: Floats) -> Floats:
    """The mean of the months before each month; the first month stands for itself."""
    return np.concatenate([spend[:1], spend[:-1].cumsum() / np.arange(1, len(spend))])
