"""The variance that did come about, by a run's own unit and settlement rule."""

import pandas as pd

from riskcore.rates import Settlement
from riskcore.rates.model import STALEST_DAYS
from riskcore.risk.inputs import Books, Settings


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
