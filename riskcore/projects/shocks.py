"""A scenario's changes, over the years of a portfolio."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from riskcore.arrays import MAX_MONTHS, Floats
from riskcore.messages import Message
from riskcore.risk._resolve.scenarios import Change, rate_moves, scaling, without_effect


def rate_factors(
    changes: Sequence[Change], history: pd.Series, months: pd.PeriodIndex, last_due: pd.Period
) -> tuple[Floats, Floats]:
    """For one currency, by month: a factor on its rate, and one on its random moves.

    A drift without an end is complete when the last payment is due. A replay lasts as the longest run does.
    """
    replayed = min(len(months), MAX_MONTHS)
    rate = np.prod([np.ones(len(months)), *rate_moves(changes, history, months, last_due, replayed)], axis=0)
    touching = [change for change in changes if change.touches(str(history.name))]
    volatility = scaling(touching, "volatility", months.astype(str))
    volatility[:replayed] *= not any(change.kind == "replay" for change in touching)
    return rate, volatility


def spend_factors(changes: Sequence[Change], payments: pd.DataFrame, categories: dict[str, str]) -> Floats:
    factors = (each.size ** _reached(each, payments, categories) for each in changes if each.kind == "spend")
    return np.prod([np.ones(len(payments)), *factors], axis=0)


def idle(changes: Sequence[Change], payments: pd.DataFrame, categories: dict[str, str]) -> list[Message]:
    """A warning if some change misses every payment. Projects have approved rates, so a budget rate always does."""

    def bites(change: Change) -> bool:
        if change.kind == "spend":
            return bool(_reached(change, payments, categories).any())
        later = payments["date"].str[:7] >= (change.start or "")[:7]
        return change.kind != "budget" and any(map(change.touches, set(payments["currency"][later])))

    return without_effect(sum(not bites(change) for change in changes))


def _reached(change: Change, payments: pd.DataFrame, categories: dict[str, str]) -> np.ndarray:
    rows = payments.assign(category=payments["fund"].map(categories)).itertuples()
    return np.fromiter(map(change.reaches, rows), bool) & change.within(payments["date"].str[:7])
