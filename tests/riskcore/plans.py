"""Books with planned payments and hedges, for the tests of the mathematics."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from riskcore.rates._paths import monthly_paths
from riskcore.risk._reduce.sums import steady
from riskcore.risk._reduce.totals import add_up
from riskcore.risk._resolve.exposures import Exposure
from riskcore.risk._resolve.models import fit_models
from riskcore.risk._resolve.simulation import Simulation, simulate
from riskcore.risk._statements.methods import split
from riskcore.risk._value.valuation import value
from riskcore.risk.inputs import HEDGE_COLUMNS, PAYMENT_COLUMNS, Settings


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


def monthly(simulation, name="variance"):
    """Months × paths: one field of what the valuation yields, summed over the exposures."""
    sums = np.zeros((simulation.settings.months, simulation.settings.paths))
    for valued in value(simulation):
        sums[valued.month] += getattr(valued, name)
    return sums


def in_currency(simulation, currency):
    return simulation.only(lambda each: each.currency == currency)


def month_end_rates(simulation, currency):
    return simulation.rates[currency].on(simulation.settings._month_ends)


def run_split(simulation):
    """The split between spending and rates, as a run works it out."""
    totals = add_up(simulation)
    return split(steady(simulation, totals.means), totals.still.rates, totals.paths, totals.paths_if_still)


def hedge_gains(contract, rates, volatility=None, curve=None):
    """Months × paths, on monthly rates from January 2021: at settlement or, given a volatility, marked to market."""
    settings = Settings(date(2020, 12, 31), *rates.shape, hedges="market" if volatility else "settlement")
    hedge = Exposure("A", "", "USD", "hedge", np.zeros((len(rates), 1)), contracts=(contract,))
    market = {"rates": monthly_paths(rates, "2021-01"), "volatility": volatility, "curves": curve}
    return monthly(Simulation(settings, (hedge,), **{name: {"USD": each} for name, each in market.items()}))
