from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from arch.data import wti
from scipy import stats

from riskcore import Refusal, fit_rates, fit_spend
from riskcore.backtest._outcomes import score_against
from riskcore.risk._reduce.measures import value_at_risk
from riskcore.risk._reduce.sums import steady, total
from riskcore.risk._reduce.totals import add_up
from riskcore.risk._resolve.models import fit_models
from riskcore.risk._resolve.simulation import simulate
from riskcore.risk._statements.bridge import bridge
from riskcore.risk._statements.cautions import cautions
from riskcore.risk._statements.delta_normal import delta_normal
from riskcore.risk._statements.methods import simpler_methods
from riskcore.risk._statements.outlook import outlook
from riskcore.risk._statements.reverse_stress import exhausting_moves
from riskcore.risk.inputs import Settings
from tests.riskcore.plans import month_end_rates, planned, run_split

SETTINGS = Settings(date(2020, 12, 31), paths=4000)
AIRCRAFT = ("2021-02-15", "A", "USD", 5e7, "Aircraft")


def simulated(books, settings=SETTINGS):
    return simulate(fit_models(books, settings), settings)


def test_planned_payments_come_on_top_of_the_forecast_or_replace_it(books):
    base = simulated(books)
    extra = 5e7 * (1.27 - month_end_rates(base, "USD")[1].astype(float))
    with_plan = planned(books, AIRCRAFT, ("2021-04-01", "A", "USD", 9e9, "Too late"), ledger=True)
    np.testing.assert_allclose(total(simulated(with_plan)), total(base) + extra)
    np.testing.assert_allclose(total(simulated(replace(with_plan, planned_only={"A"})).of_fund("A")), extra)


@pytest.mark.parametrize("settlement", ["dated", "end", "average"])
@pytest.mark.parametrize("counting", ["settlement", "market"])
@pytest.mark.parametrize("amount", [5e7, -5e7])
def test_a_known_payment_or_receipt_fully_hedged_by_a_forward_has_no_spread_left(books, settlement, counting, amount):
    hedged = planned(
        books, ("2021-02-15", "A", "USD", amount, ""), hedges=[("2021-02-15", "A", "USD", "forward", amount, 1.28, 0)]
    )
    whole = total(simulated(hedged, replace(SETTINGS, settlement=settlement, hedges=counting)))
    np.testing.assert_allclose(whole, amount * (1.27 - 1.28), atol=0.005)


def test_without_a_ledger_the_year_so_far_and_the_actuals_come_from_the_plan_and_the_hedges(books):
    june, february = books.rates.loc[["2020-06-30", "2021-02-15"], "USD"]
    books = planned(
        books,
        AIRCRAFT,
        ("2020-06-30", "A", "USD", 1e6, ""),
        hedges=[("2020-06-30", "A", "USD", "call", 1e6, 1.3, 0.01)],
    )
    year = outlook(fit_models(books, SETTINGS), SETTINGS, 4)
    assert year["total"]["realized"] == pytest.approx(1e6 * (1.27 - 1.3 - 0.01))
    assert june > 1.3
    whole = next(each for each in score_against(simulated(books), books) if each["fund"] == each["period"] == "ALL")
    assert whole["actual"] == pytest.approx(5e7 * (1.27 - february))


def test_fuel_works_as_a_currency_and_a_price_below_zero_is_refused_by_name(books):
    oil, settings = wti.load().set_axis(["OIL"], axis=1), Settings(date(2018, 11, 30))
    budget = pd.DataFrame({"OIL": 55.0}, pd.PeriodIndex(["2019-01"], freq="M"))
    fuel = replace(planned(books, ("2019-01-20", "A", "OIL", 1e5, "Fleet")), rates=oil, budget=budget)
    simulation = simulated(fuel, settings)
    assert total(simulation).mean() == pytest.approx(1e5 * (55 - oil.loc["2018-11-30", "OIL"]), rel=0.05)
    assert value_at_risk(total(simulation), 0.95) == pytest.approx(
        1e5 * (55 - np.percentile(month_end_rates(simulation, "OIL")[1], 95)), rel=1e-5
    )
    with pytest.raises(Refusal, match=r"OIL rate of 2018-04-20 is -37\.6"):
        simulated(replace(fuel, rates=oil.assign(OIL=oil["OIL"].mask(oil.index == "2018-04-20", -37.6))), settings)


def test_the_published_delta_normal_example_is_reproduced():
    # Akbar and Chauveau, on Pakistan's public debt in 2001, from rounded inputs.
    positions, covariance = np.array([11.9, 41.3, 17.09]), np.array([[79, 33, 40], [33, 32, 32], [40, 32, 74]]) / 1e6
    found = delta_normal(positions, covariance, 1.65)
    assert (found.var, found.undiversified) == pytest.approx((0.6996, 0.8022), rel=0.01)
    published = [[1.1599, 0.8755, 1.1893], [0.0115, 0.0087, 0.0118], [0.1376, 0.3599, 0.2021]]
    np.testing.assert_allclose([found.beta, found.marginal, found.component], published, rtol=0.01)
    hedged = positions + np.array([found.best_hedge[0], 0, 0])
    assert delta_normal(hedged, covariance, 1.65).marginal[0] == pytest.approx(0, abs=1e-12)


