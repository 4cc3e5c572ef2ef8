"""The six measures of a loss that the optimiser can minimise. Here a loss is positive."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from riskcore.arrays import Floats

Name = Literal["mean", "variance", "chance", "var", "excess", "cvar"]


@dataclass(frozen=True)
class Objective:
    name: Name
    confidence: float = 0.95
    threshold: float = 0.0  # for `chance`, P(L > t), and `excess`, E[max(L − t, 0)]

    def __call__(self, losses: Floats) -> float:
        match self.name:
            case "mean":
                return float(losses.mean())
            case "variance":
                return float(losses.var())
            case "chance":
                return float((losses > self.threshold).mean())
            case "excess":
                return float(np.maximum(losses - self.threshold, 0).mean())
        var = float(np.quantile(losses, self.confidence))
        if self.name == "var":
            return var
        return var + float(np.maximum(losses - var, 0).mean()) / (1 - self.confidence)
