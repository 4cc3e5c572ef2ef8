from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, sparse, stats

from riskcore import Refusal
from riskcore.contracts import Contract, forward_rate, garman_kohlhagen
from riskcore.hedging._dealer import dealer_for
from riskcore.hedging._workbench import Workbench
from riskcore.hedging.market import Market
from riskcore.hedging.objectives import Objective
from riskcore.hedging.optimiser import optimise
from riskcore.rates._paths import monthly_paths
from riskcore.rates.simple import brownian
from riskcore.risk._resolve.models import fit_models
from riskcore.risk._resolve.simulation import simulate
from riskcore.risk.inputs import Settings
from tests.riskcore.plans import hedge_gains, month_end_rates

SETTINGS = Settings(date(2020, 12, 31), paths=2000)
MEASURES = ["mean", "variance", "chance", "var", "excess", "cvar"]


@pytest.fixture(scope="module")
def desk(books):
    models = fit_models(books, SETTINGS)
    markets = {
        currency: dealer_for(SETTINGS, spot, volatilities, home_interest=0.03, fee=0.001)
        for currency, spot, volatilities in zip(
            models.rates.currencies, models.rates.spots, models.rates.volatility(3), strict=True
        )
    }
    return Workbench.of(simulate(models, SETTINGS), markets)


def known_amounts(amounts, rates, market, budget):
    cost = amounts @ rates
    return Workbench(
        budget * amounts.sum() - cost, cost, {"USD": monthly_paths(rates, "2021-01")}, {"USD": amounts}, {"USD": market}
    )


def test_an_option_is_worth_its_discounted_mean_payoff():
    forward = forward_rate(1.6, 0.08, 0.11, 1 / 3)
    rate = stats.lognorm(0.2 / 3**0.5, scale=forward * np.exp(-(0.2**2) / 6))
    call, put = (garman_kohlhagen(kind, forward, 1.6, 0.2, 1 / 3, 0.08) for kind in ("call", "put"))
    assert call == pytest.approx(np.exp(-0.08 / 3) * rate.expect(lambda p: p - 1.6, lb=1.6))
    assert call - put == pytest.approx(1.6 * np.exp(-0.11 / 3) - 1.6 * np.exp(-0.08 / 3))


def test_the_published_study_of_calls_is_reproduced():
    # Desmier and Maybury (2011): premiums of about 40, cost capped at 955, and 30% to exceed it unhedged.
    amounts = np.array([110.754, 146.385, 58.170, 45.982, 134.655, 84.127, 122.592, 146.163])
    paid = pd.date_range("2009-11-30", periods=8, freq="ME") + pd.Timedelta(days=30)
    years = (paid - pd.Timestamp("2009-10-30")).days.to_numpy() / 365
    rates = 1.0774 * brownian(np.array([[0.166**2]]), np.diff(years, prepend=0), 200_000, seed=1)[0]
    desk = known_amounts(amounts, rates, Market(1.0774, years, np.full(8, 1.0774), np.full(8, 0.166)), 1.0774)
    calls = desk.appraise(desk.at_ratio("option", 1))
    assert (calls["premiums"], calls["worst_cost"]) == pytest.approx((40.48, 955.0), abs=0.05)
    assert (desk.cost > calls["worst_cost"]).mean() == pytest.approx(0.312, abs=0.005)


@pytest.mark.parametrize("ratio", [0, 0.6, 1.4])
def test_all_six_measures_match_their_closed_forms_under_and_over_hedged(ratio):
    amount, spot, forward, budget, sigma, threshold = 1000.0, 1.25, 1.26, 1.24, 0.1, 40
    rates = spot * brownian(np.array([[sigma**2]]), np.ones(1), 400_000, seed=1)[0]
    desk = known_amounts(
        np.array([amount]), rates, Market(spot, np.ones(1), np.array([forward]), np.array([sigma])), budget
    )
    losses = -desk.variance - desk.gain(desk.at_ratio("forward", ratio))

    slope, fixed = amount * (1 - ratio), amount * (ratio * forward - budget)  # the loss is slope × rate + fixed
    side, z, normal = np.sign(slope), stats.norm.ppf(0.95), stats.norm.cdf
    strike = (threshold - fixed) / slope
    d = np.log(spot / strike) / sigma - sigma / 2
    expected = {
        "mean": slope * spot + fixed,
        "variance": (slope * spot) ** 2 * np.expm1(sigma**2),
        "chance": normal(side * d),
        "var": slope * spot * np.exp(side * z * sigma - sigma**2 / 2) + fixed,
        "excess": slope * (spot * normal(side * (d + sigma)) - strike * normal(side * d)),
        "cvar": slope * spot * normal(side * sigma - z) / 0.05 + fixed,
    }
    assert {name: Objective(name, threshold=threshold)(losses) for name in MEASURES} == pytest.approx(
        expected, rel=0.02
    )


