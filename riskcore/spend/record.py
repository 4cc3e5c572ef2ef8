"""A member's track record: each forecast it would have made from the months before, scored against the outcome."""

from typing import NamedTuple

import numpy as np
from numba import njit

from riskcore.arrays import MAX_MONTHS, Floats, Integers
from riskcore.spend.members import Member, lag_weights, track

SCORED_AHEAD = 6
CEILING = 2.0  # times the largest month so far: a large error laid on a high level must stay plausible
TIE = 1e-9


class Record(NamedTuple):
    """Arrays of horizons × months. Scores reach SCORED_AHEAD, are filed under the month forecast, and else are zero."""

    amounts: Floats  # what the member now thinks possible, one amount for each past month
    chances: Floats
    losses: Floats  # CRPS
    percentiles: Floats  # of the outcome in its forecast, mid-rank on ties
    medians: Floats


def replay(member: Member, spend: Floats, distances: Floats) -> Record:
    """Forecast `spend` (largest month near 1) from each of its months, 1 to 24 months ahead."""
    roots = np.sqrt(spend)  # errors grow with the level, but less than in proportion, and zero must stay possible
    centres, scales = track(member, roots)
    origins = np.maximum(np.arange(len(spend)) - np.arange(1, MAX_MONTHS + 1)[:, None], 0)
    errors = (roots - np.take_along_axis(centres, origins, axis=1)) / scales[origins]
    closeness = 1 / (1 + member.likeness * distances)
    weights = lag_weights(member, len(spend))
    return Record(*_replay(spend, centres, scales, errors, errors.argsort(axis=1), weights, closeness))


@njit(cache=True, nogil=True)
def _replay(
    spend: Floats, centres: Floats, scales: Floats, errors: Floats, order: Integers, weights: Floats, closeness: Floats
) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    amounts, chances = np.zeros(errors.shape), np.zeros(errors.shape)
    losses, percentiles, medians = np.zeros(errors.shape), np.zeros(errors.shape), np.zeros(errors.shape)
    count = len(spend)
    for step in range(len(errors)):
        ahead, largest = step + 1, 0.0
        for now in range(count):
            largest = max(largest, spend[now])
            target = now + ahead
            scored = target < count and ahead <= SCORED_AHEAD
            if not scored and now < count - 1:
                continue
            # Each origin overwrites the last, which leaves the forecast from the final month.
            size, total = 0, 0.0
            for month in order[step]:
                if month <= now:
                    root = max(centres[step, now] + scales[now] * errors[step, month], 0.0)
                    amounts[step, size] = min(root * root, CEILING * largest)
                    chances[step, size] = weights[step, now - month] * closeness[now, max(month - ahead, 0)]
                    total += chances[step, size]
                    size += 1
            for rank in range(size):
                chances[step, rank] /= total
            if scored:
                score = _score(amounts[step, :size], chances[step, :size], spend[target])
                losses[step, target], percentiles[step, target], medians[step, target] = score
    return amounts, chances, losses, percentiles, medians


@njit(cache=True, nogil=True)
def _score(amounts: Floats, chances: Floats, outcome: float) -> tuple[float, float, float]:
    """CRPS, the outcome's percentile and the median, for sorted amounts."""
    loss = percentile = median = below = 0.0
    for rank in range(len(amounts)):
        chance, gap = chances[rank], amounts[rank] - outcome
        above = 1.0 if gap > TIE else 0.0 if gap < -TIE else 0.5
        loss += 2 * chance * gap * (above - below - chance / 2)
        percentile += chance * (1 - above)
        if below < 0.5:
            median = amounts[rank]
        below += chance
    return max(loss, 0.0), percentile, median
