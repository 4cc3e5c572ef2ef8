"""Foreign amounts for a ledger that gives none, worked out at each posting date's rate."""

import numpy as np
import pandas as pd

from forexweb.extracts.extract import Rates
from forexweb.extracts.tables.columns import MOST_PROBLEMS, Problems
from forexweb.extracts.values.numbers import LARGEST_AMOUNT
from riskcore.arrays import days_of
from riskcore.messages import Message
from riskcore.rates._frequency import in_force
from riskcore.risk._resolve.coverage import SMALL

OLDEST_RATE = 5  # days: from the day before Christmas Eve over a weekend and two holidays; a monthly rate holds longer


def home_amounts(foreign: pd.Series, currencies: pd.Series, posted: pd.Series, rates: Rates) -> pd.Series:
    """The other way round."""

    def inverted(wanted: list[str]) -> pd.DataFrame:
        return 1 / rates(wanted).astype(float)

    return foreign_amounts(foreign, currencies, posted, inverted)


def foreign_amounts(home: pd.Series, currencies: pd.Series, posted: pd.Series, rates: Rates) -> pd.Series:
    if home.empty:
        return home
    foreign = home / _rates_used(currencies, posted, rates)
    lacking = pd.DataFrame({"currency": currencies, "day": posted})[~(foreign < LARGEST_AMOUNT)].drop_duplicates()
    problems = Problems(count=len(lacking[MOST_PROBLEMS:]))
    for row, currency, day in lacking[:MOST_PROBLEMS].itertuples():
        message = Message(
            "Row %(row)s: there is no %(currency)s rate for %(date)s or the days just before. Load daily rates first.",
            row=int(row),
            currency=currency,
            date=day.date(),
        )
        problems.add(row, message)
    problems.refuse_if_any()
    return foreign.round(2).clip(lower=0.01)


def _small_without_rates(home: pd.Series, currencies: pd.Series, posted: pd.Series, rates: Rates) -> pd.Index:
    """The rows that lack a rate, in currencies too small a share of the file to refuse it for."""
    small = home.groupby(currencies).transform("sum") <= SMALL * home.sum()
    if not small.any():
        return home.index[:0]
    return home.index[small][_rates_used(currencies[small], posted[small], rates).isna()]


def _rates_used(currencies: pd.Series, posted: pd.Series, rates: Rates) -> pd.Series:
    wanted = sorted(currencies.unique())
    daily = rates(wanted).reindex(columns=wanted)
    used = pd.Series(np.nan, posted.index)
    for currency, days in posted.groupby(currencies):
        known = daily[currency].dropna().astype(float)
        known = known[known > 0].sort_index()
        used.loc[days.index] = in_force(known, days_of(days), OLDEST_RATE)
    return used
