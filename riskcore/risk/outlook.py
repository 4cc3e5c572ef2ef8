"""The fiscal year as a whole: what has been lost or gained so far, and the reserve that covers the rest."""

from dataclasses import replace
from typing import TypedDict

import numpy as np
import pandas as pd

from riskcore.fiscal import fiscal_year, months_of
from riskcore.messages import Refusal
from riskcore.risk.attribution import var_weights
from riskcore.risk.inputs import Books, Settings, list_months, no_budget_rate
from riskcore.risk.measures import value_at_risk
from riskcore.risk.realized import realized_beside_ledger
from riskcore.risk.simulation import Models, Simulation, refit, simulate


class Line(TypedDict):
    budgeted: float  # the year's foreign spending at budget rates, actual and expected
    realized: float
    expected: float  # the mean variance of the remaining months
    var: float  # of the whole year
    reserve: float


class Outlook(TypedDict):
    year: int
    months_left: int
    total: Line
    funds: dict[str, Line]  # their reserves add up to the total's, and are negative where a fund offsets others


def outlook(models: Models, settings: Settings, first_month: int) -> Outlook:
    """For the year in which the forecast starts, whatever the run's own horizon."""
    year = fiscal_year(settings.last_month + 1, first_month)
    months = months_of(year, first_month)
    past = months[months <= settings.last_month]
    rest, books = replace(settings, months=12 - len(past), hedges="settlement"), models.books
    exposed = books.currencies(rest)
    simulation = simulate(refit(models, rest), rest) if exposed else Simulation(rest, (), {}, {}, {})
    so_far = _so_far(books, past)
    if len(past):
        so_far = so_far.add(
            _so_far_beside_ledger(books, replace(rest, as_of=(past[0] - 1).end_time.date(), months=len(past))),
            fill_value=0,
        )
    funds = sorted({*so_far.index, *(exposure.fund for exposure in simulation.exposures)})
    budgeted, realized = so_far.reindex(funds, fill_value=0.0).to_numpy(copy=True).T
    paths = np.repeat(realized[:, None], settings.paths, axis=1)
    for exposure in simulation.exposures:
        amounts, at = exposure.amounts(), funds.index(exposure.fund)
        if exposure.in_home_currency:  # a reserve is real money, whatever the method's unit
            amounts = amounts / simulation.spots[exposure.currency]
        paths[at] += simulation.variance(exposure, amounts).sum(axis=0)
        budgeted[at] += (amounts * simulation.budget[exposure.currency]).sum(axis=0).mean()

    total = paths.sum(axis=0)
    short = value_at_risk(total, settings.confidence) < 0
    reserves = -paths @ var_weights(total, settings.confidence) if short else np.zeros(len(funds))

    def line(rows: slice) -> Line:
        own = paths[rows].sum(axis=0)
        return {
            "budgeted": float(budgeted[rows].sum()),
            "realized": float(realized[rows].sum()),
            "expected": float(own.mean() - realized[rows].sum()),
            "var": value_at_risk(own, settings.confidence),
            "reserve": float(reserves[rows].sum()),
        }

    by_fund = {fund: line(slice(at, at + 1)) for at, fund in enumerate(funds)}
    return {"year": year, "months_left": rest.months, "total": line(slice(None)), "funds": by_fund}


def _so_far(books: Books, months: pd.PeriodIndex) -> pd.DataFrame:
    """By fund, from the amounts that were really paid: `FRNAMT × b` and `FRNAMT × b − AMOUNT`."""
    if len(books.foreign.columns) and len(missing := months.difference(books.foreign.index)):
        raise Refusal("The ledger does not cover %(months)s.", months=list_months(missing))
    totals: dict[str, np.ndarray] = {}
    for (fund, currency), foreign in books.foreign.reindex(months).items():
        budget = books.budget.reindex(index=months, columns=[currency])[currency]
        if len(missing := months[budget.isna() & (foreign > 0)]):
            raise Refusal([no_budget_rate(currency, missing)])
        budgeted = (foreign * budget).sum()
        paid = books.home[fund, currency].reindex(months).sum()
        totals[fund] = totals.get(fund, 0) + np.array([budgeted, budgeted - paid])
    return pd.DataFrame.from_dict(totals, orient="index", columns=["budgeted", "realized"], dtype=float)


def _so_far_beside_ledger(books: Books, past: Settings) -> pd.DataFrame:
    """By fund, as `_so_far`, for hedges and the planned amounts that no ledger shows."""
    rows = []
    for exposure, variances in realized_beside_ledger(books, past):
        if np.isnan(variances).any():
            raise Refusal(
                "The year so far needs %(currency)s rates and budget rates for %(months)s.",
                currency=exposure.currency,
                months=list_months(past.horizon[np.isnan(variances)]),
            )
        budget = books.budget.reindex(index=past.horizon, columns=[exposure.currency]).fillna(0).to_numpy()
        rows.append((exposure.fund, (exposure.amounts() * budget).sum(), variances.sum()))
    return pd.DataFrame(rows, columns=["fund", "budgeted", "realized"]).groupby("fund").sum().astype(float)
