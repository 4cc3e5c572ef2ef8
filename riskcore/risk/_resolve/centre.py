"""What a run reads of the forward curves, and what it must say of those that are stale, short or missing."""

from riskcore.arrays import Floats, days_of
from riskcore.messages import Message
from riskcore.rates.curves import Curve, curves_at, years_between
from riskcore.risk._resolve.rates import by_month, carry_of
from riskcore.risk.inputs import Books, Settings


def monthly_growth(curve: Curve, settings: Settings) -> Floats:
    """Forward ÷ spot for the rate that stands for each month: its last, or its average."""
    return by_month(carry_of(curve, settings), settings).values


def no_centre(books: Books, settings: Settings) -> list[Message]:
    """Why a run cannot be centred as asked: not one of its currencies has a curve."""
    if settings.centre == "spot":
        return []
    curves, missing = curves_at(books.market, books.rates, settings.rates_day, books.currencies(settings))
    advice = Message("Import market prices, or centre the run on the spot rate.")
    return [] if curves else [*missing, advice]


def price_notes(books: Books, settings: Settings) -> list[Message]:
    """Of the prices that the run depends on: those that are stale, short or missing, and what stands in."""
    needed = dict.fromkeys(books.currencies(settings) if settings.centre == "forward" else (), str(settings.last_day))
    marked = books.hedges_in(settings).groupby("currency")["date"].max() if settings.hedges == "market" else {}
    needed |= {currency: max(day, needed.get(currency, day)) for currency, day in marked.items()}
    notes = []
    for currency, last in sorted(needed.items()):
        years = float(years_between(settings.rates_day, days_of([last]))[0])
        curves, found = curves_at(books.market, books.rates, settings.rates_day, [currency], years)
        notes += found
        if not curves and settings.centre == "forward":
            notes.append(Message("So the %(currency)s paths are centred on the spot rate.", currency=currency))
        if currency in marked:
            notes += mark_notes(currency, curves.get(currency))
    return notes


def mark_notes(currency: str, curve: Curve | None) -> list[Message]:
    if curve is None:
        return [Message("So open %(currency)s hedges are marked against the spot rate.", currency=currency)]
    if curve.interest.empty:
        return [Message("No interest is quoted, so open %(currency)s hedges are not discounted.", currency=currency)]
    return []
