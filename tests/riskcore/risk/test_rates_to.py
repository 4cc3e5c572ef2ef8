"""A run between month ends: the ledger to March, and rates to a later day."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from riskcore import Refusal
from riskcore.hedging._workbench import Workbench
from riskcore.hedging.market import quoted_or_derived
from riskcore.risk._reduce.measures import value_at_risk
from riskcore.risk._reduce.sums import steady, total
from riskcore.risk._resolve import scenarios
from riskcore.risk._resolve.scenarios import Change
from riskcore.risk._statements.bridge import bridge
from riskcore.risk._statements.methods import simpler_methods
from riskcore.risk._statements.outlook import outlook
from riskcore.risk._statements.reverse_stress import exhausting_moves
from riskcore.risk.inputs import Settings
from tests.riskcore.plans import planned, run, run_split

MONTH_END = Settings(date(2021, 3, 31), paths=4000, settlement="dated")
TODAY = replace(MONTH_END, rates_to=date(2021, 5, 12))
PAST, LATER = ("2021-04-14", "A", "USD", 1e6, ""), ("2021-06-15", "A", "USD", 1e6, "")


def actual(books, day):
    return books.rates["USD"][day]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"settlement": "end"}, "dated rule"),
        ({"settlement": "average"}, "dated rule"),
        ({"rates_to": date(2021, 3, 30)}, "2021-03-30 is not"),
        ({"rates_to": date(2021, 7, 1)}, "2021-07-01 is not"),
    ],
)
def test_settings_that_cannot_hold_are_refused(changes, cause):
    with pytest.raises(Refusal, match=cause):
        replace(TODAY, **changes)


def test_a_day_long_after_the_last_rate_is_refused(books):
    with pytest.raises(Refusal, match="last USD rate is of 2021-04-30"):
        run(planned(replace(books, rates=books.rates.loc[:"2021-04"]), LATER), TODAY)


def test_payments_and_hedges_in_the_known_days_take_actual_rates(books):
    hedge = ("2021-05-05", "A", "USD", "forward", 4e5, 1.2, 0.0)
    whole = total(run(planned(books, PAST, hedges=[hedge]), TODAY))
    expected = 1e6 * (1.27 - actual(books, "2021-04-14")) + 4e5 * (actual(books, "2021-05-05") - 1.2)
    assert np.ptp(whole) == 0
    assert whole[0] == pytest.approx(expected, abs=0.2)


def test_the_spread_grows_from_the_last_known_day(books):
    simulation = run(planned(books, LATER), replace(TODAY, paths=20_000))
    model, spot = simulation.models.rates, actual(books, "2021-05-12")
    fit, steps = model.fits[0], np.busday_count("2021-05-13", "2021-06-16")
    variances = [fit.variances[-1]]
    for _ in range(34):
        variances.append(fit.omega + (fit.alpha + fit.beta) * variances[-1])
    assert total(simulation).mean() == pytest.approx(1e6 * (1.27 - spot), abs=500)
    assert total(simulation).std() == pytest.approx(1e6 * spot * sum(variances[:steps]) ** 0.5, rel=0.03)
    assert model.trading_days(3).tolist() == [0, 13, 22]
    assert model.volatility(3)[0, -1] ** 2 * 49 / 365 == pytest.approx(sum(variances), rel=0.02)


def test_later_rates_and_spending_change_nothing(books):
    other = replace(books, rates=books.rates.copy(), foreign=books.foreign.copy())
    other.rates.loc["2021-05-13":] *= 2
    other.foreign.loc["2021-04":] *= 2
    assert np.array_equal(total(run(books, TODAY)), total(run(other, TODAY)))


def test_rates_to_the_as_of_date_is_the_month_end_run(books):
    plan = planned(books, PAST, LATER)
    assert np.array_equal(total(run(plan, MONTH_END)), total(run(plan, replace(TODAY, rates_to=TODAY.as_of))))


@pytest.mark.parametrize("day", [date(2021, 5, 12), date(2021, 6, 30)])
def test_no_scenario_or_simpler_method_moves_a_known_day(books, day):
    base = run(planned(books, PAST), replace(TODAY, rates_to=day))
    known = total(base)[0]
    for change in (
        Change("jump", 1.1),
        Change("drift", 1.1, start="2021-04-01"),
        Change("volatility", 2),
        Change("replay", start="2020-03-01"),
    ):
        assert total(scenarios.apply(base, base.models, [change])) == pytest.approx(known, abs=0.2)
    methods = simpler_methods(steady(base), base.models.rates)
    assert [methods[name] for name in ("historical", "brownian", "normal", "at_spot")] == pytest.approx(
        [known] * 4, abs=0.2
    )
    assert run_split(base)["rates"] == pytest.approx(0, abs=0.2)


def test_a_move_reaches_only_what_is_still_to_pay(books):
    base, spot = run(planned(books, PAST, LATER), TODAY), actual(books, "2021-05-12")
    jumped = scenarios.apply(base, base.models, [Change("jump", 1.1)])
    assert (total(jumped) - total(base)).mean() == pytest.approx(-1e5 * spot, rel=0.002)
    at_spot = 1e6 * (2 * 1.27 - spot - actual(books, "2021-04-14"))
    move = exhausting_moves(steady(base), 5e4, ["ALL"])["ALL"]
    assert move == pytest.approx((5e4 + at_spot) / (1e6 * spot), abs=1e-6)


def test_the_workbench_hedges_only_the_days_to_come(books):
    settled = ("2021-05-05", "A", "USD", "forward", 4e5, 1.2, 0.0)
    simulation = run(planned(books, PAST, hedges=[settled], ledger=True), TODAY).of_fund("A")
    assert Workbench.of(simulation, {}).uncovered["USD"] == pytest.approx([0, 1e6 * 13 / 21, 1e6], rel=0.02)
    market = quoted_or_derived(TODAY, 1.2, np.full(3, 0.1), home_interest=0.05)
    desk = Workbench.of(simulation, {"USD": market, "EUR": market})
    contracts = [each for _, each in desk.at_ratio("forward", 1)]
    assert len(contracts) == 2
    assert min(each.day for each in contracts) > TODAY.rates_to
    for each in contracts:
        assert each.rate == pytest.approx(1.2 * 1.05 ** ((each.day - TODAY.rates_to).days / 365))
    assert quoted_or_derived(TODAY, 1.2, np.full(3, 0.1), forwards=[1.3, 1.4]).forwards.tolist() == [1.2, 1.3, 1.4]


@pytest.mark.parametrize("day", [date(2021, 5, 12), date(2021, 6, 29)])
def test_with_the_same_books_the_bridge_blames_rates_alone(books, day):
    plan = planned(books, PAST, LATER)
    runs = [run(plan, MONTH_END), run(plan, replace(TODAY, rates_to=day))]
    for old, new in (runs, runs[::-1]):
        before, after = (value_at_risk(total(each), 0.95) for each in (old, new))
        steps = bridge(old.models, old.settings, before, new)
        assert steps.pop("spot") + steps.pop("volatility") == pytest.approx(after - before)
        assert list(steps.values()) == pytest.approx([0] * 5, abs=0.01)


@pytest.mark.parametrize("settings", [replace(TODAY, months=1, rates_to=date(2021, 4, 20)), Settings(TODAY.as_of)])
def test_the_bridge_adds_up_from_a_run_with_other_settings(books, settings):
    plan = planned(books, ("2021-01-14", "A", "USD", 1e6, ""), PAST)
    old, new = run(plan, replace(TODAY, as_of=date(2020, 12, 31), rates_to=date(2021, 2, 10))), run(plan, settings)
    steps = bridge(old.models, old.settings, total(old)[0], new)
    assert steps["settings"] != -total(old)[0]
    assert sum(steps.values()) == pytest.approx(value_at_risk(total(new), 0.95) - total(old)[0])


def test_the_outlook_of_a_year_that_ends_in_the_known_days(books):
    simulation = run(planned(books, PAST, LATER), TODAY)
    year = outlook(simulation.models, TODAY, first_month=5)
    assert year["months_left"] == 1
    assert year["total"]["var"] == pytest.approx(1e6 * (1.27 - actual(books, "2021-04-14")), abs=0.2)
