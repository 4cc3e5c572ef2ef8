"""The hedge that minimises a measure of the loss, and the frontier of cost against that risk."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from riskcore.arrays import Floats
from riskcore.hedging._workbench import Hedge, Instrument, Workbench
from riskcore.hedging.objectives import Objective
from riskcore.hedging.solvers import Programme, _solve, _solved
from riskcore.messages import Message, Refusal

FRONTIER_STEPS = 5
MOST_PATHS = 10_000  # to choose on; figures come from all of them


@dataclass(frozen=True)
class Choice:
    hedge: Hedge
    cost: float  # premiums and carry
    risk: float
    notes: Sequence[Message] = ()  # where it is not proved to be the best for its cost


def optimise(
    desk: Workbench,
    objective: Objective,
    instruments: Sequence[Instrument] = ("forward",),
    bounds: tuple[float, float] = (0, 1),
    distance: float = 0.0,
) -> list[Choice]:
    """The frontier, from the cheapest hedge to the best, which is last.

    `bounds` limit the share of each month's uncovered amount that forwards and options hedge together.
    """
    low, high = bounds
    if not 0 <= low <= high:
        raise Refusal("The lowest share to hedge is above the highest.")
    units = [unit for instrument in instruments for unit in desk.strips(instrument, 1, distance)]
    if not units:
        raise Refusal("Nothing is left to hedge.")
    scale = max(float(desk.variance.std()), 1.0)
    gains = np.array([desk.gain(unit)[:MOST_PATHS] for unit in units]).T / scale
    costs = np.array([desk.outlay(unit) for unit in units]) / scale
    shares = np.tile(np.eye(len(units) // len(instruments)), len(instruments))  # a row for each currency and month
    rows, limits = np.vstack([shares, -shares]), np.repeat([high, -low], len(shares))
    free = Programme(-desk.variance[:MOST_PATHS] / scale, gains, rows, limits)
    scaled = replace(objective, threshold=objective.threshold / scale)

    def choice(x: Floats, notes: list[Message]) -> Choice:
        hedge = [
            (currency, replace(leg, amount=leg.amount * share))
            for unit, share in zip(units, x.tolist(), strict=True)
            for currency, leg in (unit if share > 1e-6 else ())
        ]
        return Choice(hedge, scale * float(costs @ x), objective(-desk.variance - desk.gain(hedge)), notes)

    cheapest = _solved(costs, A_ub=rows, b_ub=limits).x
    best, notes = _solve(free, scaled, cheapest)
    frontier: list[Choice] = []
    if costs @ (best - cheapest) > 1e-4:
        for step in np.arange(FRONTIER_STEPS) / FRONTIER_STEPS:
            start = cheapest + step * (best - cheapest)
            capped = replace(free, rows=np.vstack([rows, costs]), limits=np.append(limits, costs @ start + 1e-7))
            frontier.append(choice(*_solve(capped, scaled, start)))
    # A search that is not convex may do better under a cap, and paying more for more risk is no frontier.
    efficient: list[Choice] = []
    for each in sorted([*frontier, choice(best, notes)], key=lambda each: each.cost):
        if not efficient or each.risk < efficient[-1].risk:
            efficient.append(each)
    return efficient
