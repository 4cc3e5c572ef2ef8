"""The calibrated forecast of one series."""

from dataclasses import dataclass

import numpy as np

from riskcore.arrays import Floats, Integers
from riskcore.messages import Message


@dataclass(frozen=True, eq=False)
class PoolFit:
    start: int
    fitted: Floats
    residuals: Floats
    members: tuple[tuple[Message, float], ...]
    notes: tuple[Message, ...]
    spend: Floats

    def draw(self, ages: Integers, rng: np.random.Generator) -> Floats:
        if not self.spend.size:
            return np.zeros(ages.shape)
        weights = 0.9 ** np.arange(self.spend.size)[::-1]
        return rng.choice(self.spend, size=ages.shape, p=weights / weights.sum())


def fit_pool(start: int, spend: Floats) -> PoolFit:
    fitted = np.array([np.median(spend[max(0, t - 12) : max(t, 1)]) for t in range(spend.size)])
    return PoolFit(start, fitted, spend - fitted, ((Message("Recent months, drawn again"), 1.0),), (), spend)
