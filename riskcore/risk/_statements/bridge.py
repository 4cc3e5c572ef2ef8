"""From one run's VaR to another's, changing one ingredient at a time."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from riskcore.arrays import Floats
from riskcore.conversion import Conversion
from riskcore.messages import Refusal
from riskcore.rates.sources import Daily, Rates, Source
from riskcore.risk._reduce.measures import value_at_risk
from riskcore.risk._resolve.centre import uncentred
from riskcore.risk._resolve.exposures import Exposure, hedge_exposures
from riskcore.risk._resolve.pairing import paired
from riskcore.risk._resolve.simulation import Models, Simulation, refit, simulate
from riskcore.risk.inputs import DEAL_COLUMNS, HEDGE_COLUMNS, Books, Settings


def bridge(old: Models, old_settings: Settings, old_var: float, new: Simulation) -> dict[str, float]:
    """The change of VaR at each step. The steps add up to the whole change, and their sizes depend on this order."""
    steps = dict.fromkeys(["settings", "spot", "volatility", "forward", "spend", "margin", "budget", "hedges"], 0.0)
    reached = old_var
    for name, total in _totals(_stages(old, _restated(old, old_settings, new.settings), new)):
        var = value_at_risk(total, new.settings.confidence)
        steps[name] += var - reached
        reached = var
    idle = {"margin": not new.settings.dated, "forward": not new.settings.reads_curves}
    return {name: step for name, step in steps.items() if not idle.get(name)}


def _totals(stages: Iterator[tuple[str, Simulation]]) -> Iterator[tuple[str, Floats]]:
    """Each stage's variance on each path. Payments are not valued again for a change of budget rates or hedges."""
    valued = None
    for name, stage in stages:
        payments = stage.unhedged()
        if not valued or valued.rates is not payments.rates or valued.exposures != payments.exposures:
            valued, (amounts, cost) = payments, _amounts_and_cost(payments)
        budgeted = sum((stage.budget[currency] * each).sum(axis=0) for currency, each in amounts.items())
        yield name, budgeted - cost + stage.only(lambda each: each.kind == "hedge").total()


def _amounts_and_cost(payments: Simulation) -> tuple[dict[str, Floats], Floats]:
    """Each currency's amounts (months × paths), and what they all come to on each path."""
    amounts: dict[str, Floats] = {}
    cost = np.zeros(payments.settings.paths)

    def paid(exposure: Exposure) -> tuple[Floats, Floats]:
        drawn = exposure.amounts()
        return drawn, (drawn * payments.price(exposure)).sum(axis=0)

    for exposure, (drawn, own) in payments.each(paid):
        amounts[exposure.currency] = drawn + amounts.get(exposure.currency, 0)
        cost += own
    return amounts, cost


def _stages(old: Models, stage: Simulation, new: Simulation) -> Iterator[tuple[str, Simulation]]:
    yield "settings", stage

    # A currency that has left goes first: beside the new paths of the others, its old ones would move on their own.
    left = set(stage.rates) - set(new.rates)
    spent = {each.currency for each in stage.unhedged().exposures}
    for name, gone in (("spend", left & spent), ("hedges", left - spent)):
        if gone:
            stage = replace(stage, exposures=tuple(each for each in stage.exposures if each.currency not in gone))
            yield name, stage

    moved = {currency: _rate_steps(stage, new, currency) for currency in stage.rates if currency not in left}
    shifted, redrawn = (Rates({currency: each[at] for currency, each in moved.items()}) for at in (0, 1))
    # The days that are now known stand in the old months, so the carry starts after them.
    start = stage.settings.as_of + (new.settings.rates_day - new.settings.as_of)
    old_curves, new_curves = (
        {currency: replace(curve, day=start) for currency, curve in each.curves.items()} for each in (stage, new)
    )
    stage = replace(stage, curves=old_curves)
    yield "spot", replace(stage, rates=stage.centred(shifted))
    stage = replace(stage, volatility=new.volatility)
    yield "volatility", replace(stage, rates=stage.centred(redrawn))
    if new.settings.reads_curves and (old_curves or new_curves):
        stage = replace(stage, curves=new_curves)
        yield "forward", replace(stage, rates=stage.centred(redrawn))

    assert new.models
    held = replace(
        new.models.books, hedges=_held_hedges(old.own_books, stage.settings, new.models.own_books, new.settings)
    )
    held = replace(held, categories={**old.books.categories, **held.categories})

    def spending(conversion: Conversion) -> tuple[Exposure, ...]:
        hedges = [each for each in hedge_exposures(held, new.settings, conversion) if each.currency in new.rates]
        return (*(_converted(each, conversion) for each in new.unhedged().exposures), *hedges)

    budget = {**new.budget, **stage.budget}
    yield "spend", replace(new, exposures=spending(old.conversion_under(new.settings)), budget=budget)
    exposures = spending(new.models.conversion_under(new.settings))
    if new.settings.dated:
        yield "margin", replace(new, exposures=exposures, budget=budget)
    yield "budget", replace(new, exposures=exposures)
    yield "hedges", new


