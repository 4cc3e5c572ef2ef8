"""The models of rates, spending and conversion, fitted to the books as they were known."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from riskcore.conversion import Conversion, fit_conversion
from riskcore.messages import Message, Refusal
from riskcore.rates import RateModel, fit_rates
from riskcore.rates.holes import hole_warnings
from riskcore.rates.pegs import peg_warnings
from riskcore.risk.inputs import DORMANT_MONTHS, Books, Settings, gaps
from riskcore.spend import SeriesFit, SpendModel, fit_spend

NO_MARGINS = Conversion()


@dataclass(frozen=True)
class Models:
    books: Books
    rates: RateModel
    spend: SpendModel
    funds: frozenset[str] | None = None  # if given, only these are simulated: see `limited`
    _cut_from: "Models | None" = field(default=None, repr=False)

    @property
    def whole(self) -> "Models":
        """The department's models, which decide the random draws and whatever is learnt across funds."""
        return self._cut_from or self

    def shows(self, fund: str) -> bool:
        return self.funds is None or fund in self.funds

    @cached_property
    def own_books(self) -> Books:
        return self.books if self.funds is None else self.books.of_funds(self.funds)

    @property
    def spend_fits(self) -> dict[tuple[str, str], SeriesFit]:
        """By fund and currency."""
        return dict(zip(self.spend.columns, self.spend.fits, strict=True))  # type: ignore[arg-type]

    @cached_property
    def conversion(self) -> Conversion:
        if self._cut_from:
            whole = self._cut_from.conversion
            timings, margins, yearly = (
                {series: each for series, each in table.items() if self.shows(series[0])}
                for table in (whole.timings, whole.margins, whole.yearly)
            )
            by_fund = {fund: level for fund, level in whole.by_fund.items() if self.shows(fund)}
            return replace(whole, timings=timings, margins=margins, by_fund=by_fund, yearly=yearly)  # type: ignore[arg-type]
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


def fit_models(books: Books, settings: Settings, garch: Mapping[str, Mapping[str, Any]] | None = None) -> Models:
    """`garch` holds coefficients found before on the same rates, by currency."""
    books = books.known_at(settings)
    _require_enough(books, settings)
    return Models(books, _fit_rates(books, settings, garch), _fit_spend(books, settings))


def refit(models: Models, settings: Settings, books: Books | None = None) -> Models:
    """The models for other settings at the same date. Only what the settings change is estimated again.

    `books` may differ from the department's in their budget rates, from which nothing is learnt.
    """
    whole = models.whole
    books, rates, spend = books or whole.books, whole.rates, whole.spend
    if rates.rates_day != settings.rates_day:
        books = books.known_at(settings)
    _require_enough(books, settings)
    if rates.method != settings.method:
        spend = _fit_spend(books, settings)
    wanted = (settings.method, settings.rates_day, books.currencies(settings))
    if (rates.method, rates.rates_day, list(rates.currencies)) != wanted:
        rates = _fit_rates(books, settings, rates.coefficients)
    if books is whole.books and rates is whole.rates:
        return models
    again = Models(books, rates, spend)
    if settings.dated and books.rates is whole.books.rates:
        vars(again)["conversion"] = whole.conversion
    return limited(again, models.funds)


def limited(models: Models, funds: frozenset[str] | None) -> Models:
    """Cuts the books, forecasts and margins to these funds. They keep the paths that they have in the department."""
    whole = models.whole
    if funds is None:
        return whole
    fits = {series: fit for series, fit in whole.spend_fits.items() if series[0] in funds}
    spend = replace(whole.spend, columns=tuple(fits), fits=tuple(fits.values()))
    return Models(whole.books.of_funds(funds), whole.rates, spend, funds, whole)


def _require_enough(books: Books, settings: Settings) -> None:
    if problems := gaps(books, settings):
        raise Refusal(problems)


def _fit_rates(books: Books, settings: Settings, known: Mapping[str, Mapping[str, Any]] | None) -> RateModel:
    quotes = books.rates[books.currencies(settings)]
    return fit_rates(quotes, settings.method, as_of=settings.as_of, known=known, rates_to=settings.rates_to)


def _fit_spend(books: Books, settings: Settings) -> SpendModel:
    if not (series := books.series):
        return SpendModel((), 1, ())
    return fit_spend(books.spend(settings.method)[series], settings.method, structures=books.structures)
