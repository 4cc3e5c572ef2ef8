"""Steps in a history of rates that are no moves of the market: a change of unit, and a publisher's slip."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from riskcore.messages import Message

NEW_UNIT = np.log(90)  # a hundredfold, less what the market may have moved meanwhile
SPIKE, SPIKE_MOVES = 0.08, 8  # a slip is beyond both: the second counts in the median moves around it
COMES_BACK = 0.25  # and it leaves at most this share of itself behind
MOST_NAMED = 5


class Cleaned(NamedTuple):
    rates: pd.Series  # without the slips, and all in the latest unit
    slips: pd.DatetimeIndex
    new_units: pd.Series  # by the first date of each: the new rate ÷ the old


def cleaned(known: pd.Series) -> Cleaned:
    moves = np.diff(np.log(known.to_numpy()))
    out, back = np.abs(moves[:-1]), np.abs(moves[:-1] + moves[1:])
    slipped = np.zeros(len(known), bool)
    for at in np.flatnonzero((out > SPIKE) & (back < COMES_BACK * out)):
        # The way back from a slip is no slip of its own, though another may follow it.
        slipped[at + 1] = not slipped[at] and out[at] > SPIKE_MOVES * np.median(
            np.abs(moves[max(at - 12, 0) : at + 14])
        )
    slips, known = known.index[slipped], known[~slipped]
    moves = np.diff(np.log(known.to_numpy()))
    steps = np.where(np.abs(moves) >= NEW_UNIT, moves, 0)
    restated = known * np.exp(np.append(steps[::-1].cumsum()[::-1], 0))
    return Cleaned(restated, slips, pd.Series(np.exp(steps[steps != 0]), known.index[1:][steps != 0]))


def cleaning_notes(currency: str, history: Cleaned) -> list[Message]:
    notes = [
        Message(
            "The %(currency)s rate changes by a factor of %(factor)s on %(date)s. That is taken as a change of unit, "
            "not as a move: check that budget rates, planned payments and hedges are in the new unit.",
            currency=currency,
            factor=round(max(factor, 1 / factor)),
            date=day.date(),
        )
        for day, factor in history.new_units.items()
    ]
    if len(history.slips):
        dates = [str(day.date()) for day in history.slips]
        slip = Message(
            "The %(currency)s rate leaps and comes straight back on %(dates)s. That is taken as a publisher’s slip, "
            "not as a move.",
            currency=currency,
            dates=("…, " if dates[MOST_NAMED:] else "") + ", ".join(dates[-MOST_NAMED:]),
        )
        notes.append(slip)
    return notes
