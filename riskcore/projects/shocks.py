"""A scenario's changes, over the years of a portfolio."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from riskcore.arrays import MAX_MONTHS, Floats
from riskcore.messages import Message, Refusal
from riskcore.risk._resolve.scenarios import Change, past_moves
from riskcore.risk.inputs import ALL


def rate_factors(
    changes: Sequence[Change], history: pd.Series, months: pd.PeriodIndex, last_due: pd.Period
) -> tuple[Floats, Floats]:
    """For one currency, by month: a factor on its rate, and one on its random moves.

    A drift without an end is complete when the last payment is due. A replay lasts as the longest run does.
    """
    rate, volatility = np.ones(len(months)), np.ones(len(months))
    own = [change for change in changes if change.touches(str(history.name))]
    if sum(change.kind == "replay" for change in own) > 1:
        raise Refusal("%(currency)s cannot replay two stretches of history at once.", currency=history.name)
    for change in own:
        start = pd.Period(change.start, "M") if change.start else months[0]
        if change.kind == "jump":
            rate[months >= start] *= change.size
        elif change.kind == "drift":
            end = pd.Period(change.end, "M") if change.end else max(last_due, start)
            rate *= change.size ** np.clip((months.asi8 - start.ordinal + 1) / ((end - start).n + 1), 0, 1)
        elif change.kind == "volatility":
            volatility[_within(change, months.astype(str))] *= change.size
        elif change.kind == "replay":
            path = _replay(history, change, min(len(months), MAX_MONTHS))
            rate *= np.pad(path, (0, len(months) - len(path)), "edge")
            volatility[: len(path)] = 0
    return rate, volatility


def spend_factors(changes: Sequence[Change], payments: pd.DataFrame, categories: dict[str, str]) -> Floats:
    factors = np.ones(len(payments))
    for change in changes:
        if change.kind == "spend":
            factors[_reached(change, payments, categories)] *= change.size
    return factors


def idle(changes: Sequence[Change], payments: pd.DataFrame, categories: dict[str, str]) -> list[Message]:
    """A warning if some change misses every payment. Projects have approved rates, so a budget rate always does."""

    def bites(change: Change) -> bool:
        if change.kind == "spend":
            return bool(_reached(change, payments, categories).any())
        later = payments["date"].str[:7] >= (change.start or "")[:7]
        return change.kind != "budget" and any(map(change.touches, set(payments["currency"][later])))

    count = sum(not bites(change) for change in changes)
    note = Message(
        "Changes that have no effect, being outside this run's months, funds or currencies: %(count)s.", count=count
    )
    return [note] if count else []


def _within(change: Change, months: pd.Index | pd.Series) -> np.ndarray:
    return np.asarray((months >= (change.start or "")[:7]) & (months <= (change.end or "9")[:7]))


def _reached(change: Change, payments: pd.DataFrame, categories: dict[str, str]) -> np.ndarray:
    fund = (change.fund == ALL) | (payments["fund"] == change.fund) | (payments["fund"].map(categories) == change.fund)
    currency = (change.currency == ALL) | (payments["currency"] == change.currency)
    return (fund & currency).to_numpy() & _within(change, payments["date"].str[:7])


def _replay(history: pd.Series, change: Change, months: int) -> Floats:
    first = pd.Timestamp(change.start or "")
    days = pd.DatetimeIndex([first + pd.DateOffset(months=month) for month in range(months + 1)]) - pd.Timedelta(days=1)
    return past_moves(history.dropna(), days)
