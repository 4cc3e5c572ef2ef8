"""Rates come daily or monthly, and that decides how long one stays in force."""

import numpy as np
import pandas as pd

from riskcore.arrays import Days, Floats, days_of
from riskcore.rates.garch import LONGEST_GAP
from riskcore.rates.sources import STALEST_DAYS

STALEST_MONTHLY_DAYS = 45
A_MONTH = (15, 62)  # days between two monthly rates, at least and at most; one may be missing
FEWEST_RETURNS = 250  # for the daily model
FEWEST_MONTHS = 6  # of monthly rates, to stand in for a daily history that is too short


def is_monthly(known: pd.Series) -> bool:
    """Whether a currency is modelled from one rate a month. A single rate is, since it shows no daily moves."""
    return come_monthly(days_of(known.index))


def come_monthly(dates: Days) -> bool:
    gaps = np.diff(dates).astype(int)
    if not len(gaps) or np.median(gaps[-5:]) > 4 or (gaps[-2:] >= A_MONTH[0]).all():
        return bool(len(dates))
    return (gaps <= LONGEST_GAP.days).sum() < FEWEST_RETURNS and (gaps >= A_MONTH[0]).sum() >= FEWEST_MONTHS


def shelf_lives(dates: Days, daily: int = STALEST_DAYS) -> np.ndarray:
    """The days for which each rate holds. A rate that comes a month after the one before is a monthly one."""
    gaps = np.diff(dates).astype(int)
    gaps = np.concatenate([gaps[:1] if len(gaps) else [A_MONTH[0]] * len(dates), gaps])
    return np.where((gaps >= A_MONTH[0]) & (gaps <= A_MONTH[1]), STALEST_MONTHLY_DAYS, daily)


def in_force(history: pd.Series, days: Days, daily: int = STALEST_DAYS) -> Floats:
    """The last rate on or before each day. It is NaN where there is none, or that one is stale."""
    if history.empty:
        return np.full(len(days), np.nan)
    dates = days_of(history.index)
    at = dates.searchsorted(days, "right") - 1
    fresh = (at >= 0) & ((days - dates[at]).astype(int) <= shelf_lives(dates, daily)[at])
    return np.where(fresh, history.to_numpy(dtype=float)[at], np.nan)


def one_a_month(known: pd.Series) -> pd.Series:
    """Each month's last rate, on its own date."""
    months = days_of(known.index).astype("datetime64[M]")
    return known[np.append(months[1:] != months[:-1], True)]
