"""Marks, centres and prices, with a foreign interest of 40% against 4% at home."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from riskcore.contracts import Contract
from riskcore.hedging._workbench import Workbench
from riskcore.hedging.market import quoted_or_derived, stored_interest
from riskcore.rates.curves import curves_at, quotes_of
from riskcore.risk._reduce.measures import value_at_risk
from riskcore.risk._reduce.sums import steady, total
from riskcore.risk._resolve.centre import no_centre, price_notes
from riskcore.risk._resolve.scenarios import Change, apply
from riskcore.risk._statements.bridge import bridge
from riskcore.risk._statements.methods import simpler_methods
from riskcore.risk._statements.outlook import outlook
from riskcore.risk._statements.reverse_stress import exhausting_moves
from riskcore.risk.inputs import Settings
from tests.riskcore.plans import hedge_gains, month_end_rates, monthly, planned, run, run_split

SETTINGS = Settings(date(2020, 12, 31), paths=4000, settlement="dated", centre="forward")
CARRY = 1.04 / 1.40
PAYMENT = ("2021-03-31", "A", "USD", 1e8, "")


def priced(books, carry=CARRY, day="2020-12-31", volatility=np.nan):
    spot = books.rates["USD"][:day].iloc[-1]
    rows = [(day, "USD", months, spot * carry ** (months / 12), volatility, 4) for months in (3, 12)]
    return replace(books, market=quotes_of(rows))


@pytest.fixture
def spot(books):
    return books.rates["USD"][:"2020-12-31"].iloc[-1]


def var(simulation):
    return value_at_risk(total(simulation), 0.95)


def test_open_hedges_are_marked_against_their_own_forward_and_discounted(books):
    curve = curves_at(priced(books, volatility=20).market, books.rates, SETTINGS.as_of, ["USD"])[0]["USD"]
    rates, left = np.array([[1.3], [1.2], [1.1]]), np.array([11, 10, 9]) / 12
    forwards, discounts, spreads = rates[:, 0] * CARRY**left, 1.04**-left, 0.2 * left**0.5

    def marks(kind, premium):
        contract = Contract(kind, 11, 1e6, 0.95, premium, date(2021, 12, 31))
        return hedge_gains(contract, rates, 0.05, curve).cumsum()

    assert marks("forward", 0) == pytest.approx(1e6 * (forwards - 0.95) * discounts)
    d = np.log(forwards / 0.95) / spreads + spreads / 2
    worth = discounts * (forwards * norm.cdf(d) - 0.95 * norm.cdf(d - spreads))
    assert marks("call", 0.07) == pytest.approx(1e6 * (worth - 0.07))


@pytest.mark.parametrize(("settlement", "hedges"), [("dated", "settlement"), ("dated", "market"), ("end", "market")])
def test_a_fair_forward_has_no_expected_gain_in_any_month(books, spot, settlement, hedges):
    fair = spot * CARRY**0.25
    book = planned(priced(books), hedges=[("2021-03-31", "A", "USD", "forward", 1.0, fair, 0)])
    centred = run(book, replace(SETTINGS, settlement=settlement, hedges=hedges))
    assert monthly(centred).mean(axis=1) == pytest.approx([0, 0, 0], abs=0.002)
    on_spot = run(book, replace(centred.settings, centre="spot"))
    assert total(on_spot).mean() == pytest.approx(spot - fair, abs=0.002)


def test_known_days_keep_their_rates_and_an_average_follows_the_curve(books, spot):
    book = planned(priced(books), PAYMENT)
    later = replace(SETTINGS, rates_to=date(2021, 1, 31))
    ratios = month_end_rates(run(book, later), "USD") / month_end_rates(run(book, replace(later, centre="spot")), "USD")
    assert ratios.mean(axis=1) == pytest.approx(CARRY ** (np.arange(3) / 12), rel=1e-5)
    averages = month_end_rates(run(book, replace(SETTINGS, settlement="average")), "USD").mean(axis=1)
    assert averages == pytest.approx(spot * CARRY ** ((np.arange(3) + 0.5) / 12), rel=0.002)


def test_studies_and_the_adjustment_share_the_centre(books, spot):
    fair, budget = spot * CARRY**0.25, books.budget["USD"]["2021-03"]
    half = planned(priced(books), PAYMENT, hedges=[("2021-03-31", "A", "USD", "forward", 5e7, fair, 0)])
    base, expected = run(half, SETTINGS), 1e8 * (budget - fair)
    whole = outlook(base.models, SETTINGS, 4)["adjustment"]["total"]
    assert (whole["repricing"], whole["hedges"]) == pytest.approx((expected, 0), abs=1)
    methods = simpler_methods(steady(base), base.models.rates)
    assert methods["at_spot"] == pytest.approx(expected)
    assert methods["brownian"] == pytest.approx(methods["normal"], abs=3e5)
    assert run_split(base)["expected"] == pytest.approx(expected, abs=1e5)
    assert total(apply(base, base.models, [Change("volatility", 0)])) == pytest.approx(expected, abs=100)
    assert exhausting_moves(steady(base), 1e7 - expected, ["ALL"])["ALL"] == pytest.approx(1e7 / 5e7 / fair, rel=1e-4)


@pytest.mark.parametrize("rates_to", [None, date(2021, 1, 15)])
def test_the_bridge_lays_a_new_curve_at_its_own_step(books, rates_to):
    settings = replace(SETTINGS, rates_to=rates_to)
    old, new = (run(planned(priced(books, carry), PAYMENT), settings) for carry in (CARRY, 1.1))
    steps = bridge(old.models, settings, var(old), new)
    assert steps.pop("forward") == pytest.approx(var(new) - var(old))
    assert list(steps.values()) == pytest.approx([0] * len(steps), abs=100)


def test_a_fair_option_has_no_expected_gain_once_its_premium_bears_interest(books, spot):
    simulation = run(planned(priced(books, volatility=30), PAYMENT), SETTINGS)
    curve = simulation.curves["USD"]
    market = quoted_or_derived(SETTINGS, spot, np.zeros(3), home_interest=stored_interest(curve, SETTINGS), curve=curve)
    bench = Workbench.of(simulation, {"USD": market})
    assert bench.carry(bench.at_ratio("forward", 1)) == pytest.approx(0, abs=1e-3)
    [(_, call)] = bench.at_ratio("option", 1)
    spread = 0.3 * (90 / 365) ** 0.5
    rates = spot * CARRY**0.25 * np.exp(spread * norm.ppf((np.arange(20_000) + 0.5) / 20_000) - spread**2 / 2)
    assert abs(call.gain(rates).mean()) < 1e-4 * call.amount * call.premium
    assert call.financing == pytest.approx(1.04 ** (90 / 365) - 1)


def test_missing_and_stale_curves_are_named(books):
    book = planned(books, PAYMENT, hedges=[("2021-03-31", "A", "EUR", "forward", 1, 1.5, 0)])
    assert "no EUR forward rates" in str(no_centre(book, SETTINGS)[0])
    stale = priced(book, day="2020-10-30").known_at(SETTINGS)
    assert no_centre(stale, SETTINGS) == price_notes(stale, replace(SETTINGS, centre="spot")) == []
    assert list(map(str, price_notes(stale, replace(SETTINGS, hedges="market")))) == [
        "There are no EUR forward rates on or before 2020-12-31.",
        "So the EUR paths are centred on the spot rate.",
        "So open EUR hedges are marked against the spot rate.",
        "The USD market prices are stale: they date from 2020-10-30, 62 days earlier.",
    ]


def test_a_run_knows_only_the_prices_in_force_on_its_day(books):
    days = ("2020-11-30", "2020-12-30", "2021-01-04")
    market = pd.concat([priced(books, day=day).market for day in days], ignore_index=True)
    assert set(replace(books, market=market).known_at(SETTINGS).market["date"]) == {"2020-12-30"}
