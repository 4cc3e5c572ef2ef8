"""The variance that was realized, `FRNAMT × b − AMOUNT`, at any level from the department to the invoice."""

from collections.abc import Mapping

import pandas as pd
from django.db.models import QuerySet, Sum

from forexweb.books import frames
from forexweb.books.invoices import standing
from forexweb.books.models import Slice, Transaction
from riskcore.risk._statements.realized import settlement_rates

OF_SLICES = {
    "year": "fiscal_year",
    "month": "month",
    "currency": "currency",
    "category": "fund__category__code",
    "fund": "fund__code",
}
OF_INVOICES = ("fund_centre", "cost_centre")
LEVELS = (*OF_SLICES, *OF_INVOICES)


def invoices(within: Mapping[str, str]) -> QuerySet[Transaction]:
    centres = {level: within[level] for level in OF_INVOICES if level in within}
    return standing(_slices(within)).filter(**centres)


def spending(within: Mapping[str, str], by: str) -> pd.DataFrame:
    """Columns: key (the value of `by`), month, currency, foreign, paid."""
    if {by, *within} & set(OF_INVOICES):
        groups = (by if by in OF_INVOICES else f"slice__{OF_SLICES[by]}", "slice__month", "slice__currency")
        query = invoices(within).values(*groups).annotate(foreign=Sum("foreign_cents"), paid=Sum("home_cents"))
        sums = list(query)
    else:
        groups = (OF_SLICES[by], "month", "currency")
        cents = frames.net_cents(_slices(within), *dict.fromkeys(groups))
        sums = cents.set_axis(["foreign", "paid"], axis=1).reset_index().to_dict("records")
    cells = [(*(each[name] for name in groups), int(each["foreign"]) / 100, int(each["paid"]) / 100) for each in sums]
    return pd.DataFrame(cells, columns=["key", "month", "currency", "foreign", "paid"])


def priced(spent: pd.DataFrame, budget: pd.DataFrame, rates: pd.DataFrame) -> pd.DataFrame:
    """Adds the foreign amounts at the budget rate and at the month's average rate: NaN where the rate is missing."""
    places = pd.MultiIndex.from_arrays([pd.PeriodIndex(spent["month"], freq="M"), spent["currency"]])

    def at(monthly: pd.DataFrame) -> pd.Series:
        return spent["foreign"] * monthly.stack().reindex(places).to_numpy(dtype=float)

    return spent.assign(budgeted=at(budget), at_market=at(settlement_rates(rates, "average")))


def totals(spent: pd.DataFrame, by: str) -> pd.DataFrame:
    """A sum with a missing rate in it is missing too. Foreign amounts add up within one currency only."""
    groups = spent.groupby(by)
    sums = groups[["foreign", "paid", "budgeted", "at_market"]].sum(skipna=False)
    sums["foreign"] = sums["foreign"].where(groups["currency"].nunique() == 1)
    return sums.assign(variance=sums["budgeted"] - sums["paid"])


def choices(level: str) -> list[str]:
    field = OF_SLICES[level]
    return [str(each) for each in Slice.objects.current().order_by(field).values_list(field, flat=True).distinct()]


def market(currencies: list[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    return frames.budget_rates().reindex(columns=currencies), frames.daily_rates(currencies).reindex(columns=currencies)


def _slices(within: Mapping[str, str]) -> QuerySet[Slice]:
    return (
        Slice.objects.current()
        .filter(invoices__gt=0)
        .filter(**{field: within[level] for level, field in OF_SLICES.items() if level in within})
    )
