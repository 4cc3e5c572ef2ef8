"""The quarterly adjustment: the year's budget brought to today's view, in whole dollars that add up."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, TypedDict

import numpy as np

from riskcore.arrays import Floats
from riskcore.contracts import OPTIONS, payoffs
from riskcore.rates.sources import Daily, Monthly, Source
from riskcore.risk._resolve.centre import Centred
from riskcore.risk._resolve.exposures import Exposure
from riskcore.risk._resolve.simulation import Simulation

Step = Literal["realized", "repricing", "margin", "hedges"]
STEPS: tuple[Step, ...] = ("realized", "repricing", "margin", "hedges")


class Statement(TypedDict):
    realized: int  # on past months, with the hedges that settled in them
    repricing: int  # of the rest, from its budget rates to the paths' centre
    margin: int
    hedges: int  # still to settle
    variance: int  # their sum: if negative, money to request
    reserve: int  # on top, to reach the year's VaR; negative where a fund offsets others


class Adjustment(TypedDict):
    funds: dict[str, Statement]
    total: Statement


def adjustment(rest: Simulation, funds: Sequence[str], realized: Floats, at_var: Floats) -> Adjustment:
    """`rest` is the rest of the year. `at_var` is each fund's mean result when the total stands at its VaR."""
    steps = np.zeros((len(funds), len(STEPS)))
    steps[:, 0] = realized
    for exposure in rest.exposures:
        steps[funds.index(exposure.fund), 1:] += _steps(rest, exposure)
    steps = steps.round()
    reserves = (steps.sum(axis=1) - at_var).round()
    reserves *= reserves.sum() > 0

    def statement(rows: slice) -> Statement:
        so_far, repricing, margin, hedges = map(int, steps[rows].sum(axis=0))
        return {
            "realized": so_far,
            "repricing": repricing,
            "margin": margin,
            "hedges": hedges,
            "variance": so_far + repricing + margin + hedges,
            "reserve": int(reserves[rows].sum()),
        }

    lines = {fund: statement(slice(at, at + 1)) for at, fund in enumerate(funds)}
    return {"funds": lines, "total": statement(slice(None))}


def _steps(rest: Simulation, exposure: Exposure) -> tuple[float, float, float]:
    """Repricing, margin and hedges. Only an option needs the paths, so the rest has no simulation error in rates."""
    paths, spot = rest.source(exposure.currency), rest.spots[exposure.currency]
    centre = _centre(paths, spot)
    if exposure.kind == "hedge":
        options = tuple(each for each in exposure.contracts if each.kind in OPTIONS)
        others = tuple(each for each in exposure.contracts if each.kind not in OPTIONS)
        return 0, 0, float(payoffs(others, centre).sum() + payoffs(options, paths).sum(axis=0).mean())
    amounts = exposure.amounts().mean(axis=1, keepdims=True) / (spot if exposure.in_home_currency else 1)
    schedule = exposure.pricing.expected() if exposure.pricing else None
    cost = float((amounts * (replace(schedule, margin=0).price(centre) if schedule else centre.monthly)).sum())
    return float((amounts * rest.budget[exposure.currency]).sum()) - cost, -cost * schedule.margin if schedule else 0, 0


def _centre(paths: Source, spot: float) -> Source:
    """The spot or the forward curve from now on, and actual rates on the days that are already known."""
    if isinstance(paths, Centred):
        return replace(paths, paths=1, base=_centre(paths.base, spot))
    if isinstance(paths, Daily):
        return replace(paths, paths=1, multiples=lambda steps: np.ones((len(steps), 1)))
    return Monthly.of(np.full((paths.months, 1), spot), paths.first)
