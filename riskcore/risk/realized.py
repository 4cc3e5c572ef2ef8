"""The variance that did come about, by a run's own unit and settlement rule."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from riskcore.arrays import Floats
from riskcore.rates import Settlement
from riskcore.rates.garch import DAYS_A_YEAR, log_returns
from riskcore.rates.model import STALEST_DAYS
from riskcore.risk.exposures import Exposure, known_exposures
from riskcore.risk.inputs import Books, Settings
from riskcore.risk.simulation import Simulation


def settlement_rates(rates: pd.DataFrame, settlement: Settlement) -> pd.DataFrame:
    """Months × currencies. NaN for a month whose rates stop well before its end."""
    months = rates.index.to_period("M")
    near_end = (months.days_in_month - rates.index.day) <= STALEST_DAYS
    closing = rates[near_end].groupby(months[near_end]).last()
    return (
        closing if settlement == "end" else rates.groupby(months).mean().reindex(closing.index).where(closing.notna())
    )


def realized_variance(books: Books, settings: Settings) -> pd.DataFrame:
    """The horizon's months × (fund, currency). NaN where the ledger, a rate or a budget rate is not in the books."""
    spend = books.spend(settings.method).reindex(settings.horizon)
    margins = books.budget - settlement_rates(books.rates, settings.settlement)
    margins = margins.reindex(index=spend.index, columns=[currency for _, currency in spend.columns])
    return (spend * margins.to_numpy()).mask(spend == 0, 0.0)


def realized_beside_ledger(books: Books, settings: Settings) -> list[tuple[Exposure, Floats]]:
    """The monthly variances that the ledger cannot show, as if settled as planned.

    They are those of hedges, of receipts, and of payments where no ledger records the fund's.
    NaN in a month that has something to settle and no rate.
    """
    payments, recorded = books.payments, {fund for fund, _ in books.foreign.columns}
    unrecorded = payments["fund"].isin(books.planned_only - recorded) | (not recorded)
    exposures = known_exposures(replace(books, payments=payments[unrecorded | (payments["amount"] < 0)]), settings)
    currencies = sorted({each.currency for each in exposures})

    def by_currency(monthly: pd.DataFrame) -> dict[str, Floats]:
        monthly = monthly.reindex(index=settings.horizon, columns=currencies)
        return {currency: monthly[[currency]].to_numpy(dtype=float) for currency in currencies}

    volatility = {
        code: float(log_returns(books.rates[code]).tail(DAYS_A_YEAR).std()) * DAYS_A_YEAR**0.5 for code in books.rates
    }
    rates = by_currency(settlement_rates(books.rates, settings.settlement))
    actual = Simulation(
        settings, tuple(exposures), {}, rates, by_currency(books.budget), defaultdict(float, volatility)
    )
    return [
        (each, np.where((each.kind == "hedge") | (each.amounts() != 0), actual.variance(each), 0).ravel())
        for each in exposures
    ]
