from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from riskcore import Refusal
from riskcore.risk._reduce.sums import steady, total
from riskcore.risk._resolve.models import fit_models
from riskcore.risk._resolve.scenarios import Change, apply, idle
from riskcore.risk._resolve.simulation import simulate
from riskcore.risk._statements.reverse_stress import exhausting_moves
from riskcore.risk.inputs import Settings
from tests.riskcore.plans import in_currency, month_end_rates, monthly

SETTINGS = Settings(date(2020, 12, 31), paths=2000)


@pytest.fixture(scope="module")
def models(books):
    return fit_models(books, SETTINGS)


@pytest.fixture(scope="module")
def base(models):
    return simulate(models, SETTINGS)


@pytest.mark.parametrize("changes", [[], [Change("volatility"), Change("jump"), Change("drift"), Change("spend")]])
def test_an_empty_or_neutral_scenario_changes_nothing_at_all(base, models, changes):
    assert np.array_equal(total(apply(base, models, changes)), total(base))


@pytest.mark.parametrize(
    ("changes", "settlement", "factors"),
    [
        ([Change("jump", 1.1, "USD", start="2021-02-15")], "end", [1, 1.1, 1.1]),
        ([Change("jump", 1.1, "USD", start="2021-02-15")], "average", [1, 1.05, 1.1]),
        ([Change("drift", 1.1, "USD", start="2021-01", end="2021-02")], "end", [1.1 ** (31 / 59), 1.1, 1.1]),
        ([Change("jump", 1.1, "USD"), Change("jump", 0.5, "USD", start="2021-03-01")], "end", [1.1, 1.1, 0.55]),
    ],
)
def test_a_move_scales_its_currency_from_its_date(models, changes, settlement, factors):
    base = simulate(models, replace(SETTINGS, settlement=settlement))
    moved = apply(base, models, changes)
    np.testing.assert_allclose(month_end_rates(moved, "USD"), month_end_rates(base, "USD") * np.array(factors)[:, None])
    assert np.array_equal(month_end_rates(moved, "EUR"), month_end_rates(base, "EUR"))


def test_volatility_is_scaled_within_its_period_on_the_same_draws(base, models):
    rough = apply(base, models, [Change("volatility", 2, start="2021-02", end="2021-02")])
    moves, calm = (
        np.diff(np.log(month_end_rates(each, "USD")), axis=0, prepend=np.log(base.spots["USD"]))
        for each in (rough, base)
    )
    np.testing.assert_allclose(moves, calm * [[1], [2], [1]], atol=0.003)


def test_spend_and_budget_rates_change_where_they_are_told_to(base, models):
    changed = apply(base, models, [Change("spend", 2, fund="A"), Change("budget", 1.37, "USD", start="2021-03")])
    np.testing.assert_allclose(total(changed.of_fund("A")), 2 * total(base.of_fund("A")) + 2e6 * 0.1)
    assert np.array_equal(total(changed.of_fund("C")), total(base.of_fund("C")))


def test_a_replay_follows_history_or_names_what_it_lacks(base, models, books):
    usd = books.rates["USD"]
    replayed = apply(base, models, [Change("replay", start="2020-03-01")])
    assert month_end_rates(replayed, "USD")[0] == pytest.approx(
        base.spots["USD"] * usd["2020-03-31"] / usd["2020-02-28"]
    )
    with pytest.raises(Refusal, match="EUR rates from 2008-08-31"):
        apply(base, models, [Change("replay", start="2008-09-01")])


def test_changes_that_miss_the_run_are_counted(base):
    missed = [
        Change("jump", 2, "JPY"),
        Change("jump", 2, start="2022-01-01"),
        Change("spend", 2, end="2020-01"),
        Change("jump", 2),
    ]
    assert idle(base, missed)[0].values == {"count": 3}


def test_the_exhausting_move_uses_up_the_reserve(base):
    expected = steady(base)
    move = exhausting_moves(expected, 2e6, ["USD"])["USD"]
    usd, eur = (monthly(in_currency(base, code), "amounts").mean(axis=1).sum() for code in ("USD", "EUR"))
    assert usd * (1.27 - base.spots["USD"] * (1 + move)) + eur * (1.55 - base.spots["EUR"]) == pytest.approx(
        -2e6, rel=1e-5
    )
    assert exhausting_moves(expected, 2e6, ["ALL"])["ALL"] < move
    assert exhausting_moves(expected, 1e12, ["ALL"])["ALL"] is None
