"""Payments so far beyond the rest of a series that they say little about its future."""

import numpy as np

from riskcore.arrays import Floats

MULTIPLE = 4.0
FEWEST_PAYMENTS = 4  # with fewer, nothing says which of them is the odd one


def cap_one_offs(spend: Floats) -> Floats:
    """`spend`, with each month held to a few times the best evidence that such a month can recur.

    The evidence is the other large months, the months on either side (a new level), and the same month a year
    before or after (a yearly peak).
    """
    payments = np.sort(spend[spend > 0])
    if len(payments) < FEWEST_PAYMENTS:
        return spend
    # From a year of payments on, two unrelated one-offs do not vouch for each other.
    evidence = np.full(len(spend), payments[-2 if len(payments) < 12 else -3])
    for lag in (1, 12):
        evidence[lag:] = np.maximum(evidence[lag:], spend[:-lag])
        evidence[:-lag] = np.maximum(evidence[:-lag], spend[lag:])
    return np.minimum(spend, MULTIPLE * evidence)
