"""Paths centred on the forward curve, and what a run must say of the market prices that it reads."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from riskcore.arrays import Days, Floats, days_of
from riskcore.messages import Message
from riskcore.rates.curves import Curve, curves_at, years_between
from riskcore.rates.sources import Monthly, Source
from riskcore.risk.inputs import Books, Settings


@dataclass(frozen=True, eq=False)
class Centred(Source):
    """Paths whose mean is the spot, times each day's forward ÷ spot."""

    base: Source
    curve: Curve
    steps: Monthly | None = None  # that ratio, under a rule of one rate a month

    def growth(self, days: Days) -> Floats:
        return self.steps.on(days)[:, 0] if self.steps else self.curve.growth(self.curve.years(days))

    def on(self, days: Days) -> Floats:
        rates = self.base.on(days)
        return rates * self.growth(days).astype(rates.dtype)[:, None]

    def years(self, days: Days) -> Floats:
        return self.base.years(days)


def centred(paths: Source, curve: Curve | None, settings: Settings) -> Source:
    if curve is None or settings.centre == "spot":
        return paths
    steps = None if settings.dated else Monthly.of(monthly_growth(curve, settings)[:, None], paths.first)
    return Centred(paths.first, paths.months, paths.paths, paths, curve, steps)


def uncentred(paths: Source) -> Source:
    return paths.base if isinstance(paths, Centred) else paths


def growth_of(paths: Source, days: Days) -> Floats:
    """The paths' mean on those days, as a multiple of the spot."""
    return paths.growth(days) if isinstance(paths, Centred) else np.ones(len(days))


def monthly_growth(curve: Curve, settings: Settings) -> Floats:
    """Forward ÷ spot for the rate that stands for each month: its last, or its average."""
    days = pd.date_range(settings.horizon[0].start_time, settings.last_day)
    months = pd.Series(curve.growth(curve.years(days_of(days)))).groupby(days.to_period("M"))
    return (months.mean() if settings.settlement == "average" else months.last()).to_numpy()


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
