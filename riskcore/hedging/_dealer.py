"""The contracts that a dealer would write on a currency's curve, and their prices."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from riskcore.arrays import Floats
from riskcore.contracts import OPTIONS, Contract, Kind, black, forward_rate, garman_kohlhagen
from riskcore.hedging.market import month_ends
from riskcore.messages import Refusal
from riskcore.rates.curves import Curve
from riskcore.risk._resolve.centre import monthly_growth
from riskcore.risk.inputs import Settings


class Quote(NamedTuple):
    """A point of the curve."""

    years: float
    forward: float
    volatility: float
    interest: float  # the home currency's, compounded continuously
    centre: float  # the mean of the paths


@dataclass(frozen=True)
class Dealer:
    curve: Curve  # with one term for each month of settlement, in years of 365 days
    fee: float = 0.0  # the dealer's margin, as a share of the amount
    centre: Curve | None = None  # what the paths are centred on, where it is not the spot
    finances_premiums: bool = True  # they are paid now, and so bear interest until the payoff
    day: date | None = None  # on which contracts settle, if not on their month's own term

    def on(self, day: date) -> Self:
        return replace(self, day=day)

    def quote(self, month: int) -> Quote:
        return self._on_day if self.day else self.monthly[month]

    @cached_property
    def monthly(self) -> list[Quote]:
        curve = self.curve
        # To fifteen digits, so that a typed rate comes back as it was typed.
        forwards = [float(f"{rate:.15g}") for rate in curve.spot * curve.ratios]
        centres = curve.spot * self.centre.ratios if self.centre else [curve.spot] * len(forwards)
        return list(map(Quote, curve.ratios.index, forwards, curve.volatilities, np.log1p(curve.interest), centres))

    @cached_property
    def _on_day(self) -> Quote:
        """Between the months' terms on either side. Past the last, the forward and the variance grow no more."""
        curve = self.curve
        assert self.day
        years = (self.day - curve.quoted).days / 365
        within = min(years, curve.longest)
        return Quote(
            years,
            forward=curve.spot * float(curve.growth(within)),
            volatility=float(curve.volatility(within) or 0) * (within / years) ** 0.5,
            interest=float(np.interp(years, curve.interest.index.to_numpy(), np.log1p(curve.interest.to_numpy()))),
            centre=curve.spot * (float(self.centre.growth(within)) if self.centre else 1),
        )

    def forward(self, month: int, amount: float) -> Contract:
        return Contract("forward", month, amount, float(self.quote(month).forward * (1 + np.sign(amount) * self.fee)))

    def option(self, month: int, amount: float, distance: float = 0.0) -> Contract:
        """Protects a payment with a call, or a receipt with a put, struck `distance` beyond the forward rate."""
        kind: Kind = "call" if amount > 0 else "put"
        quote = self.quote(month)
        strike = float(quote.forward * (1 + np.sign(amount) * distance))
        premium = _price(kind, quote, strike) + self.fee * self.curve.spot
        financing = float(np.expm1(quote.interest * quote.years)) if self.finances_premiums else 0.0
        return Contract(kind, month, abs(amount), strike, premium, financing=financing)

    def collar(self, month: int, amount: float, distance: float) -> tuple[Contract, Contract]:
        """An option, paid for by selling the opposite one at the strike where the two are worth the same."""
        bought, quote = self.option(month, amount, distance), self.quote(month)
        kind: Kind = "put" if bought.kind == "call" else "call"
        worth, forward = _price(bought.kind, quote, bought.rate), quote.forward
        strike = forward**2 / bought.rate  # where both are worthless, any strike would do
        if worth > 1e-9 * forward:
            strike = brentq(lambda at: _price(kind, quote, at) - worth, forward / 1e6, forward * 1e6, maxiter=500)
        return bought, Contract(kind, month, -abs(amount), strike, worth, financing=bought.financing)

    def carry(self, contract: Contract) -> float:
        """What the contract costs because the forward rate stands off the centre of the paths."""
        quote = (self.on(contract.day) if contract.day else self).quote(contract.month)
        if contract.kind not in OPTIONS:
            return contract.amount * (contract.rate - quote.centre)
        spread = quote.volatility * quote.years**0.5
        priced, simulated = (
            black(contract.kind, mean, contract.rate, spread) for mean in (quote.forward, quote.centre)
        )
        return float(contract.amount * (priced - simulated))


def dealer_for(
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
) -> Dealer:
    """What is given comes first, then the stored curve, then the fitted model. Interest is yearly and compound.

    Forward rates follow interest parity where a foreign interest is given, or there is no curve.
    """
    years = np.array([max((month.end_time.date() - settings.rates_day).days, 0) / 365 for month in settings.horizon])
    ahead = len(settings.months_ahead)  # a month that is over needs no quote, and stands at the spot
    if len(forwards) not in (0, ahead) or not all(0 < rate < np.inf for rate in forwards):
        raise Refusal("Give one forward rate above zero for each of the %(count)s months.", count=ahead)
    quotes = np.append(np.full(settings.months - ahead, spot), forwards)
    if volatility is not None and volatility < 0:
        raise Refusal("A volatility cannot be negative.")
    volatilities = model_volatilities if volatility is None else np.full(settings.months, volatility)
    if curve and volatility is None and (stored := curve.volatility(curve.years(month_ends(settings)))) is not None:
        volatilities = stored
    if settings.settlement == "average":  # which is centred on mid-month, and has a third of the month's own variance
        month = np.diff(years, prepend=0)
        volatilities, years = volatilities * np.sqrt((years - 2 * month / 3) / (years - month / 2)), years - month / 2
    home, foreign = np.log1p(home_interest), np.log1p(0.0 if foreign_interest is None else foreign_interest)
    on_curve = spot * monthly_growth(curve, settings) if curve else None
    derived = forward_rate(spot, home, foreign, years) if on_curve is None or foreign_interest is not None else on_curve
    terms = settings.rates_day, spot, years
    centre = monthly_curve(*terms, on_curve) if on_curve is not None and settings.centre == "forward" else None
    return Dealer(monthly_curve(*terms, quotes if len(forwards) else derived, volatilities, home_interest), fee, centre)


def monthly_curve(
    day: date,
    spot: float,
    years: Floats,
    forwards: Floats,
    volatilities: float | Floats = 0.0,
    interest: float | Floats = 0.0,
) -> Curve:
    """A month that is over has a term of zero."""
    ratios, interests, volatility = (
        pd.Series(each, years, float) for each in (forwards / spot, interest, volatilities)
    )
    return Curve("", day, ratios, interests, volatility, spot=spot)


def _price(kind: str, quote: Quote, strike: float) -> float:
    return garman_kohlhagen(kind, quote.forward, strike, quote.volatility, quote.years, quote.interest)
