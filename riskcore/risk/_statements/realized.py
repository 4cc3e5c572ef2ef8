"""The booked variance: what a VaR forecasts, and the one actual that outlooks, reports and backtests use."""

from dataclasses import replace

import numpy as np
import pandas as pd

from riskcore.arrays import Floats, days_of
from riskcore.rates.sources import STALEST_DAYS, Actual, Rates
from riskcore.risk._resolve.exposures import Exposure, known_exposures
from riskcore.risk._resolve.simulation import Simulation
from riskcore.risk.inputs import Books, Rule, Settings

SHOWN = 0.5  # the ledger holds a planned payment if it has this share of it in its month and the two beside


def settlement_rates(rates: pd.DataFrame, settlement: Rule) -> pd.DataFrame:
    """Months × currencies: the average, or else the last. NaN for a month whose rates stop well before its end."""
    months = rates.index.to_period("M")
    near_end = (months.days_in_month - rates.index.day) <= STALEST_DAYS
    closing = rates[near_end].groupby(months[near_end]).last()
    if settlement != "average":
        return closing
    return rates.groupby(months).mean().reindex(closing.index).where(closing.notna())


def booked(books: Books, settings: Settings) -> pd.DataFrame:
    """A row for each `fund`, `currency`, `month` of the horizon and `kind`: ledger, planned or hedge.

    `budgeted` is the foreign amount at its budget rate, and `variance` what the books show against it, whatever the
    method and settlement rule. NaN where the ledger, a rate or a budget rate is not in the books.
    """
    months, series = settings.horizon, books.foreign.columns
    budgeted, variance = _budgeted(books, months), realized_variance(books, settings)
    lines = [(*each, "ledger", budgeted[each].to_numpy(), variance[each].to_numpy()) for each in series]
    for each, variances in realized_beside_ledger(books, settings):
        amounts, budget = each.amounts().ravel(), _budget_of(books, months, each.currency).ravel()
        lines.append((each.fund, each.currency, each.kind, np.where(amounts != 0, amounts * budget, 0), variances))
    rows = [
        (fund, currency, kind, *month)
        for fund, currency, kind, *values in lines
        for month in zip(months, *values, strict=True)
    ]
    columns = ["fund", "currency", "kind", "month", "budgeted", "variance"]
    return pd.DataFrame(rows, columns=columns).astype({"budgeted": float, "variance": float})


def realized_variance(books: Books, settings: Settings) -> pd.DataFrame:
    """`FRNAMT × b − AMOUNT`: the horizon's months × (fund, currency)."""
    return _budgeted(books, settings.horizon) - books.home.reindex(settings.horizon)


def realized_beside_ledger(books: Books, settings: Settings) -> list[tuple[Exposure, Floats]]:
    """The monthly variances of hedges, and of the planned amounts that the ledger lacks, each at its day's rate."""
    if books.payments.empty and books.hedges.empty:
        return []
    months = settings.horizon
    settled = replace(settings, method="calibrated", settlement="end", hedges="settlement", paths=1, rates_to=None)
    exposures = known_exposures(replace(books, payments=unrecorded(books)), settled)
    currencies = sorted({each.currency for each in exposures})
    history = books.rates.reindex(columns=currencies)
    actual = Simulation(
        settled,
        tuple(exposures),
        spots={},
        rates=Rates({currency: Actual.of(history[currency], months) for currency in currencies}),
        budget={currency: _budget_of(books, months, currency) for currency in currencies},
    )
    return [
        (each, np.where((each.kind == "hedge") | (each.amounts() != 0), actual.variance(each), 0).ravel())
        for each in exposures
    ]


def unrecorded(books: Books) -> pd.DataFrame:
    """The planned amounts that the ledger does not hold: receipts, commodities, and payments made outside it."""
    payments = books.payments
    paid = payments["amount"].to_numpy(dtype=float).clip(0)
    months, lacking = days_of(payments["date"]).astype("datetime64[M]").astype(int), np.ones(len(payments), bool)
    for series, own in payments.groupby(["fund", "currency"]).indices.items():
        if series in books.foreign.columns:
            beside = np.abs(months[own, None] - books.foreign.index.asi8) <= 1
            planned = (months[own, None] == months[own]) @ paid[own]
            lacking[own] = (paid[own] == 0) | (beside @ books.foreign[series].to_numpy() < SHOWN * planned)
    return payments[lacking]


def _budgeted(books: Books, months: pd.PeriodIndex) -> pd.DataFrame:
    foreign = books.foreign.reindex(months)
    budget = books.budget.reindex(index=months, columns=[currency for _, currency in foreign.columns])
    return (foreign * budget.to_numpy(dtype=float)).mask(foreign == 0, 0.0)


def _budget_of(books: Books, months: pd.PeriodIndex, currency: str) -> Floats:
    return books.budget.reindex(index=months, columns=[currency]).to_numpy(dtype=float)
