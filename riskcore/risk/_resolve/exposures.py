"""The pieces that a simulation sums: forecast spending, planned payments and hedges."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from riskcore.arrays import Days, Floats, Integers, days_of
from riskcore.contracts import Contract
from riskcore.conversion import Conversion
from riskcore.risk._value.pricing import Habit, Schedule
from riskcore.risk.inputs import Books, Settings

HEDGES = "(hedges)"  # stands where a project's name would
DELIVERS_WITHIN = 5  # days before a payment in which a forward can settle and still provide its currency
NO_MARGINS = Conversion()


@dataclass(frozen=True)
class Exposure:
    """One fund's stake in one currency. Its paths are drawn on demand, since all of them may not fit in memory."""

    fund: str
    category: str
    currency: str
    amounts: Callable[[], Floats]  # months × paths, or months × 1 where they are known
    kind: Literal["forecast", "planned", "hedge"] = "forecast"
    project: str = ""
    contracts: tuple[Contract, ...] = ()
    in_home_currency: bool = False  # the classic method's unit
    pricing: Schedule | Habit | None = None  # without one, amounts take their month's rate


def known_exposures(books: Books, settings: Settings, conversion: Conversion = NO_MARGINS) -> list[Exposure]:
    """The planned payments and hedges that count within the horizon."""
    return [*planned_exposures(books, settings, conversion), *hedge_exposures(books, settings, conversion)]


def planned_exposures(books: Books, settings: Settings, conversion: Conversion = NO_MARGINS) -> list[Exposure]:
    """Payments and receipts stand apart, since on different days they do not cancel."""
    rows, found = books.payments_in(settings), []
    days, sizes = days_of(rows["date"]), rows["amount"].to_numpy(dtype=float)
    months = month_numbers(days, settings)
    groups = rows.groupby([rows["fund"], rows["currency"], rows["project"], np.sign(sizes)]).indices
    for (fund, currency, project, side), own in sorted(groups.items()):
        amounts = np.bincount(months[own], sizes[own], settings.months).astype(float)
        shares = sizes[own] / amounts[months[own]] if side else sizes[own]
        schedule = Schedule(months[own], days[own], shares, side * conversion.margin(fund, currency).level)
        category = books.categories[fund]
        found.append(Exposure(fund, category, currency, amounts[:, None].view, "planned", project, pricing=schedule))
    return found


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
    contracts: dict[tuple[str, str], list[Contract]] = {}
    for row, month in zip(rows.itertuples(), months.tolist(), strict=True):
        saves = conversion.margin(row.fund, row.currency).level * row.delivered / row.amount
        contract = Contract(row.kind, month, row.amount, row.rate, row.premium, row.date.date(), saves)
        contracts.setdefault((row.fund, row.currency), []).append(contract)
    nothing = partial(np.zeros, (settings.months, 1))
    return [
        Exposure(fund, books.categories[fund], currency, nothing, "hedge", HEDGES, tuple(own))
        for (fund, currency), own in sorted(contracts.items())
    ]


def month_numbers(days: Days, settings: Settings) -> Integers:
    """0 is the first month of the horizon."""
    return days.astype("datetime64[M]").astype(int) - settings.last_month.ordinal - 1
