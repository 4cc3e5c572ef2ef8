"""Whether a ledger was extracted before its last month was over."""

import numpy as np
import pandas as pd

from riskcore.messages import Message

HABIT_MONTHS = 24
SLACK = 2  # working days by which a month's last posting may come early, for holidays
RARE = 0.05
FEWEST_MISSED = 4  # posting days that earlier months must have had in the stretch that is now empty


def cut_short(postings: pd.DataFrame) -> list[Message]:
    """A warning if the last month's postings end early by the ledger's own habit. Reads `month` and `date`."""
    if postings.empty:
        return []
    month = postings["month"].max()
    if postings["date"][postings["month"] == month].isna().mean() > 0.5:
        return []
    days = postings.loc[postings["month"] >= month - HABIT_MONTHS, ["month", "date"]].drop_duplicates().dropna()
    days = days.reset_index(drop=True)
    own = days["month"] == month
    left = _working_days_left(days)
    empty = int(left[own].min())
    if empty <= SLACK:
        return []
    if own.all():
        # With no habit to go by: the chance that days spread evenly would all have come so early.
        early = (1 - min(empty / len(pd.bdate_range(month.start_time, month.end_time)), 1)) ** len(days) < RARE
    else:
        as_early = left[~own].groupby(days["month"]).min() >= empty - SLACK
        seasonal = as_early.get(month - 12, False)  # such as a shutdown each December
        early = as_early.mean() <= RARE and not seasonal and (left[~own] < empty).sum() >= FEWEST_MISSED
    message = Message(
        "The last posting of %(month)s is dated %(date)s, which is early for this ledger. If the extract was taken "
        "before the month closed, that month's spending is understated: import the whole month.",
        month=month,
        date=days["date"][own].max().date(),
    )
    return [message] if early else []


def _working_days_left(days: pd.DataFrame) -> pd.Series:
    """From the day after each posting to the end of its month."""
    after = days["date"].to_numpy("datetime64[D]") + 1
    next_month = (days["month"] + 1).dt.start_time.to_numpy("datetime64[D]")
    return pd.Series(np.busday_count(after, next_month).clip(0), days.index)
