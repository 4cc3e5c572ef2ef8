"""Generated ledgers that are booked at accounting rates, on real market rates."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from benchmarks.booked_coverage import books_of
from riskcore.hedging._workbench import Workbench
from riskcore.risk._statements.cautions import cautions
from riskcore.risk.inputs import Settings
from tests.riskcore.plans import month_end_rates, monthly, run

SETTINGS = Settings(date(2020, 12, 31), paths=2000, settlement="dated")
DAYS = pd.bdate_range("2018-01-01", "2020-12-31")
FIRSTS = DAYS.to_period("M").to_timestamp()


def simulated(books, rates, days=DAYS, dated=True):
    rates = pd.Series(np.asarray(rates), DAYS)[days].to_numpy()
    invoices = pd.DataFrame(
        {"date": days, "fund": "A", "currency": "USD", "foreign": 5e4, "home": (5e4 * rates).round(2)}
    )
    ledger = books_of(invoices, books.rates, books.budget)
    if not dated:
        ledger.postings["date"] = pd.NaT
    return run(ledger, SETTINGS)


def market(books, days):
    return books.rates["USD"].asof(days).to_numpy()


@pytest.mark.parametrize(
    ("days", "dated"), [(DAYS, True), (DAYS[::19], True), (DAYS, False)], ids=["daily", "rare", "undated"]
)
def test_the_first_months_rate_is_known_and_each_later_one_takes_the_end_of_the_month_before(books, days, dated):
    simulation = simulated(books, 1.004 * market(books, FIRSTS - pd.Timedelta(days=1)), days, dated)
    price, ends = monthly(simulation, "price"), month_end_rates(simulation, "USD")
    np.testing.assert_allclose(price[0], 1.004 * books.rates["USD"]["2020-12-31"], rtol=1e-5)
    np.testing.assert_allclose(price[1:], 1.004 * ends[:2], rtol=1e-5)
    assert cautions(simulation) == []


def test_a_rate_that_is_fixed_some_days_earlier_is_found_and_only_what_is_not_fixed_can_be_hedged(books):
    simulation = simulated(
        books, market(books, pd.DatetimeIndex(np.busday_offset(FIRSTS.to_numpy("datetime64[D]"), -3, "forward")))
    )
    np.testing.assert_allclose(monthly(simulation, "price")[0], books.rates["USD"]["2020-12-29"], rtol=1e-5)
    assert list(Workbench.of(simulation, {}).stakes["USD"]["day"].astype(str)) == ["2021-01-27", "2021-02-24"]


def test_a_months_own_average_is_not_known_beforehand(books):
    simulation = simulated(books, pd.Series(market(books, DAYS)).groupby(FIRSTS).transform("mean"))
    spread = monthly(simulation, "price")[0].std() / month_end_rates(simulation, "USD")[0].std()
    assert spread == pytest.approx(3**-0.5, abs=0.04)


@pytest.mark.parametrize("period", ["Y", "Q"])
def test_a_yearly_or_quarterly_rate_gives_no_margin_and_is_named(books, period):
    simulation = simulated(books, market(books, DAYS.to_period(period).to_timestamp()) + 0.05)
    assert monthly(simulation, "price").mean() == pytest.approx(simulation.spots["USD"], rel=0.001)
    assert "does not follow the market, such as a yearly rate or the budget rate: A USD" in str(*cautions(simulation))


def test_rounding_is_no_margin_but_a_small_steady_one_is(books):
    def margin(rates):
        return simulated(books, rates, DAYS[::9]).models.conversion.margin("A", "USD").level

    assert margin(market(books, DAYS).round(2)) == 0
    assert margin(market(books, DAYS) * 1.0003) == pytest.approx(0.0003, rel=0.01)
    assert margin((market(books, DAYS) * 1.004).round(2)) == pytest.approx(0.004, abs=0.0015)
