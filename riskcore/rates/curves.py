"""What the market charges for a currency later: forward rates, the home currency's interest, and volatility."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from riskcore.arrays import Days, Floats, days_of
from riskcore.messages import Message
from riskcore.rates import _frequency

# Dates are ISO text. Volatility and interest are in per cent a year, and NaN where they are not quoted.
MARKET_COLUMNS = ["date", "currency", "months", "forward", "volatility", "interest"]
STALE_DAYS = 31  # prices that are brought in at each month end are never older


def quotes_of(rows: Sequence[object] | pd.DataFrame) -> pd.DataFrame:
    types = {"date": str, "currency": str, "months": int} | dict.fromkeys(MARKET_COLUMNS[3:], float)
    return pd.DataFrame(rows, columns=MARKET_COLUMNS).astype(types)


def no_quotes() -> pd.DataFrame:
    return quotes_of([])


def _unquoted() -> pd.Series:
    return pd.Series(dtype=float)


@dataclass(frozen=True, eq=False)
class Curve:
    """One currency's prices on one day. Each series is indexed by term in years, rising."""

    currency: str
    quoted: date
    ratios: pd.Series  # forward ÷ the spot of that day, so that they still apply when the spot has moved
    interest: pd.Series = field(default_factory=_unquoted)  # the home currency's, compounded yearly, as a share
    volatilities: pd.Series = field(default_factory=_unquoted)
    day: date | None = None  # that terms count from, if it is not the day of the quotes
    spot: float = np.nan  # on that day, where a caller needs rates and not only ratios

    def years(self, days: Days) -> Floats:
        """The term of each day: zero for one that is past."""
        return years_between(self.day or self.quoted, days)

    @property
    def longest(self) -> float:
        return float(self.ratios.index[-1])

    def growth(self, years: ArrayLike) -> Floats:
        """Forward ÷ spot. The carry is steady between two terms, and the last one goes on beyond the longest."""
        return np.exp(_accrued(self.ratios.index, np.log(self.ratios.to_numpy()), years))

    def discount(self, years: ArrayLike) -> Floats:
        """What a unit of home currency paid then is worth now: 1 where no interest is quoted."""
        return np.exp(-_accrued(self.interest.index, np.log1p(self.interest) * self.interest.index, years))

    def volatility(self, years: ArrayLike) -> Floats | None:
        """Yearly, as a share. Variance adds up steadily between two terms; outside them the nearest quote holds."""
        if self.volatilities.empty:
            return None
        terms = self.volatilities.index.to_numpy()
        within = np.clip(np.asarray(years, dtype=float), terms[0], terms[-1])
        return np.sqrt(np.interp(within, terms, self.volatilities.to_numpy() ** 2 * terms) / within)

    def beyond(self, years: float) -> list[Message]:
        """A note, if prices are needed further out than they are quoted."""
        if years <= self.longest + 1e-9:
            return []
        return [
            Message(
                "The %(currency)s forward rates stop at month %(months)s. Later ones extend their last slope.",
                currency=self.currency,
                months=round(self.longest * 12),
            )
        ]


def curves_at(
    market: pd.DataFrame, rates: pd.DataFrame, day: date, currencies: Iterable[str], years: float = 0.0
) -> tuple[dict[str, Curve], list[Message]]:
    """Each currency's latest curve on that day, and what is missing, stale, or shorter than `years`."""
    known = market[market["date"] <= f"{day:%Y-%m-%d}"]
    curves, notes = {}, []
    for currency in currencies:
        own = known[known["currency"] == currency]
        quotes = _latest(own, "forward")
        if quotes.empty:
            notes.append(
                Message("There are no %(currency)s forward rates on or before %(date)s.", currency=currency, date=day)
            )
            continue
        quoted = date.fromisoformat(quotes["date"].iloc[0])
        spot = spot_of(own, rates, currency, quoted)
        if np.isnan(spot):
            notes.append(
                Message(
                    "The %(currency)s forward rates of %(date)s cannot be used: there is no spot rate for that day.",
                    currency=currency,
                    date=quoted,
                )
            )
            continue
        # The interest is the home currency's, so a quote beside any other currency will do.
        interest = quotes if quotes["interest"].notna().any() else _latest(known, "interest")
        curves[currency] = Curve(
            currency,
            quoted,
            ratios=_by_term(quotes, "forward") / spot,
            interest=_by_term(interest, "interest") / 100,
            volatilities=_by_term(quotes, "volatility") / 100,
            day=day,
        )
        if (age := (pd.Timestamp(day) - pd.Timestamp(quoted)).days) > STALE_DAYS:
            notes.append(
                Message(
                    "The %(currency)s market prices are stale: they date from %(date)s, %(days)s days earlier.",
                    currency=currency,
                    date=quoted,
                    days=age,
                )
            )
        notes += curves[currency].beyond(years)
    return curves, notes


