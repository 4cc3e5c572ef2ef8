"""A program written against 1.1.0's mathematics, on generated books. It prints what each call gives back.

`1.1.0-program.json` is what that release printed. The rate model's coefficients are given, so no optimiser runs.
"""

import json
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from datetime import date

import numpy as np
import pandas as pd
from riskcore.hedging.positions import positions, uncovered_amounts
from riskcore.hedging.strategies import Workbench
from riskcore.risk.adjustment import adjustment
from riskcore.risk.bias import expected_bias
from riskcore.risk.bridge import bridge
from riskcore.risk.budget_rates import stakes_of
from riskcore.risk.cautions import cautions
from riskcore.risk.centre import growth_of, uncentred
from riskcore.risk.exposures import Exposure, known_exposures
from riskcore.risk.outlook import outlook
from riskcore.risk.simulation import Simulation, fit_models, simulate, simulate_rates
from riskcore.risk.survey import Survey

from riskcore.backtest.origins import score_simulation
from riskcore.contracts import Contract, payoffs
from riskcore.hedging.market import quoted_or_derived
from riskcore.rates.curves import quotes_of
from riskcore.rates.sources import Actual, Monthly, Rates
from riskcore.risk import attribution, methods, pricing, realized, scenarios, totals
from riskcore.risk.inputs import HEDGE_COLUMNS, PAYMENT_COLUMNS, POSTING_COLUMNS, Books, Settings

FIT = {"kind": "normal", "omega": 3e-7, "alpha": 0.05, "beta": 0.94, "degrees_of_freedom": None}
GARCH = {"EUR": FIT, "USD": FIT}
DAYS = np.array(["2020-12-15", "2021-01-20", "2021-03-31"], "datetime64[D]")
CASES = {
    "dated": {"settlement": "dated"},
    "monthly": {"settlement": "average", "centre": "forward", "hedges": "market"},
    "mid-month": {"settlement": "dated", "centre": "forward", "rates_to": date(2021, 1, 20)},
}


def generated_books():
    generator, days = np.random.default_rng(1), pd.bdate_range("2019-01-01", "2021-06-30")
    rates = pd.DataFrame([1.5, 1.3] * np.exp(generator.normal(0, 0.005, (len(days), 2)).cumsum(axis=0)), days, [*GARCH])
    rows = [
        (day.to_period("M"), day, fund, code, amount, amount * rates[code][day] * generator.normal(1.01, 0.001))
        for fund, code in (("A", "USD"), ("B", "EUR"), ("B", "USD"))
        for day, amount in zip(days[::7], generator.lognormal(13, 0.5, len(days)), strict=False)
    ]
    postings = pd.DataFrame(rows, columns=POSTING_COLUMNS)
    sums = postings.groupby(["month", "fund", "currency"])[["foreign", "home"]].sum()
    payments = [
        ("2020-08-10", "A", "EUR", 2e7, ""),
        ("2021-02-15", "A", "USD", 1e7, "P"),
        ("2021-03-05", "B", "USD", -3e6, ""),
    ]
    hedges = [("2021-02-12", "A", "USD", "forward", 6e6, 1.29, 0), ("2021-03-19", "B", "EUR", "call", 2e6, 1.4, 0.01)]
    return Books(
        rates,
        *(sums[unit].unstack([1, 2]).sort_index(axis=1) for unit in ("foreign", "home")),
        pd.DataFrame({"EUR": 1.5, "USD": 1.3}, pd.period_range("2019-01", "2021-12", freq="M")),
        {"A": "OPERATING", "B": "CAPITAL"},
        payments=pd.DataFrame(payments, columns=PAYMENT_COLUMNS),
        hedges=pd.DataFrame(hedges, columns=HEDGE_COLUMNS),
        postings=postings,
        market=quotes_of([("2020-09-30", "USD", term, 1.3 + 0.002 * term, 7.0, 2.0) for term in (0, 3, 12)]),
    )


