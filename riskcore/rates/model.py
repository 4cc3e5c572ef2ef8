"""Filtered historical simulation of any number of currencies."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd

from riskcore.arrays import Days, Floats, Integers, check_method, check_size
from riskcore.diagnostics import standardise
from riskcore.messages import Message, Refusal
from riskcore.rates.calendar import trading_days
from riskcore.rates.draws import cut_decks, shuffle_decks
from riskcore.rates.garch import DAYS_A_YEAR, Garch, filter_returns, fit_garch, log_returns
from riskcore.rates.kernel import Walk, walk_paths
from riskcore.rates.residuals import joint_residuals
from riskcore.rates.sources import STALEST_DAYS

Settlement = Literal["end", "average"]

FEWEST_RETURNS = 250
CLASSIC_DAYS = 22
MONTHS_BEYOND = 2  # daily paths run on, for a hedge that settles just after the horizon


@dataclass(frozen=True)
class RateModel:
    """A fitted model. Its first simulated month is the calendar month after `as_of`."""

    method: str
    as_of: pd.Timestamp
    currencies: tuple[str, ...]
    spots: Floats
    fits: tuple[Garch, ...]
    residuals: Floats  # currencies × historical days
    decks: Floats
    open_share: float  # the share of weekdays on which the market is open
    days_behind: int  # weekdays from the last rate to `rates_day`
    notes: tuple[Message, ...]
    history: pd.DataFrame = field(default_factory=pd.DataFrame)  # the rates that were fitted
    rates_to: pd.Timestamp | None = None  # where rates are known past `as_of`: paths then start within the horizon

    @property
    def rates_day(self) -> date:
        return (self.rates_to or self.as_of).date()

    def simulate(
        self,
        months: int = 3,
        paths: int = 10_000,
        seed: int | None = None,
        *,
        settlement: Settlement = "end",
        volatility: Floats | None = None,
        threads: int | None = None,
    ) -> Floats:
        """Currencies × months × paths: each month's last rate, or its average.

        `volatility` (currencies × months) scales the daily moves on the same draws.
        A seed gives the same numbers on any number of threads.
        """
        check_size(months, paths)
        if self.rates_to:
            raise Refusal(
                "Rates past the as-of date need payments to settle each on its day (the dated rule), "
                "not at one rate a month."
            )
        walk = self.walk(months, settlement, volatility)
        rates = walk_paths(walk, cut_decks(self.residuals.shape[1], int(walk.days.sum()), paths, seed), threads)
        rates *= self.spots.astype(np.float32)[:, None, None]
        return rates

    def days_ahead(self, horizon: pd.PeriodIndex) -> Days:
        """The trading days from the last rate until some weeks after the horizon."""
        longest = self.history[self.history.count().idxmax()].dropna().index
        # Known days do not shorten the paths, so that their moves can stand in for another run's.
        begun = (pd.Period(self.rates_day, "M") - pd.Period(self.as_of, "M")).n
        last = horizon[-1] + MONTHS_BEYOND + begun
        return trading_days(longest, self.history.index[-1].date(), last.end_time.date())

    def walk(self, months: int, settlement: Settlement = "end", volatility: Floats | None = None) -> Walk:
        if settlement not in get_args(Settlement):
            raise Refusal("The settlement rule must be end or average, not %(rule)s.", rule=settlement)
        return Walk(
            decks=self.decks,
            garch=np.array([[fit.omega, fit.alpha, fit.beta, fit.variances[-1]] for fit in self.fits]),
            days=self.trading_days(months),
            volatility=np.broadcast_to(1.0 if volatility is None else volatility, (len(self.fits), months)).copy(),
            convexity=0.0 if self.method == "classic" else 0.5,
            average=settlement == "average",
        )

    @property
    def coefficients(self) -> dict[str, dict[str, Any]]:
        return {currency: fit.coefficients for currency, fit in zip(self.currencies, self.fits, strict=True)}

    def volatility(self, months: int) -> Floats:
        """Currencies × months: the yearly volatility that the model expects from now to each month's end.

        A month that is over has the next day's.
        """
        omega, alpha, beta, first = self.walk(months).garch.T[:, :, None]
        ends, ahead = self.trading_days(months).cumsum().clip(1), self._shares_ahead(months).cumsum()
        ahead[ahead == 0] = 12 / DAYS_A_YEAR
        fading = (alpha + beta) ** np.arange(ends[-1])
        variances = first * fading + omega * (fading.cumsum(axis=1) - fading)
        return np.sqrt(variances.cumsum(axis=1)[:, ends - 1] * 12 / ahead)

    def trading_days(self, months: int) -> Integers:
        """Those still to come in each month: none in one that is over."""
        shares = self._shares_ahead(months)
        if self.method == "classic":
            return np.ceil(CLASSIC_DAYS * shares).astype(int)
        firsts = self._firsts_ahead(months)
        weekdays = np.busday_count(firsts[:-1], firsts[1:])
        weekdays[(shares > 0).argmax()] += self.days_behind
        return np.where(shares > 0, np.maximum(np.rint(weekdays * self.open_share).astype(int), 1), 0)

    def _firsts(self, months: int) -> Days:
        """Of each month, and of the one after."""
        return (np.datetime64(self.as_of.date(), "M") + 1 + np.arange(months + 1)).astype("datetime64[D]")

    def _firsts_ahead(self, months: int) -> Days:
        return np.maximum(self._firsts(months), np.datetime64(self.rates_day) + 1)

    def _shares_ahead(self, months: int) -> Floats:
        """Of each month's days, those whose rates are not known."""
        return np.diff(self._firsts_ahead(months)).astype(float) / np.diff(self._firsts(months)).astype(float)


