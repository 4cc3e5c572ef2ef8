"""Ledgers that do not book at the day's rate: at one fixed before each month, or at one that ignores the market."""

import numpy as np
import pandas as pd

from riskcore.arrays import Days, Floats, days_of
from riskcore.rates._frequency import in_force

LONGEST_LEAD = 10  # weekdays by which a month's rate may be fixed before the month starts
FEWEST_MONTHS = 4  # changes from one month to the next, to judge a series by its own
CLEARLY_BETTER = 0.5  # one explanation's scatter, beside the other's
STILL = 0.0005  # a market that moves less in a month cannot tell the explanations apart
DAILY, OFF_MARKET = -1, -2  # beside a lead of zero or more


def fixing_days(months: np.ndarray, lead: int) -> Days:
    """The day whose market rate each month takes. A lead of 1 is the last weekday before it, and 0 its first day."""
    firsts = months.astype("datetime64[D]")
    return np.busday_offset(firsts, -lead, "forward") if lead else firsts


def bookings(postings: pd.DataFrame, rates: pd.DataFrame) -> pd.DataFrame:
    """Gives each posting its series' `booking`: DAILY, OFF_MARKET or a lead. At a lead, `market` is worth at that rate.

    The explanation that wins is the one against which the booked rate is steadiest from month to month. A series with
    too few months to judge is booked as most of the ledger is.
    """
    sums = postings.groupby(["series", "month"]).agg(
        {"currency": "first", "foreign": "sum", "home": "sum", "market": "sum"}
    )
    series, months = (
        sums.index.get_level_values(0).to_numpy(),
        sums.index.get_level_values(1).asi8.astype("datetime64[M]"),
    )
    fixings, within = _monthly_markets(sums["currency"], months, rates)
    daily = np.column_stack([(sums["market"] / sums["foreign"]).where(lambda each: each > 0), within])
    booked = (sums["home"] / sums["foreign"]).to_numpy()[:, None]
    gaps = np.log(booked / np.column_stack([np.ones(len(sums)), daily, fixings]))
    follows = (np.diff(series) == 0) & np.isfinite(np.diff(gaps, axis=0)).all(axis=1)
    changes = pd.DataFrame(np.abs(np.diff(gaps, axis=0))[follows]).groupby(series[1:][follows])
    scatter = changes.median()[changes.size() >= FEWEST_MONTHS]
    judged = {number: _booking(row) for number, row in zip(scatter.index, scatter.to_numpy(), strict=True)}
    votes = pd.Series(judged, dtype=object).dropna()
    usual = int(votes.mode().iloc[0]) if len(votes) and (votes == votes.mode().iloc[0]).mean() > 0.5 else DAILY
    booking = postings["series"].map(votes).fillna(usual).to_numpy(int)
    rows = sums.index.get_indexer(pd.MultiIndex.from_frame(postings[["series", "month"]]))
    market = postings["market"].mask(booking >= 0, postings["foreign"] * fixings[rows, booking.clip(0)])
    return postings.assign(booking=booking, market=market)


def _monthly_markets(currencies: pd.Series, months: np.ndarray, rates: pd.DataFrame) -> tuple[Floats, Floats]:
    """Each month's rate at each lead; and its own average and last rate, which are not known before it starts."""
    fixings, within = np.full((len(months), LONGEST_LEAD + 1), np.nan), np.full((len(months), 2), np.nan)
    unique, which = np.unique(months, return_inverse=True)
    early = np.column_stack([fixing_days(unique, lead) for lead in range(LONGEST_LEAD + 1)])
    days = np.minimum(days_of(unique)[:, None] + np.arange(31), days_of(unique + 1)[:, None] - 1)
    for currency, rows in currencies.groupby(currencies.to_numpy()).indices.items():
        if currency in rates:
            history = rates[currency].dropna()
            fixings[rows] = in_force(history, early.ravel()).reshape(early.shape)[which[rows]]
            during = between(history, days.ravel()).reshape(days.shape)
            within[rows] = np.column_stack([during.mean(axis=1), during[:, -1]])[which[rows]]
    return fixings, within


def between(history: pd.Series, days: Days) -> Floats:
    """The market's rate on each day. Between two monthly rates the market went on moving, so a line joins them."""
    rates, dates = in_force(history, days), days_of(history.index)
    if len(dates) < 2:
        return rates
    after = dates.searchsorted(days, "right").clip(1, len(dates) - 1)
    joined = np.exp(
        np.interp(days.astype(float), dates.astype(float), np.log(history.to_numpy(dtype=float).clip(1e-300)))
    )
    return np.where((dates[after] - dates[after - 1] > 14) & ~np.isnan(rates), joined, rates)


def _booking(scatter: Floats) -> int | None:
    """`scatter` is against a constant, the day's rate, the month's average, its last, and then each lead."""
    constant, daily, leads = scatter[0], scatter[1:4].min(), scatter[4:]
    if scatter.max() < STILL:
        return None
    if constant < CLEARLY_BETTER * min(daily, leads.min()):
        return OFF_MARKET
    lead = int(leads.argmin()) if leads.min() < CLEARLY_BETTER * leads[1] else 1
    return lead if leads[lead] < CLEARLY_BETTER * daily else DAILY
