"""What a run is given: the books and the settings, and the reasons why they may not be enough."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Self

import pandas as pd

from riskcore.arrays import check_method, check_size
from riskcore.messages import Message, Refusal
from riskcore.rates import Settlement, rate_problems
from riskcore.spend import Term

DORMANT_MONTHS = 36


@dataclass(frozen=True)
class Settings:
    as_of: date
    months: int = 3
    paths: int = 10_000
    confidence: float = 0.95
    settlement: Settlement = "end"
    method: str = "calibrated"
    seed: int = 1

    def __post_init__(self) -> None:
        check_method(self.method)
        check_size(self.months, self.paths)
        if not pd.Timestamp(self.as_of).is_month_end:
            raise Refusal("The as-of date must be the last day of a month, and %(date)s is not.", date=self.as_of)
        if not 0.5 < self.confidence < 1:
            raise Refusal("The confidence must lie between one half and one.")

    @property
    def last_month(self) -> pd.Period:
        return pd.Period(self.as_of, "M")

    @property
    def horizon(self) -> pd.PeriodIndex:
        return pd.period_range(self.last_month + 1, periods=self.months)


@dataclass(frozen=True)
class Books:
    """`foreign` and `home` hold monthly spend: a row for each month covered, a column for each (fund, currency)."""

    rates: pd.DataFrame  # days × currencies
    foreign: pd.DataFrame
    home: pd.DataFrame
    budget: pd.DataFrame  # months × currencies
    categories: Mapping[str, str]  # of each fund
    structures: Mapping[tuple[str, str], Sequence[Term]] = field(default_factory=dict)  # pinned or loaded

    def known_at(self, settings: Settings) -> Self:
        """Without anything dated after the as-of date, but for the budget rates, which are set ahead."""
        foreign = self.foreign.loc[: settings.last_month]
        started = foreign.columns[foreign.any()]
        return replace(
            self,
            rates=self.rates.loc[: pd.Timestamp(settings.as_of)],
            foreign=foreign[started],
            home=self.home.loc[foreign.index, started],
        )

    @property
    def series(self) -> list[tuple[str, str]]:
        """The (fund, currency) pairs to forecast. A currency that nobody has paid in for years is no exposure."""
        recent = self.foreign.tail(DORMANT_MONTHS).any()
        in_use = {currency for (_, currency), spent in recent.items() if spent}
        return [(fund, currency) for fund, currency in self.foreign.columns if currency in in_use]

    @property
    def all_currencies(self) -> list[str]:
        return sorted({currency for _, currency in self.foreign.columns})

    def currencies(self, settings: Settings) -> list[str]:
        """Those that a run has exposure in."""
        return sorted({currency for _, currency in self.series})

    def spend(self, method: str) -> pd.DataFrame:
        """Monthly spend in the method's unit."""
        return self.home if method == "classic" else self.foreign


def gaps(books: Books, settings: Settings) -> list[Message]:
    """Everything that stops a run, for books already cut to what was known."""
    currencies = books.currencies(settings)
    if not currencies:
        return [Message("The books hold no foreign spending up to %(date)s.", date=settings.as_of)]
    found = []
    if books.series:
        months = pd.period_range(books.foreign.index[0], settings.last_month)
        if len(missing := months.difference(books.foreign.index)):
            found.append(Message("The ledger does not cover %(months)s.", months=list_months(missing)))
    found += rate_problems(books.rates.reindex(columns=currencies), pd.Timestamp(settings.as_of))
    return found + budget_gaps(books, settings)


def budget_gaps(books: Books, settings: Settings) -> list[Message]:
    lacking = books.budget.reindex(index=settings.horizon, columns=books.currencies(settings)).isna()
    return [
        Message(
            "There is no %(currency)s budget rate for %(months)s.",
            currency=currency,
            months=list_months(settings.horizon[months]),
        )
        for currency, months in lacking.items()
        if months.any()
    ]


def list_months(months: pd.PeriodIndex) -> str:
    """Months in order, as `2020-01, 2020-04 – 2020-09`."""
    stretches: list[list[pd.Period]] = []
    for month in months:
        if stretches and month == stretches[-1][-1] + 1:
            stretches[-1][1:] = [month]
        else:
            stretches.append([month])
    return ", ".join(" – ".join(map(str, stretch)) for stretch in stretches)