def in_force(market: pd.DataFrame, day: date) -> pd.DataFrame:
    """The few quotes that `curves_at` reads on that day."""
    known = market[market["date"] <= f"{day:%Y-%m-%d}"]
    latest = known["date"].where(known["months"] > 0, "").groupby(known["currency"]).transform("max")
    return known[(known["date"] == latest) | known.index.isin(_latest(known, "interest").index)]


def spot_of(quotes: pd.DataFrame, rates: pd.DataFrame, currency: str, day: date) -> float:
    """The spot that a day's forwards stand on: their own term of 0 months, or else the daily rate. NaN if neither."""
    own = quotes[(quotes["currency"] == currency) & (quotes["date"] == str(day)) & (quotes["months"] == 0)]
    if len(own):
        return float(own["forward"].iloc[-1])
    return float(_frequency.in_force(rates[currency].dropna(), days_of([day]))[0]) if currency in rates else np.nan


def _hiding_a_curve(market: pd.DataFrame, rates: pd.DataFrame) -> pd.Series:
    """Which quotes have no spot rate to stand on, while an earlier curve of their currency has one."""
    hiding = pd.Series(False, market.index)
    for currency, quotes in market.groupby("currency"):
        days = quotes["date"]
        usable = days.isin(days[quotes["months"] == 0])
        if currency in rates:
            usable |= ~np.isnan(_frequency.in_force(rates[currency].dropna(), days.to_numpy("datetime64[D]")))
        if len(curves := days[usable & (quotes["months"] > 0)]):
            hiding[quotes.index] = ~usable & (days > curves.min())
    return hiding


def years_between(start: date, days: Days) -> Floats:
    """Terms as dealers count them: the same day of a later month, or one month end from another, is whole months."""
    first, days = pd.Timestamp(start), np.asarray(days, dtype="datetime64[D]")
    month = np.datetime64(f"{first:%Y-%m}")
    months = month + np.arange((np.append(days, days_of(start)).max().astype("datetime64[M]") - month).astype(int) + 2)
    ends = (months + 1).astype("datetime64[D]") - 1
    marks = ends if first.is_month_end else np.minimum(months.astype("datetime64[D]") + first.day - 1, ends)
    return np.interp(days.astype(float), marks.astype(float), np.arange(len(marks)) / 12)


def _latest(quotes: pd.DataFrame, price: str) -> pd.DataFrame:
    """The last day's quotes that have this price for a term."""
    priced = quotes[quotes[price].notna() & (quotes["months"] > 0)]
    return priced[priced["date"] == priced["date"].max()] if len(priced) else priced


def _by_term(quotes: pd.DataFrame, price: str) -> pd.Series:
    return quotes[price].astype(float).groupby(quotes["months"].astype(float) / 12).median().dropna()


def _accrued(quoted: pd.Index, totals: Floats, years: ArrayLike) -> Floats:
    """Straight from zero through the totals, and on along the last stretch."""
    asked = np.maximum(np.asarray(years, dtype=float), 0)
    if quoted.empty:
        return np.zeros_like(asked)
    terms, values = np.append(0, quoted.to_numpy()), np.append(0, totals)
    slope = (values[-1] - values[-2]) / (terms[-1] - terms[-2])
    return np.interp(asked, terms, values) + slope * np.maximum(asked - terms[-1], 0)
