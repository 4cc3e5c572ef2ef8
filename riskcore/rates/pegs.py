"""Currencies whose past calm says little about their future."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd

from riskcore.messages import Message
from riskcore.rates.garch import DAYS_A_YEAR

CALM = 0.04  # yearly volatility; floating pairs seldom stay under it for a year
TIED = 0.02  # between two foreign currencies


def peg_warnings(rates: pd.DataFrame) -> Iterator[tuple[str, Message]]:
    """Each with its currency, from the last year of rates. Only daily ones can show that two currencies are tied."""
    year = np.log(rates.loc[rates.index[-1] - pd.DateOffset(years=1) :].ffill())
    daily = {currency for currency, count in rates.loc[year.index].count().items() if count > DAYS_A_YEAR / 2}
    moves = year.diff().fillna(0)
    covariance = (moves.T @ moves / max((year.index[-1] - year.index[0]).days / 365, 1 / 12)).to_dict()
    calm = [currency for currency in rates if covariance[currency][currency] < CALM**2 and rates[currency].count() > 2]
    for currency in calm:
        message = Message(
            "This rate has hardly moved in a year, as when a currency is managed or pegged. "
            "A peg can break, and the Value-at-Risk does not allow for that."
        )
        yield currency, message
    for one, other in combinations([currency for currency in rates if currency in daily and currency not in calm], 2):
        if covariance[one][one] + covariance[other][other] - 2 * covariance[one][other] < TIED**2:
            message = Message(
                "These rates have moved as one for a year, as when one currency is pegged to the other. "
                "The Value-at-Risk does not allow for their parting."
            )
            yield f"{one}, {other}", message
