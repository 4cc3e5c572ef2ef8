"""Which model each currency gets, and why one cannot have any."""

from collections.abc import Mapping
from datetime import date
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from riskcore._versions import METHOD
from riskcore.arrays import Days, Floats, days_of
from riskcore.diagnostics import standardise
from riskcore.messages import Message
from riskcore.rates._cleaning import cleaned, cleaning_notes
from riskcore.rates._frequency import FEWEST_RETURNS, STALEST_MONTHLY_DAYS, come_monthly, is_monthly
from riskcore.rates._level import fit_level
from riskcore.rates._monthly import ANCHORS, MonthlyFit, fit_monthly
from riskcore.rates.draws import BLOCK
from riskcore.rates.garch import DAYS_A_YEAR, LONGEST_GAP, Garch, filter_returns, fit_garch, log_returns
from riskcore.rates.residuals import joint_residuals
from riskcore.rates.sources import STALEST_DAYS

Fit = Garch | MonthlyFit
Coefficients = Mapping[str, Mapping[str, Any]]

ESTIMATED = ("t", "normal", "ewma")  # the kinds of fit whose coefficients come from an optimiser, or stand in for one
WILDEST_DAY, WILDEST_MONTH = 0.05, 0.5  # mean moves, past which simulated rates leave every sensible range


class Fitted(NamedTuple):
    fits: dict[str, Fit]  # with the anchors'
    residuals: Floats  # of the currencies alone
    calendar: pd.DatetimeIndex  # the days of the longest daily history, and the latest of any
    return_days: pd.DatetimeIndex
    notes: list[Message]


def version_of(known: Coefficients | None, method: str) -> int:
    """Until version 3, the calibrated method estimated its coefficients as the classic one does."""
    return 2 if method != "classic" and any(each["kind"] in ESTIMATED for each in (known or {}).values()) else METHOD


def fit_all(
    rates: pd.DataFrame, anchors: pd.DataFrame | None, day: pd.Timestamp, method: str, version: int, known: Coefficients
) -> Fitted:
    histories = {code: column.dropna() for code, column in rates.items()}
    monthly = [code for code, history in histories.items() if version > 2 and is_monthly(history)]
    if monthly and anchors is not None:
        others = anchors.sort_index().loc[:day, [code for code in ANCHORS if code in anchors and code not in rates]]
        histories |= {code: others[code].dropna() for code in others.columns.drop([*problems(others, day)])}
        monthly += [code for code in others if code in histories and is_monthly(histories[code])]
    notes, estimated = [], method == "classic" or version < 3
    for code in monthly if estimated else histories:
        history = cleaned(histories[code])
        histories[code] = history.rates
        notes += cleaning_notes(code, history) if code in rates else []

    daily = {
        code: _estimated(log_returns(history), known.get(code)) if estimated else fit_level(log_returns(history))
        for code, history in histories.items()
        if code not in monthly
    }
    notes += [_unfitted(code) for code, fit in daily.items() if fit.kind == "ewma" and code in rates]
    if daily:
        calendar = max((histories[code].index for code in daily), key=len)
        calendar = calendar.union([max(histories[code].index[-1] for code in daily)])
        residuals = joint_residuals([fit.residuals for fit in daily.values()])
        residuals = residuals if method == "classic" else standardise(residuals)
    else:
        first = min(day - pd.DateOffset(years=1), *(history.index[0] for history in histories.values()))
        calendar, residuals = pd.bdate_range(first, day), np.zeros((0, BLOCK))

    fits: dict[str, Fit] = dict(daily)
    for code in [*(code for code in ANCHORS if code in monthly), *(code for code in monthly if code not in ANCHORS)]:
        fits[code] = fit_monthly(histories[code], {each: histories[each] for each in ANCHORS if each in fits}, calendar)
    rows, still = dict(zip(daily, residuals, strict=True)), np.zeros(residuals.shape[1])
    return_days = max((fit.returns.index for fit in daily.values()), key=len, default=calendar)
    return Fitted(fits, np.array([rows.get(ridden(code, fits), still) for code in rates]), calendar, return_days, notes)


def ridden(currency: str | None, fits: Mapping[str, Fit]) -> str | None:
    """The daily currency whose paths this one has or rides, if there is any."""
    fit = fits[currency] if currency is not None else None
    return ridden(fit.anchor, fits) if isinstance(fit, MonthlyFit) else currency


def _estimated(returns: pd.Series, known: Mapping[str, Any] | None) -> Garch:
    return filter_returns(returns, **known) if known and known["kind"] in ESTIMATED else fit_garch(returns)


def _unfitted(currency: str) -> Message:
    return Message(
        "The volatility model could not be fitted to %(currency)s, as happens with a pegged currency. "
        "Its recent moves set its volatility instead.",
        currency=currency,
    )


def problems(
    rates: pd.DataFrame, day: pd.Timestamp, fewest: int = FEWEST_RETURNS, version: int = METHOD
) -> dict[str, Message]:
    """By currency, why its rates up to that day cannot be fitted."""
    dates, table = days_of(rates.index), rates.to_numpy(dtype=float).T
    reasons = {
        code: _problem(str(code), dates[known], values[known], day.date(), fewest, version)
        for code, values, known in zip(rates.columns, table, ~np.isnan(table), strict=True)
    }
    return {code: reason for code, reason in reasons.items() if reason}


def _problem(currency: str, dates: Days, rates: Floats, day: date, fewest: int, version: int) -> Message | None:
    if not len(rates):
        return Message("There are no %(currency)s rates up to %(date)s.", currency=currency, date=day)
    if len(impossible := np.flatnonzero(~np.isfinite(rates) | (rates <= 0))):
        return Message(
            "The %(currency)s rate of %(date)s is %(rate)s. A rate or price must be above zero.",
            currency=currency,
            date=dates[impossible[0]],
            rate=str(rates[impossible[0]]),
        )
    monthly = version > 2 and come_monthly(dates)
    if (day - dates[-1].item()).days > (stalest := STALEST_MONTHLY_DAYS if monthly else STALEST_DAYS):
        return Message(
            "The last %(currency)s rate is of %(last)s, more than %(days)s days before %(date)s.",
            currency=currency,
            last=dates[-1],
            days=stalest,
            date=day,
        )
    if not monthly and (count := int((np.diff(dates).astype(int) <= LONGEST_GAP.days).sum())) < fewest:
        return Message(
            "%(currency)s has %(count)s daily changes of rate, and the model needs %(fewest)s.",
            currency=currency,
            count=count,
            fewest=fewest,
        )
    recent, wildest = (slice(-7, None), WILDEST_MONTH) if monthly else (slice(-DAYS_A_YEAR // 4, None), WILDEST_DAY)
    # Cleaning only ever lowers the mean, and is worth its time only where that is high.
    if (
        version > 2
        and _mean_move(rates[recent]) > wildest
        and _mean_move(cleaned(pd.Series(rates[recent], dates[recent])).rates.to_numpy()) > wildest
    ):
        return Message(
            "The %(currency)s rate has moved so wildly of late that simulated rates would mean nothing. "
            "Check its rates for mistakes, or budget its payments in a currency that they are really priced in.",
            currency=currency,
        )
    return None


def _mean_move(rates: Floats) -> float:
    """Without the largest, since one devaluation does not make a currency wild."""
    moves = np.sort(np.abs(np.diff(np.log(rates))))
    return float(moves[:-1].sum() / max(len(moves) - 1, 1))
