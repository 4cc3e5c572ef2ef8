"""Spend and rates simulated together."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from riskcore.arrays import Floats
from riskcore.messages import Message, Refusal
from riskcore.rates import RateModel, fit_rates
from riskcore.risk.inputs import DORMANT_MONTHS, Books, Settings, gaps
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
        dormant = sorted({currency for _, currency in self.books.foreign.columns} - set(self.rates.currencies))
        return [
            *(("", note) for note in self.rates.notes),
            *((" ".join(series), note) for series, fit in self.spend_fits.items() for note in fit.notes),
            *(
                (
                    currency,
                    Message("Left out, since nothing was paid in it for %(count)s months.", count=DORMANT_MONTHS),
                )
                for currency in dormant
            ),
        ]


@dataclass(frozen=True)
class Exposure:
    """One fund's payments in one currency. Its paths are drawn on demand, since all of them may not fit in memory."""

    fund: str
    category: str
    currency: str
    amounts: Callable[[], Floats]  # months × paths
    in_home_currency: bool = False  # the classic method's unit


@dataclass(frozen=True)
class Simulation:
    settings: Settings
    exposures: tuple[Exposure, ...]
    spots: Mapping[str, float]
    rates: Mapping[str, Floats]  # months × paths
    budget: Mapping[str, Floats]  # months × 1

    def variance(self, exposure: Exposure, amounts: Floats | None = None) -> Floats:
        """Months × paths. Pass `amounts` where they are already drawn."""
        margin = self.budget[exposure.currency] - self.rates[exposure.currency]
        margin *= exposure.amounts() if amounts is None else amounts
        return margin

    def total(self) -> Floats:
        """The variance of everything over the whole horizon, on each path."""
        return sum((self.variance(each).sum(axis=0) for each in self.exposures), np.zeros(self.settings.paths))

    def budgeted(self, exposure: Exposure, amounts: Floats) -> float:
        """What the expected payments come to at the budget rates."""
        priced = amounts if exposure.in_home_currency else amounts * self.budget[exposure.currency]
        return float(priced.sum(axis=0).mean())

    def cost(self, exposure: Exposure, amounts: Floats) -> Floats:
        """What the payments come to in home currency."""
        return amounts if exposure.in_home_currency else amounts * self.rates[exposure.currency]


def fit_models(books: Books, settings: Settings) -> Models:
    books = books.known_at(settings)
    if problems := gaps(books, settings):
        raise Refusal(problems)
    rates = fit_rates(books.rates[books.currencies(settings)], settings.method, as_of=settings.as_of)
    history = books.spend(settings.method)[books.series]
    return Models(books, rates, fit_spend(history, settings.method, structures=books.structures))


def simulate(models: Models, settings: Settings) -> Simulation:
    books, currencies = models.books, list(models.rates.currencies)
    draw = models.spend.sampler(settings.months, settings.paths, settings.seed)
    rates = models.rates.simulate(settings.months, settings.paths, settings.seed, settlement=settings.settlement)
    budget = books.budget.loc[settings.horizon, currencies].to_numpy(dtype=np.float64).T[:, :, None]
    return Simulation(
        settings=settings,
        exposures=tuple(
            Exposure(fund, books.categories[fund], currency, partial(draw, number), settings.method == "classic")
            for number, (fund, currency) in enumerate(books.series)
        ),
        spots=dict(zip(currencies, models.rates.spots.tolist(), strict=True)),
        rates=dict(zip(currencies, rates, strict=True)),
        budget=dict(zip(currencies, budget, strict=True)),
    )
