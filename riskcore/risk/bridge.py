"""From one run's VaR to another's, changing one ingredient at a time."""

from dataclasses import replace

import pandas as pd

from riskcore.risk.inputs import Books, Settings
from riskcore.risk.measures import value_at_risk
from riskcore.risk.simulation import Simulation, fit_models, simulate


def bridge(old_books: Books, old_settings: Settings, old_var: float, new: Simulation) -> dict[str, float]:
    """The change of VaR at each step. The steps add up to the whole change, and their sizes depend on this order."""
    restated = _restated(old_books, old_settings, new.settings)
    spots = {**restated.spots, **new.spots}
    moved = {
        currency: rates * (spots[currency] / restated.spots[currency]) for currency, rates in restated.rates.items()
    }
    stages = {"settings": restated, "spot": replace(restated, rates=moved)}
    stages["volatility"] = replace(restated, rates={**moved, **new.rates})
    stages["spend"] = replace(new, budget={**new.budget, **restated.budget})
    stages["budget"] = new
    steps, reached = {}, old_var
    for name, stage in stages.items():
        var = value_at_risk(stage.total(), new.settings.confidence)
        steps[name], reached = var - reached, var
    return steps


def _restated(books: Books, old: Settings, new: Settings) -> Simulation:
    """The old books under the new settings. A longer horizon carries the last budget rates forward."""
    settings = replace(new, as_of=old.as_of)
    budget = books.budget.reindex(pd.period_range(old.horizon[0], periods=new.months)).ffill()
    books = replace(books, budget=budget, structures=books.structures if old.method == new.method else {})
    return simulate(fit_models(books, settings), settings)
