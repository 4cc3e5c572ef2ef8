"""Where a run's payments and hedges may not be set against each other as their owner means them."""

from collections.abc import Iterable, Iterator, Sequence

import pandas as pd

from riskcore.messages import Message
from riskcore.risk._resolve.exposures import Exposure
from riskcore.risk._resolve.simulation import Simulation
from riskcore.risk.inputs import DORMANT_MONTHS, Books, Settings

JUST_AFTER = pd.Timedelta(days=7)
ORDINARY = 2  # a planned month up to this many times the ledger's largest is of a kind that the forecast knows


def cautions(simulation: Simulation) -> list[Message]:
    models = simulation.models
    if not models:
        return mismatches(simulation.exposures, simulation.settings, None)
    conversion, notes = models.conversion_under(simulation.settings), []
    forecast = [(each.fund, each.currency) for each in simulation.exposures if each.kind == "forecast"]
    if undated := [
        series for series in forecast if series in conversion.yearly and not conversion.timing(*series).known
    ]:
        text = Message(
            "The ledger gives no posting dates, so payments are taken as even through the month: %(series)s.",
            series=_listed(undated),
        )
        notes.append(text)
    if off_market := [series for series in forecast if series in conversion.off_market]:
        text = Message(
            "These are booked at a rate that does not follow the market, such as a yearly rate or the budget rate: "
            "%(series)s. They are forecast at the market’s rate with no margin, since the real gain or loss lands in "
            "another account. Their own books will not show it.",
            series=_listed(off_market),
        )
        notes.append(text)
    return mismatches(simulation.exposures, simulation.settings, models.own_books) + notes


def _listed(series: Iterable[tuple[str, str]]) -> str:
    return ", ".join(sorted({f"{fund} {currency}" for fund, currency in series}))


def mismatches(exposures: Sequence[Exposure], settings: Settings, books: Books | None) -> list[Message]:
    found = []
    if any(contract.month >= settings.months for each in exposures for contract in each.contracts):
        found.append(
            Message(
                "Hedges that settle after the last month are marked to market, but the payments that they cover "
                "are outside this run, so they show as risk."
            )
        )
    if len({each.in_home_currency for each in exposures}) > 1:
        found.append(
            Message(
                "Planned payments and hedges are in foreign units and the classic forecast is not, so they do "
                "not weigh alike. Use a calibrated run to judge them."
            )
        )
    return [*found, *_at_the_edge(books, settings), *_counted_twice(books, exposures)] if books else found


def _at_the_edge(books: Books, settings: Settings) -> Iterator[Message]:
    if books.hedges.empty:
        return
    parts, first, last = books.hedge_parts, pd.Timestamp(settings.as_of), pd.Timestamp(settings.last_day)
    counted, late = books.counted(settings), parts["date"] > last
    for_this_run = parts["covers"].between(first, last, "right")
    near = parts["covers"].isna() & (parts["date"] <= last + JUST_AFTER)
    if settings.hedges == "settlement" and (which := late & counted).any():
        yield Message(
            "Hedges that settle just after the last month are counted, with the payments that they cover: %(series)s.",
            series=_named(parts[which]),
        )
    if (which := late & ~counted & (for_this_run | near)).any():
        yield Message(
            "Hedges that settle just after the last month are left out, so what they cover shows as unhedged: "
            "%(series)s. Run one more month to count them.",
            series=_named(parts[which]),
        )
    if (which := counted & ~late & (parts["covers"] > last)).any():
        yield Message(
            "Hedges settle in this run for payments planned just after it, so they show as risk: %(series)s. "
            "Run one more month to count both.",
            series=_named(parts[which]),
        )


def _counted_twice(books: Books, exposures: Sequence[Exposure]) -> Iterator[Message]:
    largest = books.foreign.tail(DORMANT_MONTHS).max().to_dict()
    forecast = {(each.fund, each.currency) for each in exposures if each.kind == "forecast"}
    twice = {
        f"{each.fund} {each.currency}"
        for each in exposures
        if each.kind == "planned" and (each.fund, each.currency) in forecast
        if any(0 < amount <= ORDINARY * largest[each.fund, each.currency] for amount in each.amounts.ravel())
    }
    if twice:
        yield Message(
            "Planned payments come on top of a forecast whose history has months of their size, so they may be "
            "counted twice: %(series)s. If the plan is all that a fund will pay, say so under Planned payments.",
            series=", ".join(sorted(twice)),
        )


def _named(parts: pd.DataFrame) -> str:
    return ", ".join(sorted(set(parts["fund"] + " " + parts["currency"])))
