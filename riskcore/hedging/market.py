"""The prices at which hedges could be bought."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
from scipy.optimize import brentq

from riskcore.arrays import Days, Floats, days_of
from riskcore.contracts import OPTIONS, Contract, Kind, black, forward_rate, garman_kohlhagen
from riskcore.messages import Refusal
from riskcore.rates.curves import Curve
from riskcore.risk._resolve.centre import monthly_growth
from riskcore.risk.inputs import Settings


@dataclass(frozen=True)
class Market:
    """One currency's terms, for each month of settlement."""

    spot: float
    years: Floats
    forwards: Floats
    volatilities: Floats
    home_interest: float | Floats = 0.0  # compounded continuously: for all months, or to each
    fee: float = 0.0  # the dealer's margin, as a share of the amount
    as_of: date | None = None
    centres: Floats | None = None  # the mean of the paths, where it is not the spot
    finances_premiums: bool = True  # they are paid now, and so bear interest until the payoff

    def on(self, day: date) -> "Market":
        """The terms for that day, in every month's place: between those of the month ends on either side."""
        assert self.as_of
        years, ends = (day - self.as_of).days / 365, np.append(0, self.years)
        variance = np.interp(years, ends, np.append(0, self.volatilities**2 * self.years))
        every = np.ones(len(self.years))
        volatilities = every * (variance / years) ** 0.5

        def between(rates: Floats) -> Floats:
            return every * np.exp(np.interp(years, ends, np.log(np.append(self.spot, rates))))

        return replace(
            self,
            years=every * years,
            forwards=between(self.forwards),
            volatilities=volatilities,
            home_interest=float(np.interp(years, self.years, every * self.home_interest)),
            centres=None if self.centres is None else between(self.centres),
        )

    def forward(self, month: int, amount: float) -> Contract:
        return Contract("forward", month, amount, float(self.forwards[month] * (1 + np.sign(amount) * self.fee)))

    def option(self, month: int, amount: float, distance: float = 0.0) -> Contract:
        """Protects a payment with a call, or a receipt with a put, struck `distance` beyond the forward rate."""
        kind: Kind = "call" if amount > 0 else "put"
        strike = float(self.forwards[month] * (1 + np.sign(amount) * distance))
        premium = self._price(kind, month, strike) + self.fee * self.spot
        financing = float(np.expm1(self._interest(month) * self.years[month])) if self.finances_premiums else 0.0
        return Contract(kind, month, abs(amount), strike, premium, financing=financing)

    def collar(self, month: int, amount: float, distance: float) -> tuple[Contract, Contract]:
        """An option, paid for by selling the opposite one at the strike where the two are worth the same."""
        bought = self.option(month, amount, distance)
        kind: Kind = "put" if bought.kind == "call" else "call"
        worth, forward = self._price(bought.kind, month, bought.rate), float(self.forwards[month])
        strike = forward**2 / bought.rate  # where both are worthless, any strike would do
        if worth > 1e-9 * forward:
            strike = brentq(lambda at: self._price(kind, month, at) - worth, forward / 1e6, forward * 1e6, maxiter=500)
        return bought, Contract(kind, month, -abs(amount), strike, worth, financing=bought.financing)

    def carry(self, contract: Contract) -> float:
        """What it costs because the forward rate stands off the centre of the paths."""
        terms = self.on(contract.day) if contract.day else self
        centre = self.spot if terms.centres is None else float(terms.centres[contract.month])
        if contract.kind not in OPTIONS:
            return contract.amount * (contract.rate - centre)
        spread = terms.volatilities[contract.month] * terms.years[contract.month] ** 0.5
        priced, simulated = (
            black(contract.kind, mean, contract.rate, spread) for mean in (terms.forwards[contract.month], centre)
        )
        return float(contract.amount * (priced - simulated))

    def _interest(self, month: int) -> float:
        return float(np.broadcast_to(self.home_interest, self.years.shape)[month])

    def _price(self, kind: str, month: int, strike: float) -> float:
        terms = (self.volatilities[month], self.years[month], self._interest(month))
        return garman_kohlhagen(kind, self.forwards[month], strike, *terms)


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
    return Market(
        spot=spot,
        years=years,
        forwards=quotes if len(forwards) else derived,
        volatilities=volatilities,
        home_interest=home,
        fee=fee,
        as_of=settings.rates_day,
        centres=on_curve if settings.centre == "forward" else None,
    )


def stored_interest(curve: Curve, settings: Settings) -> Floats:
    """The home currency's yearly interest to each month's end."""
    years = curve.years(month_ends(settings)).clip(1 / 365)
    return curve.discount(years) ** (-1 / years) - 1


def month_ends(settings: Settings) -> Days:
    return days_of(settings.horizon.end_time)
