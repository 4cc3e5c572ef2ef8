"""Nothing small stops a run, and any currency that has a rate of some kind is in it."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from riskcore import Refusal
from riskcore.backtest.origins import score_origin
from riskcore.risk._reduce.measures import value_at_risk
from riskcore.risk._reduce.sums import total
from riskcore.risk._reduce.totals import add_up
from riskcore.risk._resolve.models import fit_models
from riskcore.risk._resolve.scenarios import Change, apply
from riskcore.risk._resolve.simulation import simulate
from riskcore.risk._statements.bridge import bridge
from riskcore.risk._statements.modelling import coverage_notes, modelling_of
from riskcore.risk._statements.outlook import outlook
from riskcore.risk.inputs import Settings
from tests.riskcore.plans import in_currency, monthly, planned, run, with_margin

SETTINGS = Settings(date(2020, 12, 31), paths=2000, settlement="dated")
MONTHS = pd.period_range("2017-01", "2021-06", freq="M")
FALLING = pd.Series(0.05 * np.exp(-0.01 * np.arange(len(MONTHS)) + 0.004 * (np.arange(len(MONTHS)) % 2)), MONTHS)


@pytest.fixture(scope="module")
def books(books):
    return with_margin(books, 0.0)


def paying(books, amounts, rates=0.05, budget=None):
    """Fund C also pays hryvnias, which no market in the books quotes."""
    foreign, home, amounts = books.foreign.copy(), books.home.copy(), pd.Series(amounts, dtype=float)
    foreign["C", "UAH"] = amounts.set_axis(pd.PeriodIndex(amounts.index, freq="M")).reindex(MONTHS, fill_value=0.0)
    home["C", "UAH"] = foreign["C", "UAH"] * rates
    return replace(
        books, foreign=foreign, home=home, budget=books.budget.assign(UAH=budget) if budget else books.budget
    )


def quoted_monthly(books):
    quotes = FALLING.set_axis(MONTHS.to_timestamp()).rename("UAH")
    return replace(
        books, rates=pd.concat([books.rates, quotes], axis=1, sort=True), budget=books.budget.assign(UAH=0.03)
    )


@pytest.mark.parametrize("month", ["2018-05", "2020-08"])
def test_one_small_invoice_stops_neither_the_run_nor_the_outlook_and_is_named_with_its_share(books, month):
    models = fit_models(paying(books, {month: 8e6}), SETTINGS)
    assert np.array_equal(total(simulate(models, SETTINGS)), total(run(books, SETTINGS)))
    share = 4e5 / (4e5 + books.home.loc["2020"].sum(axis=None)) if month > "2020" else 0
    assert modelling_of(models, SETTINGS)[-1] == {
        "currency": "UAH",
        "source": "none",
        "anchor": None,
        "share": pytest.approx(share),
    }
    assert coverage_notes(models, SETTINGS)[0][1].values == {"currencies": "UAH", "share": round(100 * share, 2)}
    year, without = outlook(models, SETTINGS, 4), outlook(fit_models(books, SETTINGS), SETTINGS, 4)
    assert (year["total"], year["left_out"]) == (without["total"], ["UAH"])


def test_its_invoices_count_in_the_year_so_far_if_it_has_a_budget_rate(books):
    with_it, without = (
        outlook(fit_models(each, SETTINGS), SETTINGS, 4)
        for each in (paying(books, {"2020-08": 8e6}, budget=0.04), books)
    )
    assert with_it["total"]["realized"] - without["total"]["realized"] == pytest.approx(8e6 * (0.04 - 0.05))


def test_more_than_one_per_cent_stops_the_run_whether_spent_planned_or_of_unknown_worth(books):
    small, plan = paying(books, {"2020-08": 8e6}), ("2021-02-10", "C", "UAH", 3e7, "")
    for large in (
        paying(books, {"2020-08": 3e7}),
        planned(small, plan, ledger=True),
        planned(books, (*plan[:3], 1, ""), ledger=True),
    ):
        with pytest.raises(Refusal, match="no UAH budget rate"):
            fit_models(large, SETTINGS)


def test_a_backtest_goes_on_through_a_gap_in_a_small_currencys_rates_and_past_its_first_invoice(books):
    gapped = quoted_monthly(paying(books, dict.fromkeys(MONTHS, 1e5), FALLING))
    gapped.rates.loc["2020-06":, "UAH"] = np.nan
    for each in (gapped, paying(books, {"2021-01": 1e5})):
        scores = {(one["what"], one["fund"], one["period"]): one for one in score_origin(each, SETTINGS)}
        assert ("variance", "C", "ALL") in scores


def test_without_market_rates_the_ledgers_own_are_monthly_ones_and_carry_no_margin(books):
    models = fit_models(paying(with_margin(books, 0.02), dict.fromkeys(MONTHS, 1e8), FALLING, budget=0.03), SETTINGS)
    assert [(line["currency"], line["source"]) for line in modelling_of(models, SETTINGS)] == [
        ("EUR", "daily"),
        ("UAH", "ledger"),
        ("USD", "daily"),
    ]
    price = monthly(in_currency(simulate(models, SETTINGS), "UAH"), "price").mean(axis=1)
    assert price == pytest.approx(FALLING["2020-12"] * np.exp(-0.006 * np.arange(1, 4)), rel=0.003)
    assert "no market rates for UAH" in str(coverage_notes(models, SETTINGS)[0][1])


def test_a_ledgers_fixed_rate_is_no_observation_of_the_market(books):
    with pytest.raises(Refusal, match="no UAH rates"):
        fit_models(paying(books, dict.fromkeys(MONTHS, 1e8), budget=0.05), SETTINGS)


@pytest.mark.parametrize("changes", [{}, {"settlement": "end"}, {"rates_to": date(2021, 1, 20)}, {"method": "classic"}])
def test_a_monthly_currency_goes_through_a_run_its_year_a_scenario_and_a_bridge(books, changes):
    settings, earlier = replace(SETTINGS, **changes), replace(SETTINGS, as_of=date(2020, 9, 30))
    plan = planned(quoted_monthly(books), ("2020-12-31", "A", "UAH", 1e9, ""), ("2021-03-31", "A", "UAH", 1e9, ""))
    simulation, before = run(plan, settings), run(plan, earlier)
    mean = 1e9 * (0.03 - FALLING[str(settings.rates_day)[:7]] * np.exp(-0.006 * (3 if settings.rates_to else 4)))
    assert add_up(simulation).rows[-1]["mean"] == pytest.approx(mean, abs=1e5)
    assert outlook(simulation.models, settings, 4)["adjustment"]["total"]["repricing"] == pytest.approx(mean, abs=5e4)
    assert total(apply(simulation, simulation.models, [Change("volatility", 0)])) == pytest.approx(mean, abs=5e4)
    steps = bridge(before.models, earlier, value_at_risk(total(before), 0.95), simulation)
    assert steps["spot"] > 8e5  # it fell by 3% or more
    assert abs(steps["volatility"]) + abs(steps["spend"]) < 1.5e5


def test_spending_before_a_change_of_unit_is_forecast_in_the_new_one(books):
    unit = np.where(MONTHS < "2020-09", 1e-3, 1)
    changed = quoted_monthly(paying(books, dict(zip(MONTHS, 1e8 / unit, strict=True)), FALLING * unit))
    changed.rates.loc[:"2020-08", "UAH"] *= 1e-3
    assert monthly(in_currency(run(changed, SETTINGS), "UAH"), "amounts").mean() == pytest.approx(1e8, rel=0.03)


def test_the_bridge_gives_a_change_of_method_a_step_of_its_own(books):
    calm = {"kind": "normal", "omega": 1e-9, "alpha": 0.01, "beta": 0.5, "degrees_of_freedom": None}
    old, new = fit_models(books, SETTINGS, {"EUR": calm, "USD": calm}), run(books, SETTINGS)
    then, now = (value_at_risk(total(each), 0.95) for each in (simulate(old, SETTINGS), new))
    steps = bridge(old, SETTINGS, then, new)
    assert steps == pytest.approx(dict.fromkeys(steps, 0) | {"method": now - then}, abs=1)
    assert now < then - 2e5
    assert "method" not in bridge(new.models, SETTINGS, now, new)
