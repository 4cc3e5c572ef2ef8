"""From one run's VaR to another's, changing one ingredient at a time."""

from dataclasses import replace

import pandas as pd

from riskcore.messages import Refusal
from riskcore.risk.exposures import known_exposures
from riskcore.risk.inputs import Settings
from riskcore.risk.measures import value_at_risk
from riskcore.risk.simulation import Models, Simulation, refit, simulate


def bridge(old: Models, old_settings: Settings, old_var: float, new: Simulation) -> dict[str, float]:
    """The change of VaR at each step. The steps add up to the whole change, and their sizes depend on this order."""
    restated = _restated(old, old_settings, new.settings)
    spots = {**restated.spots, **new.spots}
    moved = {
        currency: rates * (spots[currency] / restated.spots[currency]) for currency, rates in restated.rates.items()
    }
    # The old hedge book as it falls in the new months, so that the last step shows only what was booked since.
    carried = known_exposures(old.books, new.settings)
    old_hedges = tuple(each for each in carried if each.kind == "hedge" and each.currency in spots)
    stages = {"settings": restated, "spot": replace(restated, rates=moved)}
    stages["volatility"] = replace(
        restated, rates={**moved, **new.rates}, volatility={**restated.volatility, **new.volatility}
    )
    stages["spend"] = replace(
        stages["volatility"], exposures=new.unhedged().exposures + old_hedges, budget={**new.budget, **restated.budget}
    )
    stages["budget"] = replace(stages["spend"], budget=new.budget)
    stages["hedges"] = new
    steps, reached = {}, old_var
    for name, stage in stages.items():
        var = value_at_risk(stage.total(), new.settings.confidence)
        steps[name], reached = var - reached, var
    return steps


def _restated(models: Models, old: Settings, new: Settings) -> Simulation:
    """The old books under the new settings, with the last budget rates carried forward."""
    settings = replace(new, as_of=old.as_of)
    budget = models.books.budget.reindex(pd.period_range(old.horizon[0], periods=new.months)).ffill()
    try:
        return simulate(refit(replace(models, books=replace(models.books, budget=budget)), settings), settings)
    except Refusal:  # nothing of them falls within the new settings, so the whole old VaR goes at this step
        return Simulation(settings, (), {}, {}, {})
