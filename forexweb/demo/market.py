"""Generated market prices: real spot rates, made-up interest and volatility, and forwards by interest parity."""

import numpy as np
import pandas as pd

from riskcore.rates.curves import MARKET_COLUMNS

TERMS = (1, 3, 6, 12, 24, 36, 60, 120)
HOME_INTEREST = 2.5  # per cent a year, at the short end
SPREADS = {"USD": 1.0, "GBP": 1.25, "EUR": -0.5, "PHP": 2.5}  # of each currency's interest over that
VOLATILITIES = {"USD": 6.0, "GBP": 7.0, "EUR": 6.5, "PHP": 7.5}


def generated_prices(rates: pd.DataFrame) -> pd.DataFrame:
    """On the last day of each month that the rates have."""
    rows = []
    for day, spots in rates.groupby(rates.index.to_period("M")).tail(1).iterrows():
        for months in TERMS:
            years = months / 12
            further = 1 - np.exp(-years / 4)
            interest = HOME_INTEREST + further
            for currency, spot in spots.dropna().items():
                foreign = interest + SPREADS[currency] * (1 - further / 2)
                forward = spot * ((100 + interest) / (100 + foreign)) ** years
                prices = round(forward, 5), round(VOLATILITIES[currency] + 2 * further, 2), round(interest, 2)
                rows.append((day.date(), currency, months, *prices))
    return pd.DataFrame(rows, columns=MARKET_COLUMNS)