def calls(books, settings):
    models, earlier = fit_models(books, settings, GARCH), Settings(date(2020, 9, 30), paths=400, settlement="dated")
    run = simulate(models, settings)
    steady, source, survey = run.pooled(expected=True), run.source("USD"), Survey(run)
    rows = list(totals.figures(run, survey.value))
    changes = [scenarios.Change("jump", 1.1, "USD", start="2021-02-15"), scenarios.Change("spend", 2, fund="B")]
    moved = scenarios.apply(run, models, changes)
    volatilities = zip(GARCH, models.rates.volatility(3), strict=True)
    desk = Workbench.of(run, {code: quoted_or_derived(settings, run.spots[code], each) for code, each in volatilities})
    own = Exposure("F", "C", "USD", lambda: np.full((3, 1), 1e6))
    by_hand = Simulation(settings, (own,), run.spots, {"USD": run.rates["USD"] * 1.1}, run.budget)
    schedules = [
        (np.abs(each.amounts()).mean(axis=1), each.pricing.expected()) for each in run.exposures if each.pricing
    ]
    call = Contract("call", 2, 1e6, 1.3, 0.01)
    return {
        "exposures": [(each.fund, each.kind, each.amounts(), each.pricing, each.contracts) for each in run.exposures],
        "valued": [
            (run.valued(each), run.price(each), run.horizon_variance(each, each.amounts())) for each in run.exposures
        ],
        "totals": [
            each.total() for each in (run, steady, moved, by_hand, run.pooled(), run.unhedged(), run.of_fund("B"))
        ],
        "limited": simulate(replace(models, funds=frozenset("B")), settings).total(),
        "rates": (run.rates, moved.rates, simulate_rates(models.rates, settings), methods.held_still(run)),
        "source": (
            type(source).__name__,
            source.on(DAYS),
            uncentred(source).scaled(2).monthly,
            growth_of(source, DAYS[1:]),
        ),
        "daily": models.rates.daily(settings.horizon, 50, 3)["USD"].on(DAYS),
        "payoffs": [
            payoffs((call,), each, 0.1)
            for each in (source, run.rates["USD"], Actual.of(books.rates["USD"], settings.horizon))
        ],
        "settles": call.settles(Rates({"USD": Monthly.of(np.ones((3, 1)), "2021-01")}).sources["USD"]),
        "merged": pricing.merged(schedules),
        "rows": [rows[0], rows[-1], len(rows), list(totals.figures(run))[-5], totals.rate_fans(run)["EUR"][1]],
        "measures": (list(totals.measures_by(run, ["category"]))[3], totals.before_hedging(run)["A", "USD", "ALL"]),
        "survey": (survey.variances, survey.total_if_still, survey.steady.total(), list(survey.by_project(rows))[-1]),
        "attribution": attribution.attribute(run, ["fund", "project"]),
        "methods": (methods.spend_and_rates(run), methods.simpler_methods(run, models.rates)),
        "year": (outlook(models, settings, 4), adjustment(run, ["A", "B"], np.ones(2), np.zeros(2))),
        "bridge": bridge(fit_models(books, earlier, GARCH), earlier, -1e6, run),
        "bias": expected_bias(run, "USD"),
        "stakes": stakes_of(run, 1),
        "scores": score_simulation(run, books)[:4],
        "realized": [
            (each.kind, each.amounts(), variances)
            for each, variances in realized.realized_beside_ledger(books, settings)
        ],
        "notes": list(
            map(
                str,
                run.notes + scenarios.idle(run, changes) + cautions(known_exposures(books, settings), settings, None),
            )
        ),
        "move": scenarios.exhausting_move(steady, 5e6),
        "hedging": (
            positions(run, "USD"),
            uncovered_amounts(run, "EUR"),
            desk.rates,
            desk.appraise(desk.at_ratio("option", 0.5)),
        ),
    }


def described(value, place=""):
    """Each leaf by its place: the names of classes, the shapes of arrays, and a few sums of their numbers."""
    if isinstance(value, pd.DataFrame):
        value = {name: column.to_numpy() for name, column in value.items()}
    if is_dataclass(value) and not isinstance(value, Mapping):
        yield f"{place}/class", type(value).__name__
        value = {each.name: getattr(value, each.name) for each in fields(value)}
    if isinstance(value, Mapping | list | tuple | Iterator):
        for key, inner in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from described(inner, f"{place}/{key}") if key != "histogram" else ()
    elif isinstance(value, np.ndarray) and value.dtype.kind == "f":
        yield f"{place}/shape", str(value.shape)
        yield f"{place}/size", float(f"{np.abs(value).mean(dtype=float):.7g}")
        yield f"{place}/last", float(f"{value.ravel()[-1]:.7g}")
    elif isinstance(value, np.ndarray):
        yield place, f"{value.shape} {value.ravel()[-1:]}"
    else:
        yield place, float(f"{value:.7g}") if isinstance(value, float | int) else str(value)


def printed(case):
    return dict(described(calls(generated_books(), Settings(date(2020, 12, 31), paths=400, **CASES[case]))))


if __name__ == "__main__":
    print(json.dumps({case: printed(case) for case in CASES}, separators=(",", ":")))
