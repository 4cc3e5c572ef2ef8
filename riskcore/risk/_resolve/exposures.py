"""The pieces that a simulation sums: forecast spending, planned payments and hedges."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from riskcore.arrays import Days, Floats, Integers, days_of
from riskcore.contracts import Contract
from riskcore.conversion import Conversion
from riskcore.risk._resolve.models import NO_MARGINS, Models
from riskcore.risk._resolve.pricing import Pricing, as_in_the_past, at_month_ends, on_days
from riskcore.risk.inputs import Books, Settings
from riskcore.spend._forecast import Forecast

HEDGES = "(hedges)"  # stands where a project's name would
DELIVERS_WITHIN = 5  # days before a payment in which a forward can settle and still provide its currency


@dataclass(frozen=True, eq=False)
class Exposure:
    """One fund's stake in one currency."""

    fund: str
    category: str
    currency: str
    kind: Literal["forecast", "planned", "hedge"]
    amounts: Floats  # months × 1: what is paid or, beside a forecast, a factor on its draws
    pricing: Pricing = field(default_factory=Pricing)
    forecast: Forecast | None = None
    contracts: tuple[Contract, ...] = ()  # each with its day
    project: str = ""
    in_home_currency: bool = False  # the classic method's unit


def forecast_exposures(models: Models, settings: Settings) -> list[Exposure]:
    conversion, ends = models.conversion_under(settings), settings._month_ends
    months, once_a_month = ends.astype("datetime64[M]"), at_month_ends(ends)
    forecasts = models.whole.spend._forecasts(settings.months, settings.paths, settings.seed)
    return [
        Exposure(
            fund,
            models.books.categories[fund],
            currency,
            "forecast",
            np.ones((settings.months, 1)),
            as_in_the_past(conversion.timing(fund, currency), conversion.margin(fund, currency), months, position)
            if settings.dated
            else once_a_month,
            forecasts[position],
            in_home_currency=settings.method == "classic",
        )
        for position, (fund, currency) in enumerate(models.whole.spend_fits)
        if models.shows(fund)
    ]


def known_exposures(books: Books, settings: Settings, conversion: Conversion = NO_MARGINS) -> list[Exposure]:
    """The planned payments and hedges that count within the horizon."""
    return [*planned_exposures(books, settings, conversion), *hedge_exposures(books, settings, conversion)]


def planned_exposures(books: Books, settings: Settings, conversion: Conversion = NO_MARGINS) -> list[Exposure]:
    """Payments and receipts stand apart, since on different days they do not cancel."""
    rows, exposures = books.payments_in(settings), []
    days, sizes = days_of(rows["date"]), rows["amount"].to_numpy(dtype=float)
    months = month_numbers(days, settings)
    groups = rows.groupby([rows["fund"], rows["currency"], rows["project"], np.sign(sizes)]).indices
    for (fund, currency, project, side), own in sorted(groups.items()):
        amounts = np.bincount(months[own], sizes[own], settings.months).astype(float)
        shares = sizes[own] / amounts[months[own]] if side else sizes[own]
        pricing = on_days(months[own], days[own], shares, side * conversion.margin(fund, currency).level)
        category = books.categories[fund]
        exposures.append(Exposure(fund, category, currency, "planned", amounts[:, None], pricing, project=project))
    return exposures


def hedge_exposures(books: Books, settings: Settings, conversion: Conversion = NO_MARGINS) -> list[Exposure]:
    if books.hedges.empty:
        return []
    parts = books.hedge_parts[books.counted(settings)]
    early = (parts["covers"] - parts["date"]).dt.days
    delivered = parts["amount"].where((parts["kind"] == "forward") & early.between(0, DELIVERS_WITHIN), 0.0)
    terms = dict.fromkeys(["fund", "currency", "kind", "date", "rate", "premium"], "first")
    rows = parts.assign(delivered=delivered).groupby("hedge").agg(terms | {"amount": "sum", "delivered": "sum"})
    months = month_numbers(days_of(rows["date"]), settings)
    if settings.hedges == "settlement":
        months = months.clip(max=settings.months - 1)  # a late one counts with its payment
    contracts = defaultdict(list)
    for row, month in zip(rows.itertuples(), months.tolist(), strict=True):
        saves = conversion.margin(row.fund, row.currency).level * row.delivered / row.amount
        contract = Contract(row.kind, month, row.amount, row.rate, row.premium, row.date.date(), saves)
        contracts[row.fund, row.currency].append(contract)
    nothing = np.zeros((settings.months, 1))
    return [
        Exposure(fund, books.categories[fund], currency, "hedge", nothing, contracts=tuple(held), project=HEDGES)
        for (fund, currency), held in sorted(contracts.items())
    ]


def at_expected(exposures: Iterable[Exposure], means: Mapping[Exposure, Floats]) -> list[Exposure]:
    """Fixes each one's spending at its `means` (months × 1), and its timing and margin at their averages."""
    return [replace(each, amounts=means[each], forecast=None, pricing=each.pricing.expected()) for each in exposures]


def pooled(exposures: Sequence[Exposure]) -> list[Exposure]:
    """Merges each currency's known payments, and its receipts, so that they are quick to value on other rates."""
    sides = defaultdict(list)
    for each in exposures:
        if each.kind != "hedge":
            sides[each.currency, each.amounts.sum() < 0].append(each)
    return [*(each for each in exposures if each.kind == "hedge"), *map(_merged, sides.values())]


def _merged(parts: list[Exposure]) -> Exposure:
    """The margins differ between the parts, so they go into the weights."""
    amounts, days, weights = np.sum([each.amounts for each in parts], axis=0), {}, {}
    for month in np.flatnonzero(amounts).tolist():
        paying = [(each.amounts[month] / amounts[month], each.pricing) for each in parts if month in each.pricing.days]
        days[month], which = np.unique(np.concatenate([each.days[month] for _, each in paying]), return_inverse=True)
        shares = [share * (1 + each.margin) * each.weights[month] for share, each in paying]
        weights[month] = np.bincount(which, np.concatenate(shares)).astype(float)
    return Exposure("", "", parts[0].currency, "planned", amounts, Pricing(days, weights))


def month_numbers(days: Days, settings: Settings) -> Integers:
    """0 is the first month of the horizon."""
    return days.astype("datetime64[M]").astype(int) - settings.last_month.ordinal - 1
