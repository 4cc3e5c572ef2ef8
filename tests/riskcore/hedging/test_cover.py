"""What the workbench takes as already hedged, and the days on which it hedges the rest."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from riskcore.hedging._dealer import dealer_for
from riskcore.hedging._workbench import Workbench
from riskcore.hedging.objectives import Objective
from riskcore.hedging.optimiser import optimise
from riskcore.risk.inputs import Settings
from tests.riskcore.plans import planned, run, with_margin

SETTINGS = Settings(date(2020, 12, 31), paths=4000, settlement="dated")
PAYMENT = ("2021-03-31", "A", "USD", 1e8, "")


def workbench(books, settings=SETTINGS, fund="ALL", **terms):
    simulation = run(books, settings)
    volatilities = simulation.models.rates.volatility(3)
    markets = {
        currency: dealer_for(settings, simulation.spots[currency], own, **terms)
        for currency, own in zip(simulation.rates, volatilities, strict=True)
    }
    return Workbench.of(simulation.of_fund(fund), markets)


@pytest.mark.parametrize("settlement", ["dated", "end"])
@pytest.mark.parametrize(("strike", "left"), [(0.9, 0), (1.274, 0.5), (2.0, 1)])
def test_a_call_covers_by_its_delta(books, settlement, strike, left):
    covered = planned(books, PAYMENT, hedges=[("2021-03-31", "A", "USD", "call", 1e8, strike, 0.01)])
    uncovered = workbench(covered, replace(SETTINGS, settlement=settlement)).uncovered["USD"]
    assert uncovered == pytest.approx([0, 0, 1e8 * left], abs=3e6)


@pytest.mark.parametrize("settlement", ["dated", "end"])
def test_a_payment_whose_forward_settles_past_the_horizon_is_not_hedged_again(books, settlement):
    covered = planned(books, PAYMENT, hedges=[("2021-04-02", "A", "USD", "forward", 1e8, 1.27, 0)])
    assert workbench(covered, replace(SETTINGS, settlement=settlement)).at_ratio("forward", 1) == []


def test_new_forwards_settle_on_the_payments_days_at_those_days_prices_and_leave_no_risk(books):
    days = [date(2021, 1, 6), date(2021, 1, 27), date(2021, 2, 10)]
    plan = planned(with_margin(books, 0.02), *((str(day), "A", "USD", 1e8, "") for day in days), ledger=True)
    bench = workbench(replace(plan, planned_only={"A"}), fund="A", home_interest=0.05)
    hedge = optimise(bench, Objective("variance"))[-1].hedge
    assert [each.day for _, each in hedge] == days
    forwards = [bench.markets["USD"].curve.spot * 1.05 ** ((day - SETTINGS.as_of).days / 365) for day in days]
    assert [each.rate for _, each in hedge] == pytest.approx(forwards)
    np.testing.assert_allclose(bench.variance + bench.gain(hedge), 1e8 * (3 * 1.27 - sum(forwards)), atol=2000)


def test_forecast_spending_is_hedged_on_its_mean_day(books):
    hedge = workbench(with_margin(books, 0), fund="A").at_ratio("forward", 1)
    assert [(each.day.month, 12 <= each.day.day <= 17) for _, each in hedge] == [(1, True), (2, True), (3, True)]
    assert [each.amount for _, each in hedge] == pytest.approx([1e6] * 3)
