"""Everything that a valuation needs, resolved from the models and the settings. Nothing is drawn yet."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from riskcore.arrays import Floats
from riskcore.rates.curves import Curve, curves_at
from riskcore.risk._resolve.exposures import Exposure, forecast_exposures, known_exposures
from riskcore.risk._resolve.models import Models
from riskcore.risk._resolve.rates import Rates, centred, rates_ahead, simulate_rates
from riskcore.risk.inputs import ALL, Settings


@dataclass(frozen=True)
class Simulation:
    settings: Settings
    exposures: tuple[Exposure, ...] = ()
    spots: Mapping[str, float] = field(default_factory=dict)
    rates: Rates = field(default_factory=dict)
    budget: Mapping[str, Floats] = field(default_factory=dict)  # months × 1
    volatility: Mapping[str, float] = field(default_factory=dict)  # yearly, to mark options to market
    curves: Mapping[str, Curve] = field(default_factory=dict)  # to mark hedges against and, if asked, to centre on
    models: Models | None = None

    def holding(self, exposures: Iterable[Exposure]) -> Self:
        return replace(self, exposures=tuple(exposures))

    def only(self, keep: Callable[[Exposure], bool]) -> Self:
        return self.holding(filter(keep, self.exposures))

    def of_fund(self, code: str) -> Self:
        """The code is a fund's, a category's or ALL."""
        return self.only(lambda exposure: code in (ALL, exposure.fund, exposure.category))

    def unhedged(self) -> Self:
        return self.only(lambda exposure: exposure.kind != "hedge")

    def centred_on(self, rates: Rates) -> Self:
        """Takes other paths, whose mean is the spot, and moves them to this simulation's centre."""
        return replace(
            self, rates=centred(rates, self.curves, self.settings, self.models.rates if self.models else None)
        )

    def rates_ahead(self, monthly: Mapping[str, Floats]) -> Rates:
        return rates_ahead(monthly, self.settings, self.models.rates.history if self.models else None)

    def at_centre(self, moves: Mapping[str, float] | None = None) -> Self:
        """One path, on which each rate stays at the spot or the forward curve, times its factor in `moves`."""
        flat = np.ones((self.settings.months, 1))
        held = {each.currency for each in self.exposures}
        rates = {currency: flat * self.spots[currency] * (moves or {}).get(currency, 1) for currency in held}
        return self.centred_on(self.rates_ahead(rates))


def simulate(models: Models, settings: Settings) -> Simulation:
    books, currencies = models.books, list(models.rates.currencies)
    spots = dict(zip(currencies, models.rates.spots.tolist(), strict=True))
    # `gaps` has made sure that a month without a budget rate has no payment, so any number will do there.
    budget = books.budget.reindex(index=settings.horizon, columns=currencies).to_numpy(dtype=float)
    budget = np.where(np.isnan(budget), models.rates.spots, budget)
    known = known_exposures(models.own_books, settings, models.conversion_under(settings))
    quoted = sorted(set(books.market["currency"]) & set(currencies))
    simulation = Simulation(
        settings=settings,
        exposures=tuple(each for each in (*forecast_exposures(models, settings), *known) if each.currency in spots),
        spots=spots,
        budget=dict(zip(currencies, budget.T[:, :, None], strict=True)),
        volatility=dict(zip(currencies, models.rates.volatility(settings.months)[:, -1].tolist(), strict=True)),
        curves=curves_at(books.market, books.rates, settings.rates_day, quoted)[0],
        models=models,
    )
    return simulation.centred_on(simulate_rates(models.rates, settings))
