"""Where the risk comes from: each part's contribution to the total, from one set of paths."""

from collections.abc import Mapping
from typing import TypedDict

import numpy as np

from riskcore.arrays import Floats
from riskcore.risk._reduce.measures import quantile, tail_size, value_at_risk


class Contribution(TypedDict):
    name: str
    alone: float  # its VaR if there were nothing else
    contribution: float  # these add up to the total's VaR
    es_contribution: float  # and these to its expected shortfall
    removal: float  # how the total's VaR would change without it


def var_weights(total: Floats, confidence: float) -> Floats:
    """Weights on the paths such that `part @ weights` estimates the part's mean given that the total is at its VaR.

    They are those of a straight-line fit through the paths ranked near the VaR, read at the VaR. So
    `total @ weights` is the VaR itself, and contributions add up without being rescaled.
    """
    order = np.argsort(total)
    rank = (1 - confidence) * (len(total) - 1)
    near = order[int(rank / 2) : int(rank * 1.5) + 2]
    var, offsets = quantile(total[order], 1 - confidence), total[near] - total[near].mean()
    hair = 1e-6 + 1e-9 * abs(var)
    if np.ptp(offsets) <= hair:  # a riskless total: its paths are ranked by rounding alone, so all of them count
        tied = np.abs(total - var) <= 2 * hair
        return tied / tied.sum()
    weights = np.zeros(len(total))
    weights[near] = 1 / len(near) + (var - total[near].mean()) * offsets / (offsets @ offsets)
    return weights


def tail_weights(total: Floats, confidence: float) -> Floats:
    """Weights such that `total @ weights` is the expected shortfall. Paths that tie at its edge share what is left."""
    size = tail_size(len(total), confidence)
    edge = np.partition(total, size - 1)[size - 1]
    worse, tied = total < edge - 1e-6, np.abs(total - edge) <= 1e-6
    return (worse + tied * (size - worse.sum()) / tied.sum()) / size


def contributions(parts: Mapping[str, Floats], total: Floats, confidence: float) -> list[Contribution]:
    """What each of the parts, which add up to the total, adds to its risk. The largest loss comes first."""
    var = value_at_risk(total, confidence)
    weights, tail = var_weights(total, confidence), tail_weights(total, confidence)
    lines = [
        Contribution(
            name=name,
            alone=value_at_risk(part, confidence),
            contribution=float(part @ weights),
            es_contribution=float(part @ tail),
            removal=value_at_risk(total - part, confidence) - var,
        )
        for name, part in sorted(parts.items())
    ]
    return sorted(lines, key=lambda line: line["contribution"])
