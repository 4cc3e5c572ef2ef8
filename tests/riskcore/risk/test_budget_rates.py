from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from riskcore import Refusal
from riskcore.risk._resolve.models import fit_models
from riskcore.risk._resolve.simulation import simulate
from riskcore.risk._statements.budget_rates import Stake, choose, simulate_unbudgeted, stakes_of, unrated
from riskcore.risk._statements.budget_rules import records, replay
from riskcore.risk.inputs import HEDGE_COLUMNS, PAYMENT_COLUMNS, Books, Settings
from tests.riskcore.plans import in_currency, monthly

SETTINGS = Settings(date(2020, 12, 31), months=6, paths=2000, settlement="dated")


def test_normal_rates_match_the_closed_form():
    rates = np.random.default_rng(1).normal(1.3, 0.1, (2, 200_000))
    amount = np.full(200_000, 1e6)
    stakes = {"USD": Stake(1.3, amount, amount * rates[0]), "EUR": Stake(1.3, -amount, -amount * rates[1])}
    choice, z = choose(stakes, 0.8), norm.ppf(0.8)
    assert choice.rates == pytest.approx({"USD": 1.3 + 0.1 * z, "EUR": 1.3 - 0.1 * z}, abs=1e-3)
    assert choice.total_chance == pytest.approx(norm.cdf(z * 2**0.5), abs=0.003)
    assert choice.reserve == pytest.approx(1e5 * (norm.ppf(0.95) * 2**0.5 - 2 * z), rel=0.03)


def test_paths_without_spending_and_amounts_that_cancel():
    amount, mixed = np.array([0, 0, 10, 10, 10.0]), np.array([1, -1, 1, -1, 1.0])
    stakes = {"USD": Stake(1, amount, np.array([0, 0, 11, 12, 13.0])), "EUR": Stake(2, mixed, 2 * mixed)}
    choice = choose(stakes, 0.5)
    assert (choice.rates, choice.holds, choice.total_chance) == ({"USD": 1.2}, {"USD": 0.8}, 0.8)
    assert [note.values["currency"] for note in unrated(stakes, choice)] == ["EUR"]
    with pytest.raises(Refusal, match="No currency"):
        choose({"EUR": stakes["EUR"]}, 0.5)


def test_an_ordinary_run_at_the_proposed_rates_holds_as_promised(books):
    hedges = pd.DataFrame([("2021-05-14", "A", "USD", "forward", 2e6, 1.2, 0.0)], columns=HEDGE_COLUMNS)
    books = replace(books, hedges=hedges, budget=books.budget.iloc[:0])
    choice = choose(stakes_of(simulate_unbudgeted(books, SETTINGS), lead=2), 0.8)
    budgeted = replace(books, budget=pd.DataFrame(dict(choice.rates), SETTINGS.horizon))
    run = simulate(fit_models(budgeted, SETTINGS), SETTINGS)
    own = [monthly(in_currency(run, code))[2:].sum(axis=0) for code in ("EUR", "USD")]
    assert [(each >= 0).mean() for each in own] == [0.8, 0.8]
    assert choice.total_chance == (sum(own) >= 0).mean()
    assert choice.reserve == pytest.approx(-np.quantile(sum(own), 0.05), abs=0.01)


def test_a_covered_payment_gets_its_forward_rate_and_a_lone_hedge_none(books):
    payments = pd.DataFrame([("2021-03-15", "A", "USD", 1e6, "Ship")], columns=PAYMENT_COLUMNS)
    rows = [("2021-03-15", "A", currency, "forward", 1e6, 1.31, 0.0) for currency in ("USD", "EUR")]
    nothing, hedges = books.foreign.iloc[:0, :0], pd.DataFrame(rows, columns=HEDGE_COLUMNS)
    books = replace(books, foreign=nothing, home=nothing, payments=payments, hedges=hedges)
    stakes = stakes_of(simulate_unbudgeted(books, SETTINGS))
    choice = choose(stakes, 0.8)
    assert (choice.rates, choice.holds) == (pytest.approx({"USD": 1.31}), {"USD": 1})
    assert choice.total_chance == (stakes["EUR"].cost <= 0).mean()


@pytest.mark.parametrize(("lead", "spot"), [(0, 1.5), (3, 1.0)])
def test_rules_are_replayed_with_what_was_known(lead, spot):
    days, months = pd.date_range("2018-01-01", "2021-06-30"), pd.period_range("2020-02", "2021-06", freq="M")
    rates = pd.DataFrame({"USD": np.select([days < "2020-01-01", days < "2020-04-01"], [1.0, 1.5], 9.0)}, days)
    foreign = pd.DataFrame({("A", "USD"): 60.0, ("B", "USD"): 40.0, ("B", "EUR"): 0.0}, months)
    books = Books(rates, foreign, foreign * 1.25, pd.DataFrame({"USD": 1.2}, months), {})
    (year,) = replay(books, 4, lead)
    average = 1.0 if lead else (275 + 91 * 1.5) / 366
    expected = {"spot": 1200 * spot - 1500, "average_12_months": 1200 * average - 1500, "used": -60}
    assert (year.year, year.cost) == (2021, 1500)
    assert year.variances == pytest.approx(expected | {"average_5_years": None})
    assert {rule: each.held for rule, each in records([year]).items()} == {k: v > 0 for k, v in expected.items()}
    assert records([year])["used"].worst == pytest.approx(-0.04)
