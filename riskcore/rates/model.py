"""Filtered historical simulation of any number of currencies."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd

from riskcore.arrays import Days, Floats, Integers, check_method, check_size, days_of
from riskcore.messages import Message, Refusal
from riskcore.rates import _fitting
from riskcore.rates._fitting import Fit
from riskcore.rates._frequency import FEWEST_RETURNS
from riskcore.rates._level import LevelGarch
from riskcore.rates._monthly import MONTH_DAYS, MonthlyFit
from riskcore.rates._overlay import Overlays, own_moments
from riskcore.rates._paths import Factors, RatePaths, walked
from riskcore.rates.calendar import trading_days
from riskcore.rates.draws import cut_decks, shuffle_decks
from riskcore.rates.garch import DAYS_A_YEAR, Garch
from riskcore.rates.kernel import Walk, walk_paths

Settlement = Literal["end", "average"]

CLASSIC_DAYS = 22
MONTHS_BEYOND = 2  # daily paths run on, for a hedge that settles just after the horizon


@dataclass(frozen=True)
class RateModel:
    """A fitted model. Its first simulated month is the calendar month after `as_of`."""

    method: str
    as_of: pd.Timestamp
    currencies: tuple[str, ...]
    spots: Floats
    fits: tuple[Fit, ...]
    residuals: Floats  # currencies × historical days; a monthly currency has its anchor's
    decks: Floats
    open_share: float  # the share of weekdays on which the market is open
    days_behind: int  # weekdays from the last rate to `rates_day`
    notes: tuple[Message, ...]
    history: pd.DataFrame = field(default_factory=pd.DataFrame)  # the rates that were fitted
    rates_to: pd.Timestamp | None = None  # where rates are known past `as_of`: paths then start within the horizon
    version: int = 2  # of the method
    _anchors: Mapping[str, Fit] = field(default_factory=dict)  # which need not be among the currencies
    _calendar: pd.DatetimeIndex | None = None  # the days of the longest daily history, and the latest of any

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
        return self._monthly(months, paths, seed, settlement, volatility, threads, trended=True)

    def _monthly(
        self,
        months: int,
        paths: int,
        seed: int | None,
        settlement: Settlement,
        volatility: Floats | None,
        threads: int | None = None,
        *,
        trended: bool = False,
    ) -> Floats:
        check_size(months, paths)
        if self.rates_to:
            raise Refusal(
                "Rates past the as-of date need payments to settle each on its day (the dated rule), "
                "not at one rate a month."
            )
        walk = self.walk(months, settlement, volatility)
        rates = walk_paths(walk, cut_decks(self.residuals.shape[1], int(walk.days.sum()), paths, seed), threads)
        rates *= self.spots.astype(np.float32)[:, None, None]
        firsts = self._firsts(months)
        days = firsts[1:] - 1 - (np.diff(firsts) // 2 if settlement == "average" else 0)
        overlays, factors = self._overlays(days, paths, seed), self._factors(months, volatility)
        for currency, own, factor in zip(self.currencies, rates, factors, strict=True):
            if overlay := overlays.of(currency, factor):
                own *= np.exp(overlay.add_to(np.zeros_like(own), np.arange(months)))
            if trended and (trend := self._trend(currency, days)):
                own *= trend.values.astype(np.float32)[:, None]
        return rates

    def _daily(
        self, horizon: pd.PeriodIndex, paths: int, seed: int | None, volatility: Floats | None
    ) -> dict[str, RatePaths]:
        """Each currency's paths, to be asked for any day of these months. They leave out a monthly currency's trend."""
        days, walk = self.days_ahead(horizon), self.walk(len(horizon), volatility=volatility)
        # A monthly rate is older than the daily ones, so its paths have a step for the time until those start.
        steps = np.append(days_of(self._last_day), days)
        months = (steps.astype("datetime64[M]").astype(int) - horizon[0].ordinal).clip(0, len(horizon) - 1)
        walk = walk._replace(days=np.ones(len(days), int), volatility=walk.volatility[:, months[1:]])
        walks = walked(walk, cut_decks(self.residuals.shape[1], len(days), paths, seed))
        overlays, factors, rates = self._overlays(steps, paths, seed), self._factors(len(horizon), volatility), {}
        for currency, fit, moves, spot, factor in zip(
            self.currencies, self.fits, walks, self.spots.tolist(), factors, strict=True
        ):
            overlay, history = overlays.of(currency, factor[months]), self.history[currency].dropna()
            if isinstance(fit, MonthlyFit):
                first = min(days_of(fit.dated) + 1, days[0])
                rates[currency] = RatePaths(
                    np.append(first, days), replace(moves, overlay=overlay, lead=1), spot, history
                )
            else:
                moves = replace(moves, overlay=overlay and overlay._replace(weights=overlay.weights[1:]))
                rates[currency] = RatePaths(days, moves, spot, history)
        return rates

    def _trend(self, currency: str, days: Days) -> Factors | None:
        """The mean of a monthly currency's paths on these days, as a multiple of its last rate."""
        fit = self._fits[currency]
        if not isinstance(fit, MonthlyFit):
            return None
        logs = fit.anchor_move + fit.trend * (days - days_of(fit.dated)).astype(float).clip(0) / MONTH_DAYS
        of_anchor = fit.anchor and self._trend(fit.anchor, days)
        return Factors(
            days, np.where(days > days_of(fit.dated), np.exp(logs) * (of_anchor.values if of_anchor else 1), 1)
        )

    @property
    def _fits(self) -> dict[str, Fit]:
        return {**self._anchors, **dict(zip(self.currencies, self.fits, strict=True))}

    @property
    def _walking(self) -> list[Garch | None]:
        """The daily model that each currency has or rides."""
        fits = self._fits
        return [fits.get(_fitting.ridden(code, fits) or "") for code in self.currencies]  # type: ignore[misc]

    @property
    def _days(self) -> pd.DatetimeIndex:
        return self.history[self.history.count().idxmax()].dropna().index if self._calendar is None else self._calendar

    @property
    def _last_day(self) -> date:
        return (self.history.index if self._calendar is None else self._calendar)[-1].date()

    def _overlays(self, days: Days, paths: int, seed: int | None) -> Overlays:
        return Overlays(self._fits, pd.Timestamp(self._last_day), days, paths, seed)

    def _factors(self, months: int, volatility: Floats | None) -> Floats:
        return np.broadcast_to(1.0 if volatility is None else volatility, (len(self.fits), months))

    def days_ahead(self, horizon: pd.PeriodIndex) -> Days:
        """The trading days from the last rate until some weeks after the horizon."""
        # Known days do not shorten the paths, so that their moves can stand in for another run's.
        begun = (pd.Period(self.rates_day, "M") - pd.Period(self.as_of, "M")).n
        last = horizon[-1] + MONTHS_BEYOND + begun
        return trading_days(self._days, self._last_day, last.end_time.date())

    def walk(self, months: int, settlement: Settlement = "end", volatility: Floats | None = None) -> Walk:
        if settlement not in get_args(Settlement):
            raise Refusal("The settlement rule must be end or average, not %(rule)s.", rule=settlement)
        walking = self._walking
        runs = np.array([[fit.runs if isinstance(fit, LevelGarch) else 0] for fit in walking])
        # Long runs take time to show: what they add has come in full once the paths are three months old.
        age = self._shares_ahead(months).cumsum()
        come = np.diff(age * np.minimum(age / 3, 1), prepend=0) / np.maximum(np.diff(age, prepend=0), 1e-9)
        return Walk(
            decks=self.decks,
            garch=np.array(
                [[fit.omega, fit.alpha, fit.beta, fit.variances[-1]] if fit else [0.0] * 4 for fit in walking]
            ),
            days=self.trading_days(months),
            volatility=self._factors(months, volatility) * np.sqrt(1 + runs * come),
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
        walk, fits = self.walk(months), self._fits
        omega, alpha, beta, first = walk.garch.T[:, :, None]
        ends, ahead = walk.days.cumsum().clip(1), self._shares_ahead(months).cumsum()
        ahead[ahead == 0] = 12 / DAYS_A_YEAR
        fading = (alpha + beta) ** np.arange(ends[-1])
        variances = first * fading + omega * (fading.cumsum(axis=1) - fading)
        variances *= walk.volatility[:, ends.searchsorted(np.arange(ends[-1]), "right")] ** 2

        def added(currency: str | None) -> Floats:
            """The yearly variance of the overlay."""
            fit = fits.get(currency or "")
            if isinstance(fit, MonthlyFit):
                return 12 * own_moments(fit.scale)[1] + fit.drift**2 * ahead / 12 + added(fit.anchor)
            return (fit.drift**2 if isinstance(fit, LevelGarch) else 0) * ahead / 12

        return np.sqrt(variances.cumsum(axis=1)[:, ends - 1] * 12 / ahead + list(map(added, self.currencies)))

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
    version: int | None = None,
    anchors: pd.DataFrame | None = None,
) -> RateModel:
    """Fit rates (DatetimeIndex × currencies, NaN where there is none), reading nothing after `as_of`.

    A column has daily rates, or one a month. A monthly one follows USD or EUR if they are among the columns, or in
    `anchors`. With `rates_to`, rates are read to that later day, and months still count from `as_of`.

    `known` gives the `coefficients` of an earlier fit, which are then not estimated again. They also tell the `version`
    of the method that made them, which is otherwise today's.
    """
    check_method(method)
    if not isinstance(rates.index, pd.DatetimeIndex) or rates.empty or not rates.index.is_unique:
        raise Refusal("Rates need one row for each date and one column for each currency.")
    version = version or _fitting.version_of(known, method)
    rates = rates.sort_index().tz_localize(None).astype(float)
    start = pd.Timestamp(as_of) if as_of else rates.index[-1]
    cutoff = max(start, pd.Timestamp(rates_to or start))
    rates = rates.loc[:cutoff]
    if problems := _fitting.problems(rates, cutoff, version=version):
        raise Refusal(list(problems.values()))
    fitted = _fitting.fit_all(rates, anchors, cutoff, method, version, known or {})
    next_days = (fitted.calendar[-1] + pd.Timedelta(days=1), cutoff + pd.Timedelta(days=1))
    return RateModel(
        method=method,
        as_of=start,
        currencies=tuple(rates.columns),
        spots=rates.ffill().iloc[-1].to_numpy(),
        fits=tuple(fitted.fits[currency] for currency in rates),
        residuals=fitted.residuals,
        decks=shuffle_decks(fitted.residuals),
        open_share=_open_share(fitted.return_days),
        days_behind=int(np.busday_count(next_days[0].date(), next_days[1].date())),
        notes=tuple(fitted.notes),
        history=rates.dropna(how="all"),
        rates_to=cutoff if cutoff > start else None,
        version=version,
        _anchors={code: fit for code, fit in fitted.fits.items() if code not in rates},
        _calendar=fitted.calendar if version > 2 else None,
    )


def rate_problems(rates: pd.DataFrame, as_of: pd.Timestamp, fewest: int = FEWEST_RETURNS) -> list[Message]:
    """Why these rates, in date order up to `as_of`, cannot be fitted: one message for each currency at fault."""
    return list(_fitting.problems(rates, as_of, fewest).values())


def _open_share(days: pd.DatetimeIndex) -> float:
    """Holidays are learnt from the history, so no country's list is needed. A hole in the data is not a holiday."""
    dates = days.to_numpy().astype("datetime64[D]")
    weekdays = np.busday_count(dates[:-1], dates[1:])
    return float(1 / weekdays[weekdays <= 5].mean())
