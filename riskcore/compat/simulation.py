"""The `Simulation` of 1.1.0. It values nothing itself: each method resolves it, and asks the one valuation."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

from riskcore.arrays import Floats
from riskcore.compat import exposures
from riskcore.compat.exposures import Exposure
from riskcore.compat.rates import Monthly, Rates, Source, centred, paths_of, source_of
from riskcore.contracts import Contract
from riskcore.messages import Message
from riskcore.rates import RateModel
from riskcore.rates.curves import Curve
from riskcore.risk._reduce import sums
from riskcore.risk._resolve import rates as new_rates
from riskcore.risk._resolve import simulation as new
from riskcore.risk._resolve.models import NO_MARGINS, Models
from riskcore.risk._statements.cautions import cautions
from riskcore.risk._value.valuation import value
from riskcore.risk.inputs import ALL, Settings
from riskcore.threads import Result

REMEMBERED_BYTES, MOST_IN_PARALLEL = 500_000_000, 500_000  # of a cache and of threads that are gone


class Valued(NamedTuple):
    amounts: Floats
    variance: Floats
    cost: Floats


@dataclass(frozen=True)
class Memory:
    rates: Mapping[str, Floats]
    values: dict[int, tuple[Exposure, Floats]] = field(default_factory=dict)


@dataclass(frozen=True)
class Simulation:
    settings: Settings
    exposures: tuple[Exposure, ...]
    spots: Mapping[str, float]
    rates: Mapping[str, Floats]
    budget: Mapping[str, Floats]
    volatility: Mapping[str, float] = field(default_factory=dict)
    models: Models | None = None
    memory: Memory | None = None
    curves: Mapping[str, Curve] = field(default_factory=dict)

    def source(self, currency: str) -> Source:
        return Rates.of(self.rates, self.settings.last_month + 1).sources[currency]

    def centred(self, rates: Rates) -> Rates:
        return Rates(
            {code: centred(each, self.curves.get(code), self.settings) for code, each in rates.sources.items()}
        )

    def with_rates_ahead(self, monthly: Mapping[str, Floats]) -> Rates:
        paths = new_rates.rates_ahead(monthly, self.settings, self.models.rates.history if self.models else None)
        size = self.settings.last_month + 1, self.settings.months
        return Rates({code: source_of(each, *size, monthly[code].shape[1]) for code, each in paths.items()})

    def variance(self, exposure: Exposure, amounts: Floats | None = None) -> Floats:
        exposure = exposure if amounts is None else replace(exposure, amounts=amounts.view)
        months: list[Floats] = [np.zeros(self.source(exposure.currency).paths)] * self.settings.months
        for valued in value(resolved(replace(self, exposures=(exposure,)))):
            months[valued.month] = valued.variance
        return np.array(np.broadcast_arrays(*months))

    def price(self, exposure: Exposure) -> Floats:
        return (
            exposure.pricing.price(self.source(exposure.currency))
            if exposure.pricing
            else self.rates[exposure.currency]
        )

    def cost(self, exposure: Exposure, amounts: Floats) -> Floats:
        return amounts if exposure.in_home_currency or exposure.kind == "hedge" else amounts * self.price(exposure)

    def valued(self, exposure: Exposure) -> Valued:
        amounts, nothing = exposure.amounts(), np.zeros((self.settings.months, self.settings.paths))
        return Valued(amounts, nothing + self.variance(exposure, amounts), nothing + self.cost(exposure, amounts))

    def horizon_variance(self, exposure: Exposure, amounts: Floats) -> Floats:
        return self.variance(exposure, amounts).sum(axis=0) + np.zeros(self.settings.paths)

    def total(self) -> Floats:
        return sums.total(resolved(self))

    def each(self, work: Callable[[Exposure], Result]) -> Iterator[tuple[Exposure, Result]]:
        return ((exposure, work(exposure)) for exposure in sorted(self.exposures, key=lambda each: each.currency))

    def remembering(self) -> Self:
        return replace(self, memory=Memory(self.rates))

    @property
    def notes(self) -> list[Message]:
        return cautions(resolved(self))

    def only(self, keep: Callable[[Exposure], bool]) -> Self:
        return replace(self, exposures=tuple(filter(keep, self.exposures)))

    def in_currency(self, currency: str) -> Self:
        return self.only(lambda exposure: currency in (ALL, exposure.currency))

    def of_fund(self, code: str) -> Self:
        return self.only(lambda exposure: code in (ALL, exposure.fund, exposure.category))

    def unhedged(self) -> Self:
        return self.only(lambda exposure: exposure.kind != "hedge")

    def amounts_in(self, currency: str) -> Floats:
        amounts = (each.amounts() for each in self.exposures if each.currency == currency)
        return sum(amounts, np.zeros((self.settings.months, 1)))

    def pooled(self, *, expected: bool = False) -> Self:
        hedges = [each for each in self.exposures if each.kind == "hedge"]
        if not self.settings.dated:
            totals = {currency: self.amounts_in(currency) for currency in self.rates}
            totals = {code: each.mean(axis=1, keepdims=True) if expected else each for code, each in totals.items()}
            return replace(
                self, exposures=(*hedges, *(Exposure("", "", code, each.view) for code, each in totals.items()))
            )
        if not expected:
            return self
        merged = (
            exposures.as_released(each, self.settings) for each in sums.steady(resolved(self.unhedged())).exposures
        )
        return replace(self, exposures=(*hedges, *(replace(each, kind="forecast") for each in merged)))


def resolved(old: Simulation) -> new.Simulation:
    held = tuple(exposures.resolved(each, old.settings) for each in old.exposures)
    rates = {currency: paths_of(old.source(currency)) for currency in old.rates}
    return new.Simulation(old.settings, held, old.spots, rates, old.budget, old.volatility, old.curves, old.models)


def as_released(now: new.Simulation) -> Simulation:
    settings, conversion = now.settings, now.models.conversion_under(now.settings) if now.models else NO_MARGINS
    held = tuple(exposures.as_released(each, settings, conversion) for each in now.exposures)
    return Simulation(
        settings, held, now.spots, sources_of(now), now.budget, now.volatility, now.models, None, now.curves
    )


def sources_of(now: new.Simulation, paths: int | None = None) -> Rates:
    size, sources = (now.settings.last_month + 1, now.settings.months, paths or now.settings.paths), {}
    for code, each in now.rates.items():
        if each.carry and not each.shock and code in now.curves and now.settings.centre == "forward":
            sources[code] = centred(source_of(replace(each, carry=None), *size), now.curves[code], now.settings)
        else:
            sources[code] = source_of(each, *size)
    return Rates(sources)


def simulate(models: Models, settings: Settings) -> Simulation:
    return as_released(new.simulate(models, settings))


def simulate_rates(model: RateModel, settings: Settings, volatility: Floats | None = None) -> Rates:
    return sources_of(new.Simulation(settings, rates=new_rates.simulate_rates(model, settings, volatility)))


def payoffs(
    contracts: tuple[Contract, ...], rates: Source | Floats, marked_at: float | None = None, curve: Curve | None = None
) -> Floats:
    if not isinstance(rates, Source):
        contracts, rates = tuple(replace(each, day=None) for each in contracts), Monthly.of(rates)
    settings = replace(
        exposures.settings_of(rates, rates.paths), hedges="settlement" if marked_at is None else "market"
    )
    hedge = Exposure("", "", "", np.zeros((rates.months, 1)).view, "hedge", contracts=contracts)
    curves = {"": curve} if curve else {}
    return Simulation(settings, (), {}, Rates({"": rates}), {}, {"": marked_at or 0}, curves=curves).variance(hedge)
