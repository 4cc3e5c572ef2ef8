"""The budget rate that holds with a chosen chance, and the reserve that goes with it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from riskcore.arrays import Floats
from riskcore.messages import Message, Refusal
from riskcore.risk._reduce.measures import value_at_risk
from riskcore.risk._reduce.sums import Sums
from riskcore.risk._resolve.models import fit_models
from riskcore.risk._resolve.simulation import Simulation, simulate
from riskcore.risk._value.valuation import value
from riskcore.risk.inputs import Books, Settings

HALF_CENT = 0.005
MOST_REVERSED = 0.05  # of paths, where a currency that is usually paid is received on balance, or the other way round


@dataclass(frozen=True)
class Stake:
    """One currency over the budget's months, on each path. Receipts are negative."""

    spot: float
    amount: Floats  # in foreign currency
    cost: Floats  # in home currency, after hedges

    @property
    def side(self) -> int:
        """1 if it is paid, −1 if it is received, and 0 if there is no amount of steady sign to divide the cost by."""
        paid, received = int((self.amount > HALF_CENT).sum()), int((self.amount < -HALF_CENT).sum())
        if min(paid, received) > MOST_REVERSED * (paid + received):
            return 0
        return int(np.sign(paid - received))

    def rate(self, chance: float) -> float | None:
        """A receipt's budget holds when the rate ends above it, so its quantile is taken from the other end."""
        if not (side := self.side):
            return None
        own = side * self.amount > HALF_CENT
        rate = float(np.quantile(self.cost[own] / self.amount[own], chance if side > 0 else 1 - chance))
        return rate if rate > 0 else None

    def variance(self, rate: float) -> Floats:
        return rate * self.amount - self.cost


@dataclass(frozen=True)
class Choice:
    """What follows from setting every currency's rate at one chance."""

    chance: float
    rates: Mapping[str, float]  # of the currencies that can have one
    holds: Mapping[str, float]  # the share of all paths on which each of them stays within its budget
    budget: float  # the expected foreign amounts at these rates
    total_chance: float
    reserve: float  # the loss at the total's VaR


def simulate_unbudgeted(books: Books, settings: Settings) -> Simulation:
    """For costs only: they do not depend on budget rates, which these months may not have yet."""
    if settings.method != "calibrated":
        raise Refusal("Budget rates need the calibrated method, which forecasts foreign amounts.")
    unset = pd.DataFrame(1.0, settings.horizon, books.all_currencies)
    return simulate(fit_models(replace(books, budget=unset), settings), settings)


def stakes_of(simulation: Simulation, lead: int = 0) -> dict[str, Stake]:
    """`lead` months pass before the budget's first: rates move in them, but their payments belong to another budget."""
    amounts, costs, stakes = Sums[str](), Sums[str](), {}
    for valued in value(simulation):
        if valued.month >= lead:
            amounts.add(valued.exposure.currency, valued.amounts)
            costs.add(valued.exposure.currency, -valued.variance if valued.exposure.kind == "hedge" else valued.cost)
    for currency, spot in simulation.spots.items():
        amount, cost = (sums[currency] + np.zeros(simulation.settings.paths) for sums in (amounts, costs))
        if not np.isfinite(cost).all():
            raise FloatingPointError("A simulated cost is not a finite number.")
        if amount.any() or cost.any():
            stakes[currency] = Stake(spot, amount, cost)
    return stakes


def choose(stakes: Mapping[str, Stake], chance: float, confidence: float = 0.95) -> Choice:
    """A currency that can have no rate still counts in the total, budgeted at its spot."""
    if not 0 < chance < 1:
        raise Refusal("The chance must lie between zero and one.")
    rates = {currency: rate for currency, stake in stakes.items() if (rate := stake.rate(chance))}
    if not rates:
        raise Refusal("No currency has payments or receipts to set a rate for in these months.")
    used = {currency: rates.get(currency, stake.spot) for currency, stake in stakes.items()}
    variances = {currency: stake.variance(used[currency]) for currency, stake in stakes.items()}
    total = np.sum(list(variances.values()), axis=0)
    return Choice(
        chance,
        rates,
        holds={currency: _held(variances[currency]) for currency in rates},
        budget=sum(used[currency] * float(stake.amount.mean()) for currency, stake in stakes.items()),
        total_chance=_held(total),
        reserve=max(0.0, round(-value_at_risk(total, confidence), 2)),
    )


def unrated(stakes: Mapping[str, Stake], choice: Choice) -> list[Message]:
    return [
        Message(
            "%(currency)s gets no rate: it has only hedges, or its payments, receipts and hedges nearly cancel. "
            "It counts in the total at the spot rate.",
            currency=currency,
        )
        for currency in stakes
        if currency not in choice.rates
    ]


def _held(variance: Floats) -> float:
    return float((variance > -HALF_CENT).mean())
