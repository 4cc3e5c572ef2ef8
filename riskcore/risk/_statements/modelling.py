"""How each currency is modelled, and what share of the spending is not."""

from typing import Literal, TypedDict

from riskcore.messages import Message
from riskcore.rates._frequency import is_monthly
from riskcore.rates._monthly import MonthlyFit
from riskcore.risk._resolve.coverage import Coverage, shares_of
from riskcore.risk._resolve.models import Models
from riskcore.risk.inputs import Settings


class Modelled(TypedDict):
    currency: str
    source: Literal["daily", "monthly", "ledger", "none"]  # of its rates; with none, it is left out
    anchor: str | None  # the currency that a monthly one follows, unless that is the home currency
    share: float  # of the last year's foreign spending and the known payments ahead


def modelling_of(models: Models, settings: Settings) -> list[Modelled]:
    """The currencies that the models' funds pay in, the largest first."""
    coverage = Coverage(models.own_books, list(models.rates.currencies), models.from_ledger, dict(models.left_out), [])
    fits = dict(zip(models.rates.currencies, models.rates.fits, strict=True))
    anchors = {currency: fit.anchor for currency, fit in fits.items() if isinstance(fit, MonthlyFit)}
    return [line | {"anchor": anchors.get(line["currency"])} for line in sources_of(coverage, settings)]


def sources_of(coverage: Coverage, settings: Settings) -> list[Modelled]:
    """As `modelling_of` before anything is fitted, and so without the anchors."""
    books, lines = coverage.books, []
    shares, rates = shares_of(books, settings).fillna(0), books.rates.reindex(columns=books.currencies(settings))
    for currency, history in rates.items():
        line = Modelled(currency=currency, source="none", anchor=None, share=float(shares[currency]))
        if currency in coverage.currencies and len(known := history.dropna()):
            line["source"] = (
                "ledger" if currency in coverage.from_ledger else "monthly" if is_monthly(known) else "daily"
            )
        lines.append(line)
    return sorted(lines, key=lambda line: -line["share"])


def coverage_notes(models: Models, settings: Settings) -> list[tuple[str, Message]]:
    """What a reader must know of the currencies that have no market model, each with its subject."""
    if not (models.left_out or models.from_ledger):
        return []
    lines, notes = modelling_of(models, settings), []
    if left_out := [line for line in lines if line["currency"] in models.left_out]:
        share = 100 * sum(line["share"] for line in left_out)
        text = Message(
            "Left out of the simulation, for lack of a rate or a budget rate: %(currencies)s. That is %(share)s%% of "
            "the last year’s foreign spending and the known payments ahead. The invoices stay in the books.",
            currencies=", ".join(line["currency"] for line in left_out),
            share=round(share, 2) if share >= 0.01 or not share else 0.01,
        )
        notes.append(("", text))
    if from_ledger := [line["currency"] for line in lines if line["source"] == "ledger"]:
        text = Message(
            "The books hold no market rates for %(currencies)s, so the rates that the ledger booked each month stand "
            "in. Import market rates for a better figure.",
            currencies=", ".join(from_ledger),
        )
        notes.append(("", text))
    return notes
