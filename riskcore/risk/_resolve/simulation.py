"""Spend and rates simulated together."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, NamedTuple, Self

import numpy as np

from riskcore.arrays import Floats
from riskcore.contracts import payoffs
from riskcore.conversion import Conversion, fit_conversion
from riskcore.messages import Message, Refusal
from riskcore.rates import RateModel, fit_rates
from riskcore.rates.curves import Curve, curves_at
from riskcore.rates.holes import hole_warnings
from riskcore.rates.pegs import peg_warnings
from riskcore.rates.sources import Rates, Source, Spliced
from riskcore.risk._resolve.centre import centred
from riskcore.risk._resolve.exposures import NO_MARGINS, Exposure, known_exposures
from riskcore.risk._statements.cautions import cautions
from riskcore.risk._value.pricing import Habit, Schedule, habit, merged
from riskcore.risk.inputs import ALL, DORMANT_MONTHS, Books, Settings, gaps
from riskcore.spend import SeriesFit, SpendModel, fit_spend
from riskcore.threads import Result, overlapped

REMEMBERED_BYTES = 500_000_000
MOST_IN_PARALLEL = 500_000  # months × paths


@dataclass(frozen=True)
class Models:
    """The books as they were known, and the models fitted to them."""

    books: Books
    rates: RateModel
    spend: SpendModel
    funds: frozenset[str] | None = None  # if given, only these are simulated: on the paths that they have among all

    def shows(self, fund: str) -> bool:
        return self.funds is None or fund in self.funds

    @cached_property
    def own_books(self) -> Books:
        return self.books if self.funds is None else self.books.of_funds(self.funds)

    @property
    def spend_fits(self) -> dict[tuple[str, str], SeriesFit]:
        return dict(zip(self.books.series, self.spend.fits, strict=True))

    @cached_property
    def conversion(self) -> Conversion:
        books = self.books
        return NO_MARGINS if books.foreign.empty else fit_conversion(books.invoices(), books.rates, books.foreign.index)

    def conversion_under(self, settings: Settings) -> Conversion:
        """One rate a month is the market's, with no margin."""
        return self.conversion if settings.dated else NO_MARGINS

    @property
    def notes(self) -> list[tuple[str, Message]]:
        """What a reader should be warned of, each with the series that it is about, if any."""
        books = self.own_books
        paid_in = {currency for fund, currency in books.foreign.columns if fund not in books.planned_only}
        dormant = Message("Left out, since nothing was paid in it for %(count)s months.", count=DORMANT_MONTHS)
        return [
            *(("", note) for note in self.rates.notes),
            *(("", note) for note in hole_warnings(self.rates.history)),
            *peg_warnings(self.rates.history),
            *(
                (" ".join(series), note)
                for series, fit in self.spend_fits.items()
                if self.shows(series[0])
                for note in fit.notes
            ),
            *((currency, dormant) for currency in sorted(paid_in - set(self.rates.currencies))),
        ]


class Valued(NamedTuple):
    """One exposure's paths. `variance` and `cost` are months × paths, and the caller's own to change."""

    amounts: Floats
    variance: Floats
    cost: Floats


