"""One hedge: what it costs, and what it adds to the budget variance."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from scipy.special import ndtr

from riskcore.arrays import Floats

Kind = Literal["forward", "future", "call", "put"]
OPTIONS = ("call", "put")


@dataclass(frozen=True)
class Contract:
    """A purchase of `amount` foreign units, or a sale if negative. A future is a forward without margin."""

    kind: Kind
    month: int  # of settlement: 0 is the first simulated month
    amount: float
    rate: float  # the forward rate, or the strike
    premium: float = 0.0  # in home currency per unit

    def gain(self, rates: Floats, spread: float = 0.0) -> Floats:
        """At settlement or, given the standard deviation of the log rate still to come, at its market value."""
        rates = np.asarray(rates, dtype=np.float64)
        value = black(self.kind, rates, self.rate, spread) if self.kind in OPTIONS else rates - self.rate
        return self.amount * (value - self.premium)

    def cover(self, rates: Floats) -> float:
        """The foreign units that it protects at the margin, over these settlement rates: its delta."""
        above = float((rates > self.rate).mean())
        return self.amount * {"call": above, "put": above - 1}.get(self.kind, 1)


def forward_rate(spot: float, home_interest: float, foreign_interest: float, years: Any) -> Any:
    """By interest parity, with continuously compounded yearly rates."""
    return spot * np.exp((home_interest - foreign_interest) * years)


def black(kind: str, forward: Any, strike: float, spread: float) -> Any:
    """An option's undiscounted value, where the log rate has standard deviation `spread` at expiry."""
    side = 1 if kind == "call" else -1
    if spread <= 0:
        return np.maximum(side * (forward - strike), 0)
    d = np.log(forward / strike) / spread + spread / 2
    return side * (forward * ndtr(side * d) - strike * ndtr(side * (d - spread)))


def garman_kohlhagen(
    kind: str, forward: float, strike: float, volatility: float, years: float, home_interest: float = 0.0
) -> float:
    """The premium per unit, in the form that takes the forward rate, so that a quoted one can be used."""
    return float(np.exp(-home_interest * years) * black(kind, forward, strike, volatility * years**0.5))


def payoffs(contracts: tuple[Contract, ...], rates: Floats, marked_at: float | None = None) -> Floats:
    """Months × paths. Each counts when it settles or, given a volatility to mark it at, as its value changes.

    The changes add up to the gain at settlement: the first month takes all of the gain since the contract was made.
    """
    months = len(rates)
    gains = np.zeros(rates.shape)
    for each in contracts:
        if marked_at is not None:
            held = range(min(each.month + 1, months))
            values = [each.gain(rates[month], marked_at * ((each.month - month) / 12) ** 0.5) for month in held]
            gains[: len(held)] += np.diff(values, axis=0, prepend=0)
        elif each.month < months:
            gains[each.month] += each.gain(rates[each.month])
    return gains
