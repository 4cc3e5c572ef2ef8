"""Ways to hedge a run's exposure, and what each would buy."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, Literal, Self

import numpy as np
import pandas as pd

from riskcore.arrays import Floats, days_of
from riskcore.contracts import OPTIONS, Contract
from riskcore.hedging._dealer import Dealer
from riskcore.hedging._positions import positions, stakes, uncovered_by_month
from riskcore.rates._paths import RatePaths
from riskcore.risk._reduce.measures import measure
from riskcore.risk._reduce.sums import Means
from riskcore.risk._resolve.simulation import Simulation
from riskcore.risk._value.valuation import value

Instrument = Literal["forward", "option", "collar"]
Hedge = Sequence[tuple[str, Contract]]  # each contract with its currency


@dataclass(frozen=True)
class Workbench:
    """An exposure summed over funds and months, with the hedges already booked, ready for trying more."""

    variance: Floats  # on each path
    cost: Floats  # all that is paid in home currency, on each path
    rates: Mapping[str, RatePaths]
    uncovered: Mapping[str, Floats]  # expected payments less what booked hedges cover, by month
    markets: Mapping[str, Dealer]
    confidence: float = 0.95
    stakes: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # whose the uncovered amounts are, and when
    dated: bool = False  # contracts settle on those days, and not at month ends

    @classmethod
    def of(cls, simulation: Simulation, markets: Mapping[str, Dealer]) -> Self:
        settings, means = simulation.settings, Means()
        variance, budgeted = np.zeros((2, settings.paths))
        for valued in value(simulation):
            means.note(valued)
            variance += valued.variance
            budgeted += valued.amounts * simulation.budget[valued.exposure.currency][valued.month]
        tables = {currency: positions(simulation, means, currency) for currency in simulation.rates}
        uncovered = {currency: uncovered_by_month(table, settings.months) for currency, table in tables.items()}
        open_stakes = {currency: stakes(table, uncovered[currency]) for currency, table in tables.items()}
        cost, rates = budgeted - variance, simulation.rates
        return cls(variance, cost, rates, uncovered, markets, settings.confidence, open_stakes, settings.dated)

    def at_ratio(self, instrument: Instrument, ratio: float, distance: float = 0.0) -> Hedge:
        """The same share of every month's uncovered amount."""
        return [leg for strip in self.strips(instrument, ratio, distance) for leg in strip]

    def strips(self, instrument: Instrument, ratio: float, distance: float = 0.0) -> list[Hedge]:
        """For each currency and month, its contracts: one for each day that has something to hedge."""
        found: list[Hedge] = []
        for currency, amounts in self.uncovered.items():
            for month in np.flatnonzero(np.abs(ratio * amounts) >= 1).tolist():
                strip = []
                for day, share, margin in self._days(currency, month):
                    market = self.markets[currency].on(day) if day else self.markets[currency]
                    amount = float(ratio * amounts[month] * share)
                    legs: Sequence[Contract]
                    if instrument == "forward":  # it delivers the currency, for as much as there is to pay
                        legs = [replace(market.forward(month, amount), saves=margin / max(ratio, 1))]
                    elif instrument == "option":
                        legs = [market.option(month, amount, distance)]
                    else:
                        legs = market.collar(month, amount, distance)
                    strip += [(currency, replace(leg, day=day)) for leg in legs]
                found.append(strip)
        return found

    def _days(self, currency: str, month: int) -> list[tuple[date | None, float, float]]:
        """Each with its share of the month, and the margin on it."""
        if not self.dated:
            return [(None, 1.0, 0.0)]
        own = self.stakes[currency][self.stakes[currency]["month"] == month]
        days = own.assign(margin=own["margin"] * own["share"]).groupby("day")[["share", "margin"]].sum()
        return [(day.date(), share, margin / share) for day, share, margin in days.itertuples()]

    def gain(self, hedge: Hedge) -> Floats:
        gains, contracts = np.zeros(len(self.variance)), defaultdict(list)
        for currency, contract in hedge:
            contracts[currency].append(contract)
        for currency, held in contracts.items():
            rates = self._settling(currency, held)
            gains += sum(contract.gain(settling) for contract, settling in zip(held, rates, strict=True))
        return gains

    def _settling(self, currency: str, contracts: Sequence[Contract]) -> Floats:
        """Contracts × paths. Without days of their own they settle at one rate a month, each month being a step."""
        paths = self.rates[currency]
        return paths.on(days_of([each.day or paths.steps[each.month] for each in contracts]))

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