@dataclass(frozen=True)
class Simulation:
    settings: Settings
    exposures: tuple[Exposure, ...]
    spots: Mapping[str, float]
    rates: Mapping[str, Floats]  # months × paths; as `Rates`, also by day
    budget: Mapping[str, Floats]  # months × 1
    volatility: Mapping[str, float] = field(default_factory=dict)  # yearly, to mark options to market
    models: Models | None = None
    memory: "Memory | None" = None
    curves: Mapping[str, Curve] = field(default_factory=dict)  # to mark hedges against and, if asked, to centre on

    def source(self, currency: str) -> Source:
        return Rates.of(self.rates, self.settings.last_month + 1).sources[currency]

    def centred(self, rates: Rates) -> Rates:
        """Paths that are centred on the spot, moved to this simulation's centre."""
        return Rates(
            {code: centred(each, self.curves.get(code), self.settings) for code, each in rates.sources.items()}
        )

    def with_rates_ahead(self, monthly: Mapping[str, Floats]) -> Rates:
        """These rates (months × paths) in place of the simulated ones. Known days keep theirs."""
        rates, day = Rates.of(monthly, self.settings.last_month + 1), self.settings.rates_to
        if not day or not self.models:
            return rates
        history = self.models.rates.history
        return Rates(
            {
                currency: Spliced(each.first, each.months, each.paths, history[currency].dropna(), day, each)
                for currency, each in rates.sources.items()
            }
        )

    def variance(self, exposure: Exposure, amounts: Floats | None = None) -> Floats:
        """Months × paths. Pass `amounts` where they are already drawn."""
        if exposure.kind == "hedge":
            marked_at = self.volatility[exposure.currency] if self.settings.hedges == "market" else None
            curve = self.curves.get(exposure.currency)
            return self._recall(exposure, partial(payoffs, exposure.contracts, marked_at=marked_at, curve=curve))
        return (self.budget[exposure.currency] - self.price(exposure)) * (
            exposure.amounts() if amounts is None else amounts
        )

    def valued(self, exposure: Exposure) -> Valued:
        amounts, shape = exposure.amounts(), (self.settings.months, self.settings.paths)
        variance = np.empty(shape)
        if exposure.kind == "hedge":
            variance[:] = self.variance(exposure)
            return Valued(amounts, variance, np.zeros(shape) + amounts)
        price = self.price(exposure)
        np.subtract(self.budget[exposure.currency], price, out=variance)
        variance *= amounts
        fresh = exposure.pricing and price.flags.writeable and price.shape == shape  # and so free to be written over
        cost = np.multiply(amounts, 1 if exposure.in_home_currency else price, out=price if fresh else np.empty(shape))
        return Valued(amounts, variance, cost)

    def horizon_variance(self, exposure: Exposure, amounts: Floats) -> Floats:
        """As `variance`, summed over the months."""
        if exposure.kind == "hedge":
            return self.variance(exposure).sum(axis=0)
        budget = self.budget[exposure.currency]
        months = zip(budget, self.price(exposure), amounts, strict=True)
        return sum(((rate - price) * own for rate, price, own in months), np.zeros(self.settings.paths))

    def price(self, exposure: Exposure) -> Floats:
        """Months × paths: the rate at which its amounts are booked."""
        return self._recall(exposure, exposure.pricing.price) if exposure.pricing else self.rates[exposure.currency]

    def total(self) -> Floats:
        """The variance of everything over the whole horizon, on each path."""
        variances = self.each(lambda exposure: self.variance(exposure).sum(axis=0))
        return sum((paths for _exposure, paths in variances), np.zeros(self.settings.paths))

    def each(self, work: Callable[[Exposure], Result]) -> Iterator[tuple[Exposure, Result]]:
        """By currency, so that each one's days are walked once; and on several cores, where the paths are few."""
        in_order = sorted(self.exposures, key=lambda exposure: exposure.currency)
        most = 4 if self.settings.months * self.settings.paths <= MOST_IN_PARALLEL else 0
        return zip(in_order, overlapped(work, in_order, most), strict=True)

    def cost(self, exposure: Exposure, amounts: Floats) -> Floats:
        """What the payments come to in home currency."""
        return amounts if exposure.in_home_currency or exposure.kind == "hedge" else amounts * self.price(exposure)

    def remembering(self) -> Self:
        """For work that values the same exposures several times, and can spare the memory."""
        return replace(self, memory=Memory(self.rates))

    def _recall(self, exposure: Exposure, value: Callable[[Source], Floats]) -> Floats:
        memory, source = self.memory, self.source(exposure.currency)
        if not memory or memory.rates is not self.rates:
            return value(source)
        if id(exposure) in memory.values:
            return memory.values[id(exposure)][1]
        found = value(source)
        if (len(memory.values) + 1) * found.nbytes <= REMEMBERED_BYTES:
            found.flags.writeable = False
            memory.values[id(exposure)] = exposure, found
        return found

    @property
    def notes(self) -> list[Message]:
        found = cautions(self.exposures, self.settings, self.models.own_books if self.models else None)
        habits = [(each, each.pricing) for each in self.exposures if isinstance(each.pricing, Habit)]
        undated = [
            f"{each.fund} {each.currency}"
            for each, pricing in habits
            if self.models and not pricing.timing.known and (each.fund, each.currency) in self.models.conversion.yearly
        ]
        if undated:
            note = Message(
                "The ledger gives no posting dates, so payments are taken as even through the month: %(series)s.",
                series=", ".join(undated),
            )
            found.append(note)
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
        """With few exposures beside the hedges, and so quick to revalue. `expected` fixes spend, timing and margin."""
        exposures = [each for each in self.exposures if each.kind == "hedge"]
        if self.settings.dated:
            return replace(self, exposures=(*exposures, *self._expected_schedules())) if expected else self
        for currency in self.rates:
            amounts = self.amounts_in(currency)
            amounts = amounts.mean(axis=1, keepdims=True) if expected else amounts
            exposures.append(Exposure("", "", currency, amounts.view))
        return replace(self, exposures=tuple(exposures))

    def _expected_schedules(self) -> Iterator[Exposure]:
        sides: dict[tuple[str, bool], list[tuple[Floats, Schedule]]] = {}
        for each in self.exposures:
            if each.pricing:
                amounts = each.amounts().mean(axis=1)
                sides.setdefault((each.currency, amounts.sum() < 0), []).append((amounts, each.pricing.expected()))
        for (currency, _), parts in sides.items():
            amounts, schedule = merged(parts)
            yield Exposure("", "", currency, amounts[:, None].view, pricing=schedule)


