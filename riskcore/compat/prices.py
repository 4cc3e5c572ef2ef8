"""`Market` and `Prices`, two earlier ways to say what a `Curve` says."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from riskcore.arrays import Days, Floats
from riskcore.contracts import Contract
from riskcore.hedging._dealer import Dealer, dealer_for, monthly_curve
from riskcore.messages import Message
from riskcore.policy import _prices
from riskcore.rates.curves import Curve, curves_at
from riskcore.risk.inputs import Settings


@dataclass(frozen=True)
class Market:
    """One currency's terms, for each month of settlement."""

    spot: float
    years: Floats
    forwards: Floats
    volatilities: Floats
    home_interest: float | Floats = 0.0  # compounded continuously: for all months, or to each
    fee: float = 0.0
    as_of: date | None = None
    centres: Floats | None = None
    finances_premiums: bool = True

    def on(self, day: date) -> "Market":
        assert self.as_of
        quote, every = self._dealer().on(day).quote(0), np.ones(len(self.years))
        return replace(
            self,
            years=every * quote.years,
            forwards=every * quote.forward,
            volatilities=every * quote.volatility,
            home_interest=quote.interest,
            centres=None if self.centres is None else every * quote.centre,
        )

    def forward(self, month: int, amount: float) -> Contract:
        return self._dealer().forward(month, amount)

    def option(self, month: int, amount: float, distance: float = 0.0) -> Contract:
        return self._dealer().option(month, amount, distance)

    def collar(self, month: int, amount: float, distance: float) -> tuple[Contract, Contract]:
        return self._dealer().collar(month, amount, distance)

    def carry(self, contract: Contract) -> float:
        return self._dealer().carry(contract)

    def _dealer(self) -> Dealer:
        terms = self.as_of or date.min, self.spot, self.years
        curve = monthly_curve(*terms, self.forwards, self.volatilities, np.expm1(self.home_interest))
        centre = None if self.centres is None else monthly_curve(*terms, self.centres)
        return Dealer(curve, self.fee, centre, self.finances_premiums)


def quoted_or_derived(
    settings: Settings,
    spot: float,
    model_volatilities: Floats,
    *,
    home_interest: float | Floats = 0.0,
    foreign_interest: float | Floats | None = None,
    forwards: Sequence[float] = (),
    volatility: float | None = None,
    fee: float = 0.0,
    curve: Curve | None = None,
) -> Market:
    dealer = dealer_for(
        settings,
        spot,
        model_volatilities,
        home_interest=home_interest,
        foreign_interest=foreign_interest,
        forwards=forwards,
        volatility=volatility,
        curve=curve,
    )
    years, rates, volatilities, _interest, centres = np.array(dealer.monthly).T
    centred = centres if dealer.centre else None
    return Market(spot, years, rates, volatilities, np.log1p(home_interest), fee, settings.rates_day, centred)


@dataclass(frozen=True)
class Prices:
    """One currency's, on one day."""

    day: date
    spot: float
    curve: Curve | None
    past_volatility: float
    carry: float = 0.0  # a year, by which forwards stand above the spot where there is no curve

    def forwards(self, days: Days) -> Floats:
        return _prices.forwards(self._curve(), days)

    def spreads(self, days: Days) -> Floats:
        return _prices.spreads(self._curve(), days)

    def _curve(self) -> Curve:
        curve = self.curve or _prices.steady("", self.day, self.carry)
        return _prices.completed(curve, self.day, self.spot, self.past_volatility)


def prices_on(
    market: pd.DataFrame, rates: pd.DataFrame, day: date, currency: str, years: float = 0.0
) -> tuple[Prices, list[Message]]:
    spot, volatility = _prices.spot_and_volatility(rates, day, currency)
    curves, notes = curves_at(market, rates.loc[: pd.Timestamp(day)], day, [currency], years)
    return Prices(day, spot, curves.get(currency), volatility), notes


def deltas(hedges: pd.DataFrame, prices: Prices) -> Floats:
    return _prices.deltas(hedges, prices._curve())
