from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from riskcore import Refusal
from riskcore.fiscal import fiscal_quarter, fiscal_year, months_of
from riskcore.risk._reduce.sums import total
from riskcore.risk._resolve.models import fit_models
from riskcore.risk._resolve.simulation import simulate
from riskcore.risk._statements.bias import budget_record, expected_biases
from riskcore.risk._statements.outlook import outlook
from riskcore.risk.inputs import Settings

SETTINGS = Settings(date(2020, 12, 31), paths=4000)


def simulated(books, settings=SETTINGS):
    return simulate(fit_models(books, settings), settings)


@pytest.mark.parametrize(
    ("month", "first", "year", "quarter"),
    [
        ("2020-04", 4, 2021, 1),
        ("2021-03", 4, 2021, 4),
        ("2021-12", 1, 2021, 4),
        ("2021-01", 1, 2021, 1),
        ("2020-10", 10, 2021, 1),
    ],
)
def test_a_fiscal_year_is_named_for_the_year_it_ends_in(month, first, year, quarter):
    month = pd.Period(month)
    assert (fiscal_year(month, first), fiscal_quarter(month, first)) == (year, quarter)
    assert month in months_of(year, first)


def test_the_reserve_covers_what_was_realized_and_the_rest_of_the_year(books):
    found = outlook(fit_models(books, SETTINGS), replace(SETTINGS, months=1), first_month=4)
    spent = books.foreign.loc["2020-04":"2020-12"].sum().groupby(level=1).sum()
    realized = spent["USD"] * (1.27 - 1.4) + spent["EUR"] * (1.55 - 1.4)
    assert (found["year"], found["months_left"]) == (2021, 3)
    assert found["funds"]["A"]["realized"] == pytest.approx(9e6 * (1.27 - 1.4))
    assert found["total"]["var"] == pytest.approx(realized + np.percentile(total(simulated(books)), 5))
    assert found["total"]["reserve"] == pytest.approx(max(-found["total"]["var"], 0))


def test_the_funds_shares_add_up_to_the_reserve(books):
    found = outlook(fit_models(replace(books, home=books.foreign * 1.6), SETTINGS), SETTINGS, 4)
    assert sum(line["reserve"] for line in found["funds"].values()) == pytest.approx(-found["total"]["var"])
    assert found["total"]["reserve"] > 0


def test_an_outlook_names_the_budget_rate_that_the_past_lacks(books):
    with pytest.raises(Refusal, match="no USD budget rate for 2020-04"):
        outlook(fit_models(replace(books, budget=books.budget.loc["2020-05":]), SETTINGS), SETTINGS, 4)


def test_a_budget_rate_at_the_spot_is_unbiased_and_one_below_it_is_not(books):
    spot = books.rates.loc["2020-12-31", "USD"]
    assert not expected_biases(simulated(replace(books, budget=books.budget.assign(USD=spot))))["USD"]["biased"]
    low = expected_biases(simulated(replace(books, budget=books.budget.assign(USD=spot - 0.05))))["USD"]
    assert low["biased"]
    assert low["off_spot"] == pytest.approx(low["mean"], rel=0.03)


@pytest.mark.parametrize("paths", [200, 200_000])
def test_bias_is_a_matter_of_size_and_not_of_paths(books, paths):
    spot, settings = books.rates.loc["2020-12-31", "USD"], replace(SETTINGS, paths=paths)
    models = fit_models(books, settings)
    base = simulate(models, settings).of_fund("A")
    for gap, biased in ((0.001, False), (0.03, True)):
        simulation = replace(base, budget={"USD": np.full((3, 1), spot - gap)})
        assert expected_biases(simulation)["USD"]["biased"] == biased


def test_the_budget_rates_record_is_against_each_months_average():
    rates = pd.DataFrame({"USD": [1.0, 1.2, 1.5]}, pd.to_datetime(["2020-01-02", "2020-01-31", "2020-02-28"]))
    budget = pd.DataFrame({"USD": 1.2}, pd.period_range("2020-01", "2020-03", freq="M"))
    assert budget_record(budget, rates) == {"USD": pytest.approx({"months": 2, "mean_error": -0.1, "rmse": 0.05**0.5})}
