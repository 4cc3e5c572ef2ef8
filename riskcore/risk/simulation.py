"""Spend and rates simulated together."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Self

import numpy as np

from riskcore.arrays import Floats
from riskcore.contracts import payoffs
from riskcore.messages import Message, Refusal
from riskcore.rates import RateModel, fit_rates
from riskcore.risk.exposures import Exposure, known_exposures
from riskcore.risk.inputs import ALL, DORMANT_MONTHS, Books, Settings, gaps
from riskcore.spend import SeriesFit, SpendModel, fit_spend


@dataclass(frozen=True)
class Models:
    """The books as they were known, and the models fitted to them."""

    books: Books
    rates: RateModel
    spend: SpendModel

    @property
    def spend_fits(self) -> dict[tuple[str, str], SeriesFit]:
        return dict(zip(self.books.series, self.spend.fits, strict=True))

    @property
    def notes(self) -> list[tuple[str, Message]]:
        """What a reader should be warned of, each with the series that it is about, if any."""
        books = self.books
        paid_in = {currency for fund, currency in books.foreign.columns if fund not in books.planned_only}
        dormant = Message("Left out, since nothing was paid in it for %(count)s months.", count=DORMANT_MONTHS)
        return [
            *(("", note) for note in self.rates.notes),
            *((" ".join(series), note) for series, fit in self.spend_fits.items() for note in fit.notes),
            *((currency, dormant) for currency in sorted(paid_in - set(self.rates.currencies))),
        ]


@dataclass(frozen=True)
class Simulation:
    settings: Settings
    exposures: tuple[Exposure, ...]
    spots: Mapping[str, float]
    rates: Mapping[str, Floats]  # months × paths
    budget: Mapping[str, Floats]  # months × 1
    volatility: Mapping[str, float] = field(default_factory=dict)  # yearly, to mark options to market

    def variance(self, exposure: Exposure, amounts: Floats | None = None) -> Floats:
        """Months × paths. Pass `amounts` where they are already drawn."""
        rates = self.rates[exposure.currency]
        if exposure.kind == "hedge":
            marked = self.settings.hedges == "market"
            return payoffs(exposure.contracts, rates, self.volatility[exposure.currency] if marked else None)
        return (self.budget[exposure.currency] - rates) * (exposure.amounts() if amounts is None else amounts)

    def total(self) -> Floats:
        """The variance of everything over the whole horizon, on each path."""
        return sum((self.variance(each).sum(axis=0) for each in self.exposures), np.zeros(self.settings.paths))

    def cost(self, exposure: Exposure, amounts: Floats) -> Floats:
        """What the payments come to in home currency."""
        return amounts if exposure.in_home_currency else amounts * self.rates[exposure.currency]

    @property
    def notes(self) -> list[Message]:
        months = self.settings.months
        found = []
        if any(contract.month >= months for each in self.exposures for contract in each.contracts):
            found.append(
                Message(
                    "Hedges that settle after the last month are marked to market, but the payments that they cover "
                    "are outside this run, so they show as risk."
                )
            )
        if len({each.in_home_currency for each in self.exposures}) > 1:
            found.append(
                Message(
                    "Planned payments and hedges are in foreign units and the classic forecast is not, so they do "
                    "not weigh alike. Use a calibrated run to judge them."
                )
            )
        return found

    def only(self, keep: Callable[[Exposure], bool]) -> Self:
        return replace(self, exposures=tuple(filter(keep, self.exposures)))

    def in_currency(self, currency: str) -> Self:
        return self.only(lambda exposure: currency in (ALL, exposure.currency))

    def of_fund(self, code: str) -> Self:
        """Of a fund, a category or ALL."""
        return self.only(lambda exposure: code in (ALL, exposure.fund, exposure.category))

    def unhedged(self) -> Self:
        return self.only(lambda exposure: exposure.kind != "hedge")

    def amounts_in(self, currency: str) -> Floats:
        """Every fund's payments together: months × paths, or months × 1 if all are known."""
        own = (each.amounts() for each in self.exposures if each.currency == currency)
        return sum(own, np.zeros((self.settings.months, 1)))

    def pooled(self, *, expected: bool = False) -> Self:
        """With one exposure for each currency, beside the hedges, and so quick to revalue. `expected` fixes spend."""
        exposures = [each for each in self.exposures if each.kind == "hedge"]
        for currency in self.rates:
            amounts = self.amounts_in(currency)
            amounts = amounts.mean(axis=1, keepdims=True) if expected else amounts
            exposures.append(Exposure("", "", currency, amounts.view))
        return replace(self, exposures=tuple(exposures))


def fit_models(books: Books, settings: Settings, garch: Mapping[str, Mapping[str, Any]] | None = None) -> Models:
    """`garch` holds coefficients found before on the same rates, by currency."""
    books = books.known_at(settings)
    if problems := gaps(books, settings):
        raise Refusal(problems)
    rates = fit_rates(books.rates[books.currencies(settings)], settings.method, as_of=settings.as_of, known=garch)
    if not books.series:
        return Models(books, rates, SpendModel((), 1, ()))
    history = books.spend(settings.method)[books.series]
    return Models(books, rates, fit_spend(history, settings.method, structures=books.structures))


def refit(models: Models, settings: Settings) -> Models:
    """For other settings at the same date, estimating only what they change."""
    if settings.method != models.rates.method or models.books.currencies(settings) != list(models.rates.currencies):
        return fit_models(models.books, settings, models.rates.coefficients)
    if problems := gaps(models.books, settings):
        raise Refusal(problems)
    return models


def simulate(models: Models, settings: Settings) -> Simulation:
    books, currencies = models.books, list(models.rates.currencies)
    draw = models.spend.sampler(settings.months, settings.paths, settings.seed)
    rates = models.rates.simulate(settings.months, settings.paths, settings.seed, settlement=settings.settlement)
    spots = dict(zip(currencies, models.rates.spots.tolist(), strict=True))
    # `gaps` has made sure that a month without a budget rate has no payment, so any number will do there.
    budget = books.budget.reindex(index=settings.horizon, columns=currencies).fillna(spots)
    forecasts = (
        Exposure(
            fund, books.categories[fund], currency, partial(draw, at), in_home_currency=settings.method == "classic"
        )
        for at, (fund, currency) in enumerate(books.series)
    )
    return Simulation(
        settings=settings,
        exposures=(*forecasts, *known_exposures(books, settings)),
        spots=spots,
        rates=dict(zip(currencies, rates, strict=True)),
        budget={currency: budget[[currency]].to_numpy(dtype=np.float64) for currency in currencies},
        volatility=dict(zip(currencies, models.rates.volatility(settings.months)[:, -1].tolist(), strict=True)),
    )