def test_a_collar_costs_nothing_but_the_fee_and_bounds_the_cost_both_ways():
    rates = 1.25 * brownian(np.array([[0.01]]), np.ones(1), 5000, seed=1)[0]
    for amount in (1000.0, -1000.0):
        desk = known_amounts(
            np.array([amount]), rates, Market(1.25, np.ones(1), np.array([1.25]), np.array([0.1])), 1.25
        )
        (_, bought), (_, sold) = collar = desk.at_ratio("collar", 1, 0.03)
        cost = desk.cost - desk.gain(collar)
        assert desk.premiums(collar) == pytest.approx(0, abs=1e-6)
        assert (cost.min(), cost.max()) == pytest.approx((amount * sold.rate, amount * bought.rate))


def test_marking_to_market_spreads_the_same_gain_over_the_months():
    rates = 1.25 * brownian(np.array([[0.01]]), np.full(3, 1 / 12), 50_000, seed=1)[0]
    call = Contract("call", 2, 1000, 1.25, garman_kohlhagen("call", 1.25, 1.25, 0.1, 0.25), date(2021, 3, 31))
    settled, marked = hedge_gains(call, rates), hedge_gains(call, rates, volatility=0.1)
    np.testing.assert_allclose(marked.sum(axis=0), settled[2], atol=1e-9)
    assert not settled[:2].any()
    np.testing.assert_allclose(marked.mean(axis=1), 0, atol=0.3)  # a fair price gains nothing on average


def test_the_least_variance_is_the_least_squares_hedge(desk):
    units = desk.at_ratio("forward", 1)
    gains = np.array([desk.gain([unit]) for unit in units]).T
    fit = optimize.lsq_linear(gains - gains.mean(axis=0), desk.variance.mean() - desk.variance, (0, 2))
    assert optimise(desk, Objective("variance"), bounds=(0, 2))[-1].risk == pytest.approx(fit.fun.var(), rel=1e-4)


@pytest.mark.parametrize("name", ["cvar", "excess"])
def test_the_tail_measures_match_the_full_primal_programme(desk, name):
    gains, count = np.array([desk.gain([unit]) for unit in desk.at_ratio("forward", 1)]).T / 1e5, len(desk.variance)
    level, weight = ((None, None), 1 / 0.05) if name == "cvar" else ((0.5, 0.5), 1)
    primal = optimize.linprog(
        [*[0] * 6, name == "cvar", *[weight / count] * count],
        A_ub=sparse.hstack([-gains, -np.ones((count, 1)), -sparse.eye(count)]),
        b_ub=desk.variance / 1e5,
        bounds=[(0.2, 0.9)] * 6 + [level] + [(0, None)] * count,
    )
    assert optimise(desk, Objective(name, threshold=5e4), bounds=(0.2, 0.9))[-1].risk == pytest.approx(
        1e5 * primal.fun, rel=1e-3
    )


@pytest.mark.parametrize("name", MEASURES)
def test_the_optimum_keeps_its_bounds_beats_every_even_ratio_and_ends_a_falling_frontier(desk, name):
    objective = Objective(name, threshold=2e5)
    frontier = optimise(desk, objective, ["forward", "option"], (0.1, 0.8))
    for instrument in ("forward", "option"):
        for ratio in (0.1, 0.4, 0.8):
            assert (
                frontier[-1].risk
                <= objective(-desk.variance - desk.gain(desk.at_ratio(instrument, ratio))) * (1 + 1e-6) + 1e-6
            )
    assert (np.diff([each.cost for each in frontier]) >= 0).all()
    assert (np.diff([each.risk for each in frontier]) < 0).all()
    shares = (
        sum(each.amount for currency, each in frontier[-1].hedge if (currency, each.month) == ("USD", 1))
        / desk.uncovered["USD"][1]
    )
    assert 0.1 - 1e-5 <= shares <= 0.8 + 1e-5


def test_carry_is_what_a_forward_loses_on_average(desk):
    hedge = desk.at_ratio("forward", 1)
    assert desk.carry(hedge) == pytest.approx(-desk.gain(hedge).mean(), rel=0.1)


def test_a_collar_with_no_width_has_the_carry_of_a_forward(desk):
    free = replace(desk, markets={code: replace(market, fee=0) for code, market in desk.markets.items()})
    assert free.carry(free.at_ratio("collar", 1)) == pytest.approx(free.carry(free.at_ratio("forward", 1)))


@pytest.mark.parametrize("settlement", ["end", "average"])
def test_an_option_at_the_models_volatility_costs_about_what_it_pays(books, settlement):
    settings = replace(SETTINGS, settlement=settlement, paths=20_000)
    models = fit_models(books, settings)
    call = dealer_for(settings, models.rates.spots[1], models.rates.volatility(3)[1]).option(0, 1)
    assert call.gain(month_end_rates(simulate(models, settings), "USD")[0]).mean() == pytest.approx(
        0, abs=0.06 * call.premium
    )


def test_impossible_terms_are_refused(desk):
    with pytest.raises(Refusal, match="above the highest"):
        optimise(desk, Objective("cvar"), bounds=(0.9, 0.1))
    with pytest.raises(Refusal, match="Nothing is left"):
        optimise(replace(desk, uncovered={}), Objective("cvar"))
    with pytest.raises(Refusal, match="negative"):
        dealer_for(SETTINGS, 1, np.ones(3), volatility=-0.1)
