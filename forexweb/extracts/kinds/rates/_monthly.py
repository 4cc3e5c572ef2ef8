"""Which of a file's rates are monthly ones. In the books, those give way to daily rates."""

import numpy as np
import pandas as pd

from forexweb.extracts.extract import Rates
from riskcore.arrays import days_of
from riskcore.rates._frequency import A_MONTH

_MANY_CURRENCIES = 10


def a_month_apart(days: pd.Series) -> bool:
    """Two days alone may be corrections to daily rates, unless both start or end their months."""
    dates = pd.DatetimeIndex(days.unique()).sort_values()
    if len(dates) < 2 or np.diff(days_of(dates)).astype(int).min() < A_MONTH[0]:
        return False
    return len(dates) > 2 or bool(dates.is_month_start.all() or dates.is_month_end.all())


def monthly_rows(rows: pd.DataFrame, books: Rates) -> pd.Series:
    """`rows` have a date and a currency. A file may hold daily rates of some currencies and monthly ones of others."""
    if rows["date"].nunique() == 1:
        return pd.Series(_is_next_month(rows, books), rows.index)
    if a_month_apart(rows["date"]):
        return pd.Series(True, rows.index)
    return rows["currency"].isin([code for code, days in rows.groupby("currency")["date"] if a_month_apart(days)])


def _is_next_month(rows: pd.DataFrame, books: Rates) -> bool:
    """A single day's rates are monthly if the books have most of its currencies by the month.

    So are those of a month's first day, for many currencies that are mostly new to the books.
    """
    day, held = rows["date"].iloc[0], books(list(rows["currency"]))
    histories = [known for _, column in held.items() if len(known := column.dropna())]
    monthly = sum(len(known) > 1 and a_month_apart(pd.Series([*known.index[-3:], day])) for known in histories)
    if day.day == 1 and len(rows) >= _MANY_CURRENCIES:
        monthly += len(rows) - sum(len(known) > 1 for known in histories)
    return monthly > len(rows) / 2
