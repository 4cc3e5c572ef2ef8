"""One origin of a backtest: forecast from what was known then, and score it on what came after."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from riskcore.arrays import Floats
from riskcore.backtest.scores import Score, score
from riskcore.rates import fit_rates
from riskcore.risk._reduce.totals import name_of, roll_up
from riskcore.risk._resolve.simulation import Simulation, fit_models, simulate
from riskcore.risk._statements.realized import booked, settlement_rates
from riskcore.risk.inputs import ALL, Books, Settings


class Scored(Score):
    what: str  # variance, spend or rate
    fund: str
    currency: str
    period: str


def score_origin(books: Books, settings: Settings) -> list[Scored]:
    """Only the ledger's forecast is tested: pinned models, planned payments and hedges were entered with hindsight."""
    books = books.ledger_only()
    return score_simulation(simulate(fit_models(books, settings), settings), books)


def score_simulation(simulation: Simulation, later: Books, until: pd.Period | None = None) -> list[Scored]:
    """Scores of booked `variance`, `spend` and `rate`: for each month that `later` has, and for their sum."""
    settings = simulation.settings
    variances = booked(later, settings)
    categories = variances["fund"].map(dict(later.categories))
    # A month is over only once its rates are in, whatever the ledger or the plan already holds.
    over = settlement_rates(later.rates, "end").reindex(settings.horizon).notna().any(axis=1)
    spend = later.spend(settings.method).reindex(settings.horizon)
    rates = settlement_rates(later.rates, settings.settlement).reindex(
        index=settings.horizon, columns=list(simulation.rates)
    )
    scores: list[Scored] = []

    def add(what: str, fund: str, currency: str, paths: Floats, actuals: pd.Series) -> None:
        actuals = actuals if until is None else actuals.mask(actuals.index > until)
        for period, scored in _by_period(paths, actuals, settings.confidence, summed=what != "rate"):
            scores.append({"what": what, "fund": fund, "currency": currency, "period": period, **scored})

    for group, paths in roll_up(simulation.exposures, ["category", "fund"], simulation.variance, {}):
        name = name_of(group)
        # A fund's first payment in a currency was not forecast, but it counts against the budget all the same.
        own = variances if name == ALL else variances[(variances["fund"] == name) | (categories == name)]
        actuals = own.groupby("month")["variance"].sum(skipna=False).reindex(settings.horizon, fill_value=0.0)
        add("variance", name, ALL, paths, actuals.where(over))
    for exposure in simulation.exposures:
        if exposure.kind == "forecast" and (exposure.fund, exposure.currency) in spend:
            add("spend", exposure.fund, exposure.currency, exposure.amounts(), spend[exposure.fund, exposure.currency])
    for currency, paths in simulation.rates.items():
        add("rate", ALL, currency, paths, rates[currency])
    return scores


def score_rates(rates: pd.DataFrame, origin: pd.Period, months: int = 3, paths: int = 4000) -> list[dict[str, Any]]:
    """The calibrated rate forecast alone, for a history without a ledger."""
    model = fit_rates(rates, as_of=origin.end_time.date())
    actuals = settlement_rates(rates, "end").reindex(pd.period_range(origin + 1, periods=months))
    return [
        {"currency": currency, "ahead": (pd.Period(period) - origin).n, **scored}
        for currency, simulated in zip(rates, model.simulate(months, paths, seed=abs(origin.ordinal)), strict=True)
        for period, scored in _by_period(simulated, actuals[currency], 0.95, summed=False)
    ]


def _by_period(paths: Floats, actuals: pd.Series, confidence: float, summed: bool) -> Iterator[tuple[str, Score]]:
    for month, (period, actual) in zip(paths, actuals.items(), strict=True):
        if pd.notna(actual):
            yield str(period), score(np.sort(month), actual, confidence)
    if summed and actuals.notna().all():
        yield ALL, score(np.sort(paths.sum(axis=0)), actuals.sum(), confidence)