@dataclass(frozen=True)
class Memory:
    """Exposures already valued on these rates, each kept beside its value so that its `id` is not used again."""

    rates: Mapping[str, Floats]
    values: dict[int, tuple[Exposure, Floats]] = field(default_factory=dict)


def fit_models(books: Books, settings: Settings, garch: Mapping[str, Mapping[str, Any]] | None = None) -> Models:
    """`garch` holds coefficients found before on the same rates, by currency."""
    books = books.known_at(settings)
    if problems := gaps(books, settings):
        raise Refusal(problems)
    quotes = books.rates[books.currencies(settings)]
    rates = fit_rates(quotes, settings.method, as_of=settings.as_of, known=garch, rates_to=settings.rates_to)
    if not books.series:
        return Models(books, rates, SpendModel((), 1, ()))
    history = books.spend(settings.method)[books.series]
    return Models(books, rates, fit_spend(history, settings.method, structures=books.structures))


def refit(models: Models, settings: Settings) -> Models:
    """For other settings at the same date, estimating only what they change."""
    fitted = (models.rates.method, models.rates.rates_day, list(models.rates.currencies))
    if fitted != (settings.method, settings.rates_day, models.books.currencies(settings)):
        return replace(fit_models(models.books, settings, models.rates.coefficients), funds=models.funds)
    if problems := gaps(models.books, settings):
        raise Refusal(problems)
    return models


def simulate(models: Models, settings: Settings) -> Simulation:
    books, currencies = models.books, list(models.rates.currencies)
    spots = dict(zip(currencies, models.rates.spots.tolist(), strict=True))
    # `gaps` has made sure that a month without a budget rate has no payment, so any number will do there.
    budget = books.budget.reindex(index=settings.horizon, columns=currencies).fillna(spots)
    rates = simulate_rates(models.rates, settings)
    simulation = Simulation(
        settings=settings,
        exposures=(
            *_forecasts(models, settings),
            *known_exposures(models.own_books, settings, models.conversion_under(settings)),
        ),
        spots=spots,
        rates=rates,
        budget={currency: budget[[currency]].to_numpy(dtype=np.float64) for currency in currencies},
        volatility=dict(zip(currencies, models.rates.volatility(settings.months)[:, -1].tolist(), strict=True)),
        models=models,
        curves=curves_at(books.market, books.rates, settings.rates_day, currencies)[0],
    )
    return replace(simulation, rates=simulation.centred(rates))


def simulate_rates(model: RateModel, settings: Settings, volatility: Floats | None = None) -> Rates:
    if settings.settlement == "dated":
        return Rates(model.daily(settings.horizon, settings.paths, settings.seed, volatility=volatility))
    size = (settings.months, settings.paths, settings.seed)
    monthly = model.simulate(*size, settlement=settings.settlement, volatility=volatility)
    return Rates.of(dict(zip(model.currencies, monthly, strict=True)), settings.last_month + 1)


def _forecasts(models: Models, settings: Settings) -> Iterator[Exposure]:
    size = (settings.months, settings.paths, settings.seed)
    draw, classic = models.spend.sampler(*size), settings.method == "classic"
    for at, (fund, currency) in enumerate(models.books.series):
        if not models.shows(fund):
            continue
        pricing = None
        if settings.dated:
            timing, margin = models.conversion.timing(fund, currency), models.conversion.margin(fund, currency)
            pricing = habit(timing, margin, settings.last_month + 1, *size, at)
        category = models.books.categories[fund]
        yield Exposure(fund, category, currency, partial(draw, at), in_home_currency=classic, pricing=pricing)
