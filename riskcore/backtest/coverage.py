"""Was the VaR passed as rarely as it claims? Every function wants independent trials, in date order."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import bdtrc, chdtrc, xlogy

Verdict = Literal["sound", "narrow", "wide", "unknown"]

FEWEST_TRIALS = 24
SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Coverage:
    trials: int
    breaches: int
    expected: float
    kupiec: float  # p-values
    christoffersen: float
    verdict: Verdict


def kupiec(breaches: int, trials: int, chance: float) -> float:
    """The p-value of Kupiec's (1995) test that breaches come at the stated rate."""
    stated = xlogy(breaches, chance) + xlogy(trials - breaches, 1 - chance)
    return float(chdtrc(1, max(2 * (_best_likelihood([breaches, trials - breaches]) - stated), 0)))


def christoffersen(breached: ArrayLike) -> float:
    """The p-value of Christoffersen's (1998) test that a breach does not make the next one likelier."""
    hits = np.asarray(breached, dtype=int)
    moves = np.bincount(2 * hits[:-1] + hits[1:], minlength=4).reshape(2, 2)
    gain = _best_likelihood(moves[0]) + _best_likelihood(moves[1]) - _best_likelihood(moves.sum(axis=0))
    return float(chdtrc(1, max(2 * gain, 0)))


def coverage(scores: pd.DataFrame, confidence: float) -> Coverage:
    """Judge one series of scores by its lower tail."""
    breached = (scores["actual"] < scores["lower"] - 1e-9 * scores["lower"].abs()).to_numpy()
    trials, breaches, expected = len(scores), int(breached.sum()), len(scores) * (1 - confidence)
    frequency = kupiec(breaches, trials, 1 - confidence)
    verdict: Verdict = "sound"
    if frequency < SIGNIFICANCE and breaches > max(expected, 2):  # a few months can be enough to show a failure
        verdict = "narrow"
    elif trials < FEWEST_TRIALS or expected < 1:
        verdict = "unknown"
    elif breaches < expected and (frequency < SIGNIFICANCE or _huddled(scores)):
        verdict = "wide"
    return Coverage(trials, breaches, expected, frequency, christoffersen(breached), verdict)


def _huddled(scores: pd.DataFrame) -> bool:
    """Do too many actuals lie in the middle half of their forecast? Three years hold too few breaches to show it.

    A month without spend ties with many paths and ranks mid-way whatever the width, so it is no evidence.
    """
    percentiles = scores["percentile"][scores["actual"] != 0]
    middle = int(percentiles.between(0.25, 0.75).sum())
    return middle > 0 and bool(bdtrc(middle - 1, len(percentiles), 0.5) < SIGNIFICANCE / 2)


def _best_likelihood(counts: ArrayLike) -> float:
    counts = np.asarray(counts)
    return float(xlogy(counts, counts / max(counts.sum(), 1)).sum())
