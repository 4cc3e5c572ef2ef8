"""What a run is given: the books and the settings, and the reasons why they may not be enough."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Literal, Self, get_args

import numpy as np
import pandas as pd

from riskcore.arrays import Days, check_method, check_size, days_of
from riskcore.messages import Message, Refusal
from riskcore.rates.curves import in_force, no_quotes
from riskcore.risk._resolve.pairing import paired
from riskcore.spend import Term

ALL = "ALL"  # every fund, currency or month
DORMANT_MONTHS = 36
PAYMENT_COLUMNS = ["date", "fund", "currency", "amount", "project"]  # dates are ISO text; receipts are negative
HEDGE_COLUMNS = ["date", "fund", "currency", "kind", "amount", "rate", "premium"]
DEAL_COLUMNS = ["project", "traded"]  # that a hedge may have as well: text, and "" where it has none
# A series' invoices of one posting date. `month` is the period that they count in, and `date` is NaT if there is none.
POSTING_COLUMNS = ["month", "date", "fund", "currency", "foreign", "home"]
REVERSAL_COLUMNS = [*POSTING_COLUMNS, "known"]  # a cancelled invoice, and the month of the document that cancels it

Rule = Literal["dated", "end", "average"]  # each payment on its day, or all at one rate a month
Centre = Literal["spot", "forward"]


@dataclass(frozen=True)
class Settings:
    as_of: date
    months: int = 3
    paths: int = 10_000
    confidence: float = 0.95
    settlement: Rule = "end"
    method: str = "calibrated"
    seed: int = 1
    hedges: Literal["settlement", "market"] = "settlement"  # when they count: as they settle, or marked each month
    rates_to: date | None = None  # rates are known to this day, though the ledger ends at the as-of date
    centre: Centre = "spot"  # the mean of the paths

    def __post_init__(self) -> None:
        check_method(self.method)
        check_size(self.months, self.paths)
        if not pd.Timestamp(self.as_of).is_month_end:
            raise Refusal("The as-of date must be the last day of a month, and %(date)s is not.", date=self.as_of)
        if not 0.5 < self.confidence < 1:
            raise Refusal("The confidence must lie between one half and one.")
        if self.settlement not in get_args(Rule):
            raise Refusal("The settlement rule must be dated, end or average, not %(rule)s.", rule=self.settlement)
        if self.centre not in get_args(Centre):
            raise Refusal("Paths are centred on spot or forward, not on %(centre)s.", centre=self.centre)
        if self.rates_to and not self.dated:
            raise Refusal(
                "Rates past the as-of date need payments to settle each on its day (the dated rule), "
                "not at one rate a month."
            )
        if not self.as_of <= self.rates_day <= self.last_day:
            raise Refusal(
                "Rates can be read to a day from the as-of date, %(first)s, to the end of the horizon, %(last)s, "
                "and %(date)s is not one.",
                first=self.as_of,
                last=self.last_day,
                date=self.rates_to,
            )

    @property
    def rates_day(self) -> date:
        """The last day whose rates are known."""
        return self.rates_to or self.as_of

    def over(self, months: int) -> Self:
        """With another horizon, and no rates known beyond it."""
        other = replace(self, months=months, rates_to=None)
        return replace(other, rates_to=self.rates_to and min(self.rates_to, other.last_day))

    @property
    def dated(self) -> bool:
        return self.settlement == "dated"

    @property
    def reads_curves(self) -> bool:
        return self.centre == "forward" or self.hedges == "market"

    @property
    def last_month(self) -> pd.Period:
        return pd.Period(self.as_of, "M")

    @property
    def horizon(self) -> pd.PeriodIndex:
        return pd.period_range(self.last_month + 1, periods=self.months)

    @property
    def _month_ends(self) -> Days:
        return (np.datetime64(self.as_of, "M") + 2 + np.arange(self.months)).astype("datetime64[D]") - 1

    @property
    def months_ahead(self) -> pd.PeriodIndex:
        """Those of the horizon that still have a day whose rates are not known."""
        return self.horizon[self.horizon.end_time.date > self.rates_day]

    @property
    def last_day(self) -> date:
        return (self.last_month + self.months).end_time.date()


def usual_rule(method: str) -> Rule:
    return "end" if method == "classic" else "dated"


@dataclass(frozen=True)
class Books:
    """`foreign` and `home` hold monthly spend: a row for each month covered, a column for each (fund, currency)."""

    rates: pd.DataFrame  # days × currencies
    foreign: pd.DataFrame
    home: pd.DataFrame
    budget: pd.DataFrame  # months × currencies
    categories: Mapping[str, str]  # of each fund
    structures: Mapping[tuple[str, str], Sequence[Term]] = field(default_factory=dict)  # pinned or loaded
    payments: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=PAYMENT_COLUMNS))
    hedges: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=HEDGE_COLUMNS))
    planned_only: frozenset[str] = frozenset()  # funds whose planned payments replace their forecast
    postings: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=POSTING_COLUMNS))
    reversals: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=REVERSAL_COLUMNS))
    market: pd.DataFrame = field(default_factory=no_quotes)  # forward rates, volatilities and interest, by date

    def __post_init__(self) -> None:
        if lacking := [name for name in DEAL_COLUMNS if name not in self.hedges]:
            object.__setattr__(self, "hedges", self.hedges.assign(**dict.fromkeys(lacking, "")))

    def known_at(self, settings: Settings) -> Self:
        """The ledger to the as-of date, rates and prices to `rates_day`, and all budget rates, payments and hedges."""
        last = settings.last_month
        books = self._before_reversals(last)
        foreign = books.foreign.loc[:last]
        started = foreign.columns[foreign.any()]
        return replace(
            books,
            rates=self.rates.loc[: pd.Timestamp(settings.rates_day)],
            market=in_force(self.market, settings.rates_day),
            foreign=foreign[started],
            home=books.home.loc[foreign.index, started],
            postings=books.postings[books.postings["month"] <= last],
        )

    def _before_reversals(self, last: pd.Period) -> Self:
        """With the invoices that still stood at the end of that month, though a later document cancels them."""
        later = self.reversals["known"] > last
        if not later.any():
            return self
        standing = self.reversals.loc[later, POSTING_COLUMNS]
        sums = standing.groupby(["month", "fund", "currency"])[["foreign", "home"]].sum()

        def restored(spend: pd.DataFrame, unit: str) -> pd.DataFrame:
            added = sums[unit].unstack([1, 2]).reindex(spend.index)
            columns = added.columns.union(spend.columns) if len(spend.columns) else added.columns.sort_values()
            return spend.reindex(columns=columns).fillna(0) + added.reindex(columns=columns).fillna(0)

        return replace(
            self,
            foreign=restored(self.foreign, "foreign"),
            home=restored(self.home, "home"),
            postings=pd.concat([self.postings, standing], ignore_index=True) if len(self.postings) else standing,
            reversals=self.reversals[~later],
        )

    def ledger_only(self) -> "Books":
        """Without what analysts entered: pinned models, planned payments and hedges."""
        ledger = Books(self.rates, self.foreign, self.home, self.budget, self.categories)
        return replace(ledger, postings=self.postings, reversals=self.reversals)

    def of_funds(self, funds: frozenset[str]) -> Self:
        own = self.foreign.columns[[fund in funds for fund, _ in self.foreign.columns]]
        tables = {name: getattr(self, name) for name in ("payments", "hedges", "postings", "reversals")}
        tables = {name: rows[rows["fund"].isin(funds)] for name, rows in tables.items()}
        return replace(self, foreign=self.foreign[own], home=self.home[own], **tables)

    def invoices(self) -> pd.DataFrame:
        """The postings or, in books that have monthly totals only, one without a date for each series and month."""
        if len(self.postings) or self.foreign.empty:
            return self.postings
        totals = {unit: getattr(self, unit).stack([0, 1]) for unit in ("foreign", "home")}
        rows = pd.DataFrame(totals).rename_axis(["month", "fund", "currency"]).reset_index()
        return rows.assign(date=pd.NaT)[POSTING_COLUMNS]

    @property
    def series(self) -> list[tuple[str, str]]:
        """The (fund, currency) pairs to forecast. A currency that nobody has paid in for years is no exposure."""
        recent = self.foreign.tail(DORMANT_MONTHS).any()
        forecast = [series for series in self.foreign.columns if series[0] not in self.planned_only]
        in_use = {currency for fund, currency in recent.index[recent] if fund not in self.planned_only}
        return [series for series in forecast if series[1] in in_use]

    @property
    def all_currencies(self) -> list[str]:
        spent = (currency for _, currency in self.foreign.columns)
        return sorted({*spent, *self.payments["currency"], *self.hedges["currency"]})

    def currencies(self, settings: Settings) -> list[str]:
        """Those that a run has exposure in."""
        forecast = (currency for _, currency in self.series)
        return sorted({*forecast, *self.payments_in(settings)["currency"], *self.hedges_in(settings)["currency"]})

    def payments_in(self, settings: Settings) -> pd.DataFrame:
        days = days_of(self.payments["date"])
        return self.payments[(days > days_of(settings.as_of)) & (days <= days_of(settings.last_day))]

    def hedges_in(self, settings: Settings) -> pd.DataFrame:
        if self.hedges.empty:
            return self.hedges
        return self.hedges.iloc[self.hedge_parts["hedge"][self.counted(settings)].unique()]

    @cached_property
    def hedge_parts(self) -> pd.DataFrame:
        return paired(self.hedges, self.payments)

    def counted(self, settings: Settings) -> pd.Series:
        """Which of `hedge_parts` a run counts: those that settle in its months, and later ones if marked to market.

        Where payments have their own days, one that settles just after the horizon also counts if its payment does.
        """
        parts, first, last = self.hedge_parts, pd.Timestamp(settings.as_of), pd.Timestamp(settings.last_day)
        with_payment = settings.dated & parts["covers"].between(first, last, "right")
        return (parts["date"] > first) & ((parts["date"] <= last) | with_payment | (settings.hedges == "market"))

    def spend(self, method: str) -> pd.DataFrame:
        """Monthly spend in the method's unit."""
        return self.home if method == "classic" else self.foreign


