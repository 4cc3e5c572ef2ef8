"""The textbook VaR of fixed positions whose returns are jointly normal."""

from dataclasses import dataclass

import numpy as np

from riskcore.arrays import Floats


@dataclass(frozen=True)
class DeltaNormal:
    """Amounts at risk are positive here, as the textbooks have them."""

    var: float
    undiversified: float
    individual: Floats
    marginal: Floats  # per unit of position
    component: Floats  # these add up to `var`
    beta: Floats
    best_hedge: Floats  # the change of one position that leaves the least variance


def delta_normal(positions: Floats, covariance: Floats, z: float) -> DeltaNormal:
    pull, own = covariance @ positions, np.diag(covariance)
    variance = max(float(positions @ pull), 0.0)
    individual = z * np.abs(positions) * np.sqrt(own)
    marginal = z * pull / variance**0.5 if variance else np.zeros_like(pull)
    return DeltaNormal(
        var=z * variance**0.5,
        undiversified=float(individual.sum()),
        individual=individual,
        marginal=marginal,
        component=marginal * positions,
        beta=positions.sum() * pull / variance if variance else np.zeros_like(pull),
        best_hedge=-pull / np.where(own > 0, own, np.inf),
    )
