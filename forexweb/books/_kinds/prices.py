"""Exchange rates, budget rates and the market's forward prices. None of them belongs to a fund."""

import pandas as pd
from django.utils.translation import gettext_lazy as _

from forexweb._storage.documents import Document
from forexweb.books import _derived_amounts, _rate_history, frames
from forexweb.books._kinds import doubts
from forexweb.books._kinds.declaration import Frozen, ImportKind
from forexweb.books._kinds.freezing import as_frame, as_records, shared
from forexweb.books._kinds.totals import totals
from forexweb.books._replacing import Rule, by_key
from forexweb.books.imports import plausibility
from forexweb.books.models import BudgetRate, DailyRate, Import, Kind, Quote
from forexweb.extracts import Extract
from forexweb.extracts.kinds import budget, market, rates
from riskcore import Message
from riskcore.rates.holes import hole_warnings


def _rate_warnings(extract: Extract, adds: bool) -> list[Message]:
    together = _rate_history.foreseen(extract.rows)
    return [*plausibility._leaps(together, extract.rows), *hole_warnings(together)]


def _changed_rates(extract: Extract, adds: bool) -> Document:
    rows = extract.rows
    stored = DailyRate.objects.in_force().filter(currency__in=list(rows["currency"].unique()))
    stored = stored.filter(date__range=(rows["date"].min(), rows["date"].max())) if len(rows) else stored
    held = frames.frame(stored.order_by("-monthly", "-legacy", "pk"), "date", "currency", "rate", "legacy", "monthly")
    held = held.drop_duplicates(["date", "currency"], keep="last").astype({"date": rows["date"].dtype})
    rows, held = (each.assign(rank=_rate_history.ranks(each)) for each in (rows, held))
    both = rows.merge(held, on=["date", "currency"], suffixes=("", "_held"))
    return {"replaces": totals(both[(both["rate"] != both["rate_held"]) & (both["rank"] <= both["rank_held"])])}


def _settle_rates(source: Import) -> None:
    _rate_history.settle_after(source)
    _derived_amounts.follow(source)


RATES = ImportKind(
    name=Kind.RATES,
    label=Kind.RATES.label,
    reader=rates,
    model=DailyRate,
    rule=None,  # `_rate_history` picks a day's rate
    right="administer",
    frozen={"rates": Frozen(lambda books, months_back: as_frame(books.rates.dropna(how="all")), shared)},
    columns_are_currencies=True,
    warnings=_rate_warnings,
    preview=_changed_rates,
    settle=_settle_rates,
    outdated=lambda earlier, source: bool(source.preview["replaces"]),
)


def _budget_warnings(extract: Extract, adds: bool) -> list[Message]:
    rows = extract.rows
    daily = frames.daily_rates(list(rows["currency"].unique()))
    return [
        *plausibility.without_rates(rows, daily),
        *plausibility.odd_budget_rates(rows, daily),
        *plausibility.missing_months(frames.budget_rates().index, rows["month"].unique()),
    ]


def _changed_budget_rates(extract: Extract, adds: bool) -> Document:
    rows, held = extract.rows, frames.budget_rates().rename(index=str).stack().dropna()
    before = held.reindex(pd.MultiIndex.from_frame(rows[list(BudgetRate.key)])).to_numpy(dtype=float)
    return {"replaces": totals(rows[pd.notna(before) & (before != rows["rate"].astype(float))])}


BUDGET = ImportKind(
    name=Kind.BUDGET,
    label=Kind.BUDGET.label,
    reader=budget,
    model=BudgetRate,
    rule=Rule(BudgetRate.key, by_key, within="month"),
    right="administer",
    frozen={"budget": Frozen(lambda books, months_back: as_frame(books.budget), shared)},
    columns_are_currencies=True,
    warnings=_budget_warnings,
    doubts=doubts.of_budget_rates,
    preview=_changed_budget_rates,
    values=lambda entry: {f"{entry.currency} {entry.month}": entry.rate},
)


def _quote_warnings(extract: Extract, adds: bool) -> list[Message]:
    return plausibility.without_rates(extract.rows, frames.daily_rates(list(extract.rows["currency"].unique())))


MARKET = ImportKind(
    name=Kind.MARKET,
    label=Kind.MARKET.label,
    reader=market,
    model=Quote,
    rule=Rule(Quote.key, by_key, within="date"),
    right="analyse",
    frozen={"market": Frozen(lambda books, months_back: as_records(books.market), shared)},
    warnings=_quote_warnings,
    doubts=doubts.of_quotes,
    values=lambda entry: {
        _("Quoted on"): entry.date,
        _("Currency"): entry.currency,
        _("Term in months"): entry.months,
        _("Forward rate"): entry.forward,
        _("Volatility"): entry.volatility,
        _("Home interest"): entry.interest,
    },
)
