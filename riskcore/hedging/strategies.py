"""Ways to hedge a run's exposure, and what each would buy."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np

from riskcore.arrays import Floats
from riskcore.contracts import OPTIONS, Contract
from riskcore.hedging.market import Market
from riskcore.risk.measures import measure
from riskcore.risk.simulation import Simulation

Instrument = Literal["forward", "option", "collar"]
Hedge = Sequence[tuple[str, Contract]]  # each contract with its currency


@dataclass(frozen=True)
class Desk:
    """An exposure summed over funds and months, with the hedges already booked, ready for trying more."""

    variance: Floats  # on each path
    cost: Floats  # all that is paid in home currency, on each path
    rates: Mapping[str, Floats]  # months × paths
    uncovered: Mapping[str, Floats]  # expected payments less what booked hedges cover, by month
    markets: Mapping[str, Market]
    confidence: float = 0.95

    @classmethod
    def of(cls, simulation: Simulation, markets: Mapping[str, Market]) -> Self:
        pooled = simulation.pooled()
        variance = pooled.total()
        budgeted = sum((pooled.amounts_in(code) * budget).sum(axis=0) for code, budget in pooled.budget.items())
        uncovered = {currency: uncovered_amounts(pooled, currency) for currency in pooled.rates}
        return cls(variance, budgeted - variance, simulation.rates, uncovered, markets, simulation.settings.confidence)

    def at_ratio(self, instrument: Instrument, ratio: float, distance: float = 0.0) -> Hedge:
        """The same share of every month's uncovered amount."""
        hedge: list[tuple[str, Contract]] = []
        for currency, amounts in self.uncovered.items():
            market = self.markets[currency]
            for month in np.flatnonzero(np.abs(ratio * amounts) >= 1).tolist():
                amount = float(ratio * amounts[month])
                if instrument == "collar":
                    hedge += [(currency, leg) for leg in market.collar(month, amount, distance)]
                else:
                    forward = instrument == "forward"
                    hedge.append(
                        (currency, market.forward(month, amount) if forward else market.option(month, amount, distance))
                    )
        return hedge

    def gain(self, hedge: Hedge) -> Floats:
        gains = (contract.gain(self.rates[currency][contract.month]) for currency, contract in hedge)
        return sum(gains, np.zeros(len(self.variance)))

    def premiums(self, hedge: Hedge) -> float:
        return float(sum(contract.amount * contract.premium for _, contract in hedge))

    def carry(self, hedge: Hedge) -> float:
        """For an option this is part of its premium."""
        return float(sum(self.markets[currency].carry(contract) for currency, contract in hedge))

    def outlay(self, hedge: Hedge) -> float:
        """Options' premiums and forwards' carry."""
        return self.premiums(hedge) + self.carry([each for each in hedge if each[1].kind not in OPTIONS])

    def appraise(self, hedge: Hedge) -> dict[str, Any]:
        gain = self.gain(hedge)
        return {
            "premiums": self.premiums(hedge),
            "carry": self.carry(hedge),
            "worst_cost": float((self.cost - gain).max()),
            **measure(np.sort(self.variance + gain), self.confidence),
        }


def uncovered_amounts(simulation: Simulation, currency: str) -> Floats:
    """By month. Forwards cover their whole amount, as do bought options that protect the expected side."""
    expected = simulation.amounts_in(currency).mean(axis=1)
    covered = np.zeros(len(expected))
    for exposure in simulation.exposures:
        for each in exposure.contracts if exposure.currency == currency else ():
            if each.month >= len(expected):
                continue
            if each.kind not in OPTIONS:
                covered[each.month] += each.amount
            elif each.amount > 0 and (each.kind == "call") == (expected[each.month] > 0):
                covered[each.month] += each.amount * np.sign(expected[each.month])
    return np.where((expected - covered) * expected > 0, expected - covered, 0)