def _rate_steps(old: Simulation, new: Simulation, currency: str) -> tuple[Source, Source]:
    """The old paths from the new spot, then with the new moves. Days that have become known go with the spot."""
    before, after = uncentred(old.source(currency)), uncentred(new.source(currency))
    if not (old.settings.rates_to or new.settings.rates_to):
        return before.scaled(new.spots[currency] / old.spots[currency]), after.in_place_of(before)
    assert isinstance(before, Daily)
    assert isinstance(after, Daily)
    after = after.begun_in(before.first)
    return replace(after, multiples=before.multiples), after


def _restated(models: Models, old: Settings, new: Settings) -> Simulation:
    """The old books under the new settings, with the last budget rates carried forward."""
    settings = replace(new, as_of=old.as_of, rates_to=old.over(new.months).rates_to if new.dated else None)
    budget = models.books.budget.reindex(pd.period_range(old.horizon[0], periods=new.months)).ffill()
    try:
        return simulate(refit(replace(models, books=replace(models.books, budget=budget)), settings), settings)
    except Refusal:  # nothing of them falls within the new settings, so the whole old VaR goes at this step
        return Simulation(settings, (), {}, {}, {})


def _converted(exposure: Exposure, conversion: Conversion) -> Exposure:
    if not exposure.pricing:
        return exposure
    side = -1 if exposure.kind == "planned" and exposure.amounts().sum() < 0 else 1
    margin = side * conversion.margin(exposure.fund, exposure.currency).level
    if margin == exposure.pricing.margin:
        return exposure
    return replace(exposure, pricing=replace(exposure.pricing, margin=margin))


def _held_hedges(old: Books, then: Settings, new: Books, now: Settings) -> pd.DataFrame:
    """The old run's cover, kept up in the new months, so that hedges which expire or are added show as hedges.

    A hedge of a planned payment stays with that payment. The others move on with the months, as does the cover of
    planned payments where the new months have some that lack it.
    """
    parts, counted = old.hedge_parts, old.counted(then)
    planned = parts["covers"].notna()
    staying = parts[planned & counted & (parts["date"] > pd.Timestamp(now.as_of))]
    moved = parts[counted].assign(date=_later(parts["date"][counted], (now.last_month - then.last_month).n))

    payments = new.payments_in(now)
    taken = paired(staying, payments)
    taken = taken[(taken["payment"] >= 0) & (taken["kind"].isin(["forward", "future"]) | (taken["amount"] > 0))]
    amounts = payments["amount"].to_numpy(dtype=float)
    covered = np.bincount(taken["payment"], taken["amount"].abs(), len(payments))
    lacking = payments.assign(amount=np.sign(amounts) * (np.abs(amounts) - covered).clip(0))
    again = paired(moved[planned[counted]], lacking) if now.as_of != then.as_of else taken.iloc[:0]
    rows = [staying, moved[~planned[counted]], again[again["payment"] >= 0]]
    return pd.concat([each[HEDGE_COLUMNS + DEAL_COLUMNS] for each in rows], ignore_index=True)


def _later(days: pd.Series, months: int) -> pd.Series:
    later = days + pd.DateOffset(months=months)
    return later.mask(days.dt.is_month_end, later + pd.offsets.MonthEnd(0))
