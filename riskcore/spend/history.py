"""Checks on a spend history, and where each of its series starts."""

import numpy as np
import pandas as pd

from riskcore.arrays import Floats
from riskcore.messages import Message, Refusal


def split_history(history: pd.DataFrame) -> list[tuple[int, Floats]]:
    """Each column's start and its spend from there on. A column with no spend starts past the end and is empty."""
    _check_months(history.index)
    try:
        table = history.to_numpy(dtype=np.float64, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise Refusal("The spend history must hold only numbers.") from error

    series: list[tuple[int, Floats]] = []
    reasons = []
    for label, column in zip(history.columns, table.T, strict=True):
        begun = np.flatnonzero((column != 0) & ~np.isnan(column))
        start = int(begun[0]) if begun.size else len(column)
        spend = column[start:].copy()
        bad = np.flatnonzero(~np.isfinite(spend) | (spend < 0))
        if bad.size:
            reasons.append(_reason(label, history.index[start + bad[0]], spend[bad[0]]))
        series.append((start, spend))
    if reasons:
        raise Refusal(reasons)
    return series


def _check_months(months: pd.Index) -> None:
    if not isinstance(months, pd.PeriodIndex) or months.freqstr != "M" or months.hasnans:
        raise Refusal("The spend history must have one row for each month.")
    if months.empty:
        raise Refusal("The spend history has no months.")
    steps = np.diff(months.asi8)
    if (steps < 1).any():
        raise Refusal("The spend history has %(month)s twice or out of order.", month=months[1:][steps < 1][0])
    if (steps > 1).any():
        raise Refusal("The spend history lacks %(month)s for every series.", month=months[:-1][steps > 1][0] + 1)


def _reason(label: object, month: pd.Period, amount: float) -> Message:
    name = " ".join(map(str, label)) if isinstance(label, tuple) else str(label)
    if np.isnan(amount):
        return Message("The spend of %(series)s is missing for %(month)s.", series=name, month=month)
    if amount < 0:
        return Message("The spend of %(series)s is negative in %(month)s.", series=name, month=month)
    return Message("The spend of %(series)s is infinite in %(month)s.", series=name, month=month)