def ledger_gaps(books: Books, last: pd.Period) -> list[Message]:
    """The months that no ledger covers, from its first to `last`."""
    missing = pd.period_range(books.foreign.index[0], last).difference(books.foreign.index)
    return [Message("The ledger does not cover %(months)s.", months=list_months(missing))] if len(missing) else []


def by_currency(spend: pd.DataFrame) -> pd.DataFrame:
    """Months × (fund, currency), summed over the funds."""
    return spend.T.groupby(level=1).sum().T


def budget_gaps(books: Books, settings: Settings) -> list[Message]:
    return list(_budget_gaps(books, settings).values())


def _budget_gaps(books: Books, settings: Settings) -> dict[str, Message]:
    """A forecast needs a budget rate in every month, and a planned payment in its own."""
    forecast, planned = {currency for _, currency in books.series}, books.payments_in(settings)
    due, horizon = set(zip(planned["currency"], planned["date"].str[:7], strict=True)), settings.horizon
    lacking = books.budget.reindex(index=horizon, columns=books.currencies(settings)).isna()
    missing = {
        currency: [
            month for month in horizon[lacking[currency]] if currency in forecast or (currency, str(month)) in due
        ]
        for currency in lacking.columns[lacking.any()]
    }
    return {code: no_budget_rate(code, pd.PeriodIndex(months)) for code, months in missing.items() if months}


def no_budget_rate(currency: str, months: pd.PeriodIndex) -> Message:
    return Message(
        "There is no %(currency)s budget rate for %(months)s.", currency=currency, months=list_months(months)
    )


def list_months(months: pd.PeriodIndex) -> str:
    """Months in order, as `2020-01, 2020-04 – 2020-09`."""
    stretches: list[list[pd.Period]] = []
    for month in months:
        if stretches and month == stretches[-1][-1] + 1:
            stretches[-1][1:] = [month]
        else:
            stretches.append([month])
    return ", ".join(" – ".join(map(str, stretch)) for stretch in stretches)
