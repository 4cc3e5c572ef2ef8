"""Books with planned payments and hedges, for the tests of the mathematics."""

from dataclasses import replace

import pandas as pd

from riskcore.risk._resolve.simulation import fit_models, simulate
from riskcore.risk.inputs import HEDGE_COLUMNS, PAYMENT_COLUMNS


def planned(books, *payments, hedges=(), ledger=False):
    books = books if ledger else replace(books, foreign=books.foreign.iloc[:0, :0], home=books.home.iloc[:0, :0])
    return replace(
        books,
        payments=pd.DataFrame(payments, columns=PAYMENT_COLUMNS),
        hedges=pd.DataFrame(hedges, columns=HEDGE_COLUMNS),
    )


def run(books, settings):
    return simulate(fit_models(books, settings), settings)


def with_margin(books, margin):
    """Booked at the month's average rate and this margin."""
    averages = books.rates.groupby(books.rates.index.to_period("M")).mean().reindex(books.foreign.index)
    return replace(books, home=books.foreign * averages[[each for _, each in books.foreign]].to_numpy() * (1 + margin))
