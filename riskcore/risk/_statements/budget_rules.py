"""The usual rules for setting a budget rate, replayed on past fiscal years with what was known then."""

from dataclasses import dataclass

import pandas as pd

from riskcore.fiscal import fiscal_year, months_of
from riskcore.risk._resolve.coverage import SMALL
from riskcore.risk._statements.realized import settlement_rates
from riskcore.risk.inputs import Books, by_currency

AVERAGES = {"average_12_months": 12, "average_5_years": 60}
RULES = ("spot", *AVERAGES, "used")


@dataclass(frozen=True)
class PastYear:
    year: int
    cost: float  # what the ledger booked, before hedges
    variances: dict[str, float | None]  # by rule; None where it lacks a rate for a currency that is not small


@dataclass(frozen=True)
class Record:
    """Of one rule, over the years that it can be replayed on. Misses are shares of each year's cost."""

    years: int
    held: int
    mean_miss: float  # either way
    worst: float


def rule_rates(rates: pd.DataFrame, month: pd.Period) -> pd.DataFrame:
    """Currencies × rules, at the end of that month. An average is NaN unless each of its months has rates."""
    months = rates.index.to_period("M")
    found = {"spot": settlement_rates(rates[months.isin([month - 1, month])], "end").reindex([month]).iloc[0]}
    for rule, length in AVERAGES.items():
        within = (months > month - length) & (months <= month)
        covered = rates[within].notna().groupby(months[within]).any().sum()
        found[rule] = rates[within].mean().where(covered == length)
    return pd.DataFrame(found)


def replay(books: Books, first_month: int, lead: int = 0) -> list[PastYear]:
    """Each fiscal year that the ledger covers whole, with its rates set `lead` months before it began."""
    found = []
    for year in sorted({fiscal_year(month, first_month) for month in books.foreign.index}):
        months = months_of(year, first_month)
        if not months.isin(books.foreign.index).all():
            continue
        if (cost := float(books.home.loc[months].to_numpy().sum())) <= 0:
            continue
        foreign = by_currency(books.foreign.loc[months])
        known = rule_rates(books.rates, months[0] - 1 - lead).reindex(foreign.columns)
        rates = {**dict(known.items()), "used": books.budget.reindex(index=months, columns=foreign.columns)}
        home = by_currency(books.home.loc[months])
        small = home.loc[:, home.sum().abs() <= SMALL * cost]  # where such a currency lacks a rate, it counts at cost
        budgets = {
            rule: (foreign * rates[rule]).mask(foreign == 0, 0.0).fillna(small).to_numpy().sum() for rule in RULES
        }
        variances = {rule: None if pd.isna(budget) else float(budget) - cost for rule, budget in budgets.items()}
        found.append(PastYear(year, cost, variances))
    return found


def records(years: list[PastYear]) -> dict[str, Record]:
    found = {}
    for rule in RULES:
        if misses := [variance / each.cost for each in years if (variance := each.variances[rule]) is not None]:
            held = sum(miss > -1e-12 for miss in misses)
            found[rule] = Record(len(misses), held, sum(map(abs, misses)) / len(misses), min(misses))
    return found
