"""The fiscal calendar. A year is named for the calendar year in which it ends."""

import pandas as pd


def fiscal_year(month: pd.Period, first_month: int) -> int:
    return (month + (13 - first_month) % 12).year


def fiscal_quarter(month: pd.Period, first_month: int) -> int:
    return (month.month - first_month) % 12 // 3 + 1


def months_of(year: int, first_month: int) -> pd.PeriodIndex:
    return pd.period_range(pd.Period(year=year - (first_month > 1), month=first_month, freq="M"), periods=12)
