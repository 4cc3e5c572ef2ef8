"""The books as they stand, in the frames that the mathematics reads."""

from collections.abc import Collection
from datetime import date

import pandas as pd
from django.db.models import QuerySet

from forexweb.books.models import BudgetRate, DailyRate, Fund, Import, Slice, Structure
from forexweb.locks import exclusively
from riskcore.risk.inputs import Books


def read_books() -> Books:
    with exclusively("books"):  # so that no import lands between two of the queries
        foreign, home = monthly_spend()
        budget = budget_rates()
        return Books(
            rates=daily_rates({currency for _, currency in foreign.columns}),
            foreign=foreign,
            home=home,
            budget=budget,
            categories=dict(Fund.objects.values_list("code", "category__code")),
            structures={series: each.as_terms() for series, each in structures().items()},
        )


def covered_months() -> pd.PeriodIndex:
    months = {month for months in Import.objects.in_force().values_list("months", flat=True) for month in months}
    return pd.PeriodIndex(sorted(months), freq="M")


def latest_as_of() -> date | None:
    """The end of the last month that the ledger covers."""
    months = covered_months()
    return months[-1].end_time.date() if len(months) else None


def monthly_spend() -> tuple[pd.DataFrame, pd.DataFrame]:
    """In foreign and in home currency: months covered × (fund, currency)."""
    slices = frame(
        Slice.objects.current().filter(invoices__gt=0), "month", "fund__code", "currency", "foreign_cents", "home_cents"
    )
    cents = slices.groupby(["month", "fund__code", "currency"]).sum()
    months = covered_months()
    foreign, home = (
        cents[unit].unstack([1, 2]).reindex(months.astype(str)).set_axis(months).sort_index(axis=1).astype(float) / 100
        for unit in ("foreign_cents", "home_cents")
    )
    return foreign.fillna(0), home.fillna(0)


def daily_rates(currencies: Collection[str]) -> pd.DataFrame:
    rates = _latest(DailyRate.objects.in_force().filter(currency__in=currencies).order_by("-legacy", "pk"), "date")
    return rates.set_axis(pd.DatetimeIndex(rates.index))


def budget_rates() -> pd.DataFrame:
    rates = _latest(BudgetRate.objects.in_force().order_by("pk"), "month")
    return rates.set_axis(pd.PeriodIndex(rates.index, freq="M"))


def structures() -> dict[tuple[str, str], Structure]:
    """Of the series that are not automatic."""
    stored = Structure.objects.in_force().select_related("fund", "source__created_by").order_by("pk")
    latest = {(each.fund.code, each.currency): each for each in stored}
    return {series: each for series, each in sorted(latest.items()) if each.terms}


def frame(rows: QuerySet, *fields: str) -> pd.DataFrame:
    return pd.DataFrame(list(rows.values_list(*fields)), columns=list(fields))


def _latest(rates: QuerySet, when: str) -> pd.DataFrame:
    rows = frame(rates, when, "currency", "rate").drop_duplicates([when, "currency"], keep="last")
    return rows.pivot(index=when, columns="currency", values="rate").astype(float)
