"""Where the risk comes from: each part's contribution to the total, from one set of paths."""

from collections.abc import Sequence
from typing import TypedDict

import numpy as np

from riskcore.arrays import Floats
from riskcore.risk._reduce.measures import quantile, tail_size, value_at_risk
from riskcore.risk._resolve.simulation import Simulation


class Source(TypedDict):
    name: str
    alone: float  # its VaR if there were nothing else
    contribution: float  # these add up to the total's VaR
    es_contribution: float  # and these to its expected shortfall
    removal: float  # how the total's VaR would change without it


def horizon_variances(simulation: Simulation) -> Floats:
    """Exposures × paths, summed over the months."""
    parts = np.empty((len(simulation.exposures), simulation.settings.paths))
    for at, exposure in sorted(enumerate(simulation.exposures), key=lambda each: each[1].currency):
        parts[at] = simulation.variance(exposure).sum(axis=0)
    return parts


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


def sources(parts: Floats, names: Sequence[str], confidence: float) -> list[Source]:
    """The rows of `parts` grouped by their `names`, largest contribution to the loss first."""
    total = parts.sum(axis=0)
    var = value_at_risk(total, confidence)
    weights, tail = var_weights(total, confidence), tail_weights(total, confidence)
    found: list[Source] = []
    for name in sorted(set(names)):
        part = sum((each for each, own in zip(parts, names, strict=True) if own == name), np.zeros(len(total)))
        found.append(
            {
                "name": name,
                "alone": value_at_risk(part, confidence),
                "contribution": float(part @ weights),
                "es_contribution": float(part @ tail),
                "removal": value_at_risk(total - part, confidence) - var,
            }
        )
    return sorted(found, key=lambda source: source["contribution"])


def attribute(simulation: Simulation, levels: Sequence[str], parts: Floats | None = None) -> dict[str, list[Source]]:
    """The sources of the whole horizon's VaR, by each of `levels`: currency, category, fund.

    Pass the `horizon_variances` where they are already drawn.
    """
    parts = horizon_variances(simulation) if parts is None else parts
    return {
        level: sources(parts, [getattr(each, level) for each in simulation.exposures], simulation.settings.confidence)
        for level in levels
    }
