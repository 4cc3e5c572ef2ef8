"""The margin: how much worse than the market's rate a series is converted at, and how that scatters by month."""

from dataclasses import dataclass, field
from functools import cache
from statistics import median

import numpy as np

from riskcore.arrays import Floats, Integers

RECENT = 5  # months with spending that set the level, so that new terms take over in the third
CHANGE = 8  # median deviations by which a level must move, and stay, to be new terms
FEWEST_DEVIATIONS = 6
BETWEEN_SERIES = 0.005  # how far a series' level is expected to stand from its currency's
MONTHLY_DRIFT = 0.001  # how fast a level that was seen goes stale


@dataclass(frozen=True, eq=False)
class Margin:
    level: float = 0.0  # a share of the market rate
    deviations: Floats = field(default_factory=lambda: np.zeros(1))  # around it, in each past month, the last first


def level_of(gaps: Floats, otherwise: float | None, scatter: float) -> float:
    """From monthly gaps, the last first and NaN without spending. Few or old ones are pulled toward `otherwise`."""
    ages = np.flatnonzero(~np.isnan(gaps))[:RECENT]
    if not len(ages):
        return otherwise or 0.0
    own = median(gaps[ages].tolist())
    if otherwise is None:
        return own
    doubt = scatter**2 / len(ages) + MONTHLY_DRIFT**2 * max(median(ages.tolist()) - RECENT // 2, 0)
    return own + (otherwise - own) * doubt / (doubt + BETWEEN_SERIES**2)


def deviations_of(gaps: Floats) -> Floats:
    """Each month's gap less the level that the months before it gave. A change of terms is not scatter: it is NaN."""
    ages, found = np.flatnonzero(~np.isnan(gaps)), np.full(len(gaps), np.nan)
    own = gaps[ages].tolist()
    if len(own) > 1:
        before = np.array([median(own[at + 1 : at + 1 + RECENT]) for at in range(len(own) - 1)])
        since = np.array([median(own[max(at - RECENT // 2, 0) : at + 1]) for at in range(len(own) - 1)])
        errors = own[:-1] - before
        changed = np.abs(since - before) > max(BETWEEN_SERIES, CHANGE * median(np.abs(errors).tolist()))
        found[ages[:-1]] = np.where(changed, np.nan, errors)
    return found


def completed(own: Floats, others: Floats) -> Floats:
    """Deviations for every month, centred. Months without one repeat the series' own or, if it has few, the others'."""
    lacking = np.isnan(own)
    stock = own[~lacking] if (~lacking).sum() >= FEWEST_DEVIATIONS or not len(others) else others
    if not len(stock):
        return np.zeros(len(own))
    filled = own.copy()
    count = int(lacking.sum())
    nearest = np.around((len(stock) - 1) * ((np.arange(count) + 0.5) / max(count, 1))).astype(int)
    filled[lacking] = np.sort(stock)[nearest][_shuffled(count)]
    return filled - filled.mean()


@cache
def _shuffled(count: int) -> Integers:
    return np.random.default_rng(0).permutation(count)
