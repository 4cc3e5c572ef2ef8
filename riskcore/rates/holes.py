"""Stretches without a rate. The moves in them are lost to the volatility model, which may then be far too calm."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from riskcore.arrays import days_of
from riskcore.messages import Message
from riskcore.rates._frequency import A_MONTH, STALEST_MONTHLY_DAYS
from riskcore.rates.garch import LONGEST_GAP

MOST_NAMED = 5


def holes(days: pd.DatetimeIndex) -> list[tuple[date, date]]:
    """The first and last day of each, among the days that have a rate, in order."""
    dates = days.to_numpy()
    gaps = np.diff(days_of(dates)).astype(int)
    # A step of about a month is no hole where the rates before or after it also come monthly.
    monthly = (gaps >= A_MONTH[0]) & (gaps <= STALEST_MONTHLY_DAYS)
    beside = np.append(False, monthly[:-1]) | np.append(monthly[1:], False) if len(gaps) > 1 else True
    long = (gaps > LONGEST_GAP.days) & ~(monthly & beside)
    pairs = zip(days_of(dates[:-1][long]).tolist(), days_of(dates[1:][long]).tolist(), strict=True)
    return [(before + timedelta(1), after - timedelta(1)) for before, after in pairs]


def hole_warnings(rates: pd.DataFrame) -> list[Message]:
    """One for each set of currencies that have the same holes, naming the latest."""
    sharing: dict[tuple[tuple[date, date], ...], list[str]] = {}
    for currency, known in zip(rates.columns, rates.notna().to_numpy().T, strict=True):
        if found := holes(pd.DatetimeIndex(rates.index[known])):
            sharing.setdefault(tuple(found), []).append(str(currency))
    return [
        Message(
            "The rates of %(currencies)s have holes: %(holes)s. The moves in them are not seen, "
            "so the Value-at-Risk may be too small. Import the missing days.",
            currencies=", ".join(currencies),
            holes=("…, " if found[MOST_NAMED:] else "") + ", ".join(f"{a} – {b}" for a, b in found[-MOST_NAMED:]),
        )
        for found, currencies in sharing.items()
    ]