def fit_rates(
    rates: pd.DataFrame,
    method: str = "calibrated",
    *,
    as_of: date | None = None,
    known: Mapping[str, Mapping[str, Any]] | None = None,
    rates_to: date | None = None,
) -> RateModel:
    """Fit daily rates (DatetimeIndex × currencies, NaN where there is none), reading nothing after `as_of`.

    `known` gives a currency's `Garch.coefficients` from an earlier fit, which are then not estimated again.
    With `rates_to`, rates are read to that later day, and months still count from `as_of`.
    """
    check_method(method)
    if not isinstance(rates.index, pd.DatetimeIndex) or rates.empty or not rates.index.is_unique:
        raise Refusal("Rates need one row for each date and one column for each currency.")
    rates = rates.sort_index().tz_localize(None).astype(float)
    start = pd.Timestamp(as_of) if as_of else rates.index[-1]
    cutoff = max(start, pd.Timestamp(rates_to or start))
    rates = rates.loc[:cutoff]
    if problems := rate_problems(rates, cutoff):
        raise Refusal(problems)

    fits = tuple(
        filter_returns(log_returns(column), **known[currency])
        if known and currency in known
        else fit_garch(log_returns(column))
        for currency, column in rates.items()
    )
    residuals = joint_residuals([fit.residuals for fit in fits])
    if method == "calibrated":
        residuals = standardise(residuals)
    days = max(fits, key=lambda fit: len(fit.returns)).returns.index
    next_days = (rates.dropna(how="all").index[-1] + pd.Timedelta(days=1), cutoff + pd.Timedelta(days=1))
    return RateModel(
        method=method,
        as_of=start,
        currencies=tuple(rates.columns),
        spots=rates.ffill().iloc[-1].to_numpy(),
        fits=fits,
        residuals=residuals,
        decks=shuffle_decks(residuals),
        open_share=_open_share(days),
        days_behind=int(np.busday_count(next_days[0].date(), next_days[1].date())),
        notes=tuple(
            Message(
                "The volatility model could not be fitted to %(currency)s, as happens with a pegged currency. "
                "Its recent moves set its volatility instead.",
                currency=currency,
            )
            for currency, fit in zip(rates.columns, fits, strict=True)
            if fit.kind == "ewma"
        ),
        history=rates.dropna(how="all"),
        rates_to=cutoff if cutoff > start else None,
    )


def rate_problems(rates: pd.DataFrame, as_of: pd.Timestamp, fewest: int = FEWEST_RETURNS) -> list[Message]:
    """Why these rates, in date order up to `as_of`, cannot be fitted: one message for each currency at fault."""
    found = (_problem(str(currency), column.dropna(), as_of, fewest) for currency, column in rates.items())
    return [problem for problem in found if problem]


def _problem(currency: str, known: pd.Series, as_of: pd.Timestamp, fewest: int) -> Message | None:
    if known.empty:
        return Message("There are no %(currency)s rates up to %(date)s.", currency=currency, date=as_of.date())
    if len(impossible := known[~np.isfinite(known) | (known <= 0)]):
        return Message(
            "The %(currency)s rate of %(date)s is %(rate)s. A rate or price must be above zero.",
            currency=currency,
            date=impossible.index[0].date(),
            rate=str(impossible.iloc[0]),
        )
    if (as_of - known.index[-1]).days > STALEST_DAYS:
        return Message(
            "The last %(currency)s rate is of %(last)s, more than %(days)s days before %(date)s.",
            currency=currency,
            last=known.index[-1].date(),
            days=STALEST_DAYS,
            date=as_of.date(),
        )
    if (count := len(log_returns(known))) < fewest:
        return Message(
            "%(currency)s has %(count)s daily changes of rate, and the model needs %(fewest)s.",
            currency=currency,
            count=count,
            fewest=fewest,
        )
    return None


def _open_share(days: pd.DatetimeIndex) -> float:
    """Holidays are learnt from the history, so no country's list is needed. A hole in the data is not a holiday."""
    dates = days.to_numpy().astype("datetime64[D]")
    weekdays = np.busday_count(dates[:-1], dates[1:])
    return float(1 / weekdays[weekdays <= 5].mean())