def test_the_simpler_methods_match_direct_calculations_for_one_payment(books):
    models = fit_models(planned(books, AIRCRAFT), SETTINGS)
    found = simpler_methods(steady(simulate(models, SETTINGS)), models.rates)
    usd, days = books.rates.loc[:"2020", "USD"], models.rates.trading_days(3)
    sigma = np.sqrt((np.log(usd).diff().tail(756) ** 2).mean() * days[:2].sum())
    z, spot = stats.norm.ppf(0.95), usd.iloc[-1]
    assert found["normal"] == pytest.approx(5e7 * (1.27 - spot * (1 + z * sigma)))
    assert found["brownian"] == pytest.approx(5e7 * (1.27 - spot * np.exp(z * sigma - sigma**2 / 2)), rel=0.03)
    moves = (usd.shift(-days[:2].sum()) / usd).iloc[: -days.sum()]
    assert found["historical"] == pytest.approx(5e7 * (1.27 - spot * moves.quantile(0.95)))


def test_delta_normal_agrees_with_brownian_paths_over_many_months_and_currencies(books):
    models = fit_models(books, SETTINGS)
    found = simpler_methods(steady(simulate(models, SETTINGS)), models.rates)
    assert found["normal"] - found["at_spot"] == pytest.approx(found["brownian"] - found["at_spot"], rel=0.04)


def test_the_split_matches_the_closed_form_of_a_product_of_two_uncertainties(books):
    """One series, one month: the loss is spend × (rate − budget), and each factor's own quantile is known."""
    alone = replace(books, foreign=books.foreign[[("B", "USD")]], budget=books.budget.assign(USD=1.2))
    settings = replace(SETTINGS, months=1)
    spend = fit_spend(alone.foreign.loc[:"2020-12"]).simulate(1, settings.paths, settings.seed)[0, 0]
    gap = (
        fit_rates(books.rates[["USD"]].loc[:"2020"]).simulate(1, settings.paths, settings.seed)[0, 0].astype(float)
        - 1.2
    )
    neither, both = -spend.mean() * gap.mean(), -np.quantile(spend * gap, 0.95)
    rates_only, spend_only = -spend.mean() * np.quantile(gap, 0.95), -np.quantile(spend, 0.95) * gap.mean()
    assert run_split(simulated(alone, settings)) == pytest.approx(
        {
            "expected": neither,
            "rates": (rates_only - neither + both - spend_only) / 2,
            "spend": (spend_only - neither + both - rates_only) / 2,
            "rates_only": rates_only,
        }
    )


def test_known_amounts_have_no_spend_risk(books):
    assert run_split(simulated(planned(books, AIRCRAFT)))["spend"] == pytest.approx(0, abs=1e-6)


def test_a_past_receipt_counts_with_its_hedge_although_no_ledger_shows_it(books):
    sold = planned(
        books,
        ("2020-06-30", "C", "EUR", -1e7, ""),
        hedges=[("2020-06-30", "C", "EUR", "forward", -1e7, 1.55, 0)],
        ledger=True,
    )
    with_it, without = (outlook(fit_models(each, SETTINGS), SETTINGS, 4)["total"]["realized"] for each in (sold, books))
    assert with_it == pytest.approx(without)


def test_a_hedged_payment_drawing_nearer_moves_nothing_in_the_bridge(books):
    hedged = planned(
        books, ("2021-06-30", "A", "USD", 1e7, ""), hedges=[("2021-06-30", "A", "USD", "forward", 1e7, 1.27, 0)]
    )
    old, new = replace(SETTINGS, months=6), replace(SETTINGS, as_of=date(2021, 3, 31), months=6)
    assert list(bridge(fit_models(hedged, old), old, 0, simulated(hedged, new)).values()) == pytest.approx(
        [0] * 6, abs=0.01
    )


def test_months_that_have_not_happened_are_not_scored(books):
    books = planned(books, AIRCRAFT)
    scores = score_against(simulated(books), books, until=pd.Period("2021-02"))
    assert {each["period"] for each in scores} == {"2021-01", "2021-02"}


def test_a_riskless_total_is_shared_by_the_parts_means(books):
    split = planned(books, AIRCRAFT, hedges=[("2021-02-15", "B", "USD", "forward", 5e7, 1.28, 0)])
    simulation = simulated(split)
    for source in add_up(simulation).contributions["fund"]:
        assert source["contribution"] == pytest.approx(total(simulation.of_fund(source["name"])).mean())


def test_the_exhausting_move_gives_options_no_time_value(books):
    covered = planned(books, AIRCRAFT, hedges=[("2021-02-15", "A", "USD", "call", 5e7, 1.35, 0.01)])
    expected = steady(simulated(covered))
    assert expected.spots["USD"] * (1 + exhausting_moves(expected, 5e7 * 0.05, ["ALL"])["ALL"]) == pytest.approx(
        1.27 + 0.05 - 0.01
    )


def test_a_run_warns_where_hedges_are_not_set_against_their_payments(books):
    hedged = planned(books, hedges=[("2021-12-15", "A", "USD", "forward", 1e6, 1.28, 0)], ledger=True)
    assert not cautions(simulated(hedged))
    assert len(cautions(simulated(hedged, replace(SETTINGS, hedges="market", method="classic")))) == 2
