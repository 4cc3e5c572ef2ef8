"""Generated ledgers with known habits and margins, at real rates."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from benchmarks.booked_coverage import books_of, ledger_books, steady_books, tail_shares
from riskcore.conversion import fit_conversion
from riskcore.risk._statements.cautions import cautions
from riskcore.risk.inputs import Settings
from tests.riskcore.plans import month_end_rates, monthly, run

SETTINGS = Settings(date(2020, 12, 31), months=1, settlement="dated")
WEEKDAYS = pd.bdate_range("2018-01-01", "2020-12-31")


@pytest.fixture(scope="module")
def invoices(books):
    def of(days=WEEKDAYS, margin=0.0, scatter=0.0, lag=0, fund="A", currency="USD"):
        market = books.rates[currency].reindex(days - pd.offsets.BDay(lag) if lag else days, method="ffill").to_numpy()
        gaps = margin + scatter * np.random.default_rng(len(days)).standard_normal(len(days))
        foreign = 1e6 / days.to_period("M").value_counts()[days.to_period("M")].to_numpy()
        home = (foreign * market * (1 + gaps)).round(2)
        return pd.DataFrame({"date": days, "fund": fund, "currency": currency, "foreign": foreign, "home": home})

    return of


def learnt(books, *parts):
    ledger = books_of(pd.concat(parts, ignore_index=True), books.rates, books.budget)
    return fit_conversion(ledger.postings, ledger.rates, ledger.foreign.index)


def test_each_habit_sees_its_share_of_the_months_move(books, invoices):
    month_ends = pd.date_range("2018-01", "2021-01", freq="BME")
    any_day = month_ends - pd.to_timedelta(np.arange(36) * 11 % 28, "D")

    def share(postings):
        simulation = run(books_of(postings, books.rates, books.budget), SETTINGS)
        return monthly(simulation, "price").std() / month_end_rates(simulation, "USD").std()

    assert share(invoices()) == pytest.approx(3**-0.5, abs=0.03)
    assert share(invoices(any_day)) == pytest.approx(2**-0.5, abs=0.05)
    assert share(invoices(month_ends)) == pytest.approx(1, abs=0.03)
    assert share(invoices(month_ends, lag=10)) == pytest.approx(2**-0.5, abs=0.05)


def test_without_posting_dates_payments_are_even_and_the_run_says_so(books, invoices):
    ledger = books_of(invoices(margin=0.02), books.rates, books.budget)
    simulation = run(replace(ledger, postings=ledger.postings.assign(date=pd.NaT)), SETTINGS)
    price = monthly(simulation, "price")
    assert price.std() / month_end_rates(simulation, "USD").std() == pytest.approx(3**-0.5, abs=0.03)
    assert price.mean() / simulation.spots["USD"] == pytest.approx(1.02, abs=0.001)
    assert "even through the month: A USD" in str(*cautions(simulation))


def test_each_series_has_its_own_margin_and_a_new_one_borrows(books, invoices):
    found = learnt(
        books,
        invoices(margin=0.025, scatter=0.003, lag=3),
        invoices(margin=0.002, scatter=0.003, fund="B", currency="EUR"),
        invoices(WEEKDAYS[-40:-39], margin=0.05, fund="C"),
    )
    assert [found.margin("A", "USD").level, found.margin("B", "EUR").level] == pytest.approx([0.025, 0.002], abs=0.001)
    assert (found.timing("A", "USD").lag, found.timing("B", "EUR").lag) == (3, 0)
    assert found.margin("A", "USD").deviations.std() == pytest.approx(0.003 / 21**0.5, rel=0.4)
    assert found.margin("D", "USD").level == pytest.approx(0.025, abs=0.002)
    assert (found.margin("B", "JPY").level, found.margin("A", "OIL").level) == pytest.approx((0.002, 0), abs=0.001)
    assert found.yearly["B", "EUR"] == pytest.approx(12e6 * books.rates.loc["2020", "EUR"].mean(), rel=0.005)


def test_new_terms_are_followed_within_three_months_and_are_not_scatter(books, invoices):
    margin = learnt(books, invoices(margin=np.where(WEEKDAYS < "2020-10", 0.025, 0.005))).margin("A", "USD")
    assert (margin.level, margin.deviations.std()) == pytest.approx((0.005, 0), abs=1e-4)


def test_a_wild_invoice_does_not_set_the_margin(books, invoices):
    wild = invoices(WEEKDAYS[[-70, -50, -30, -10]], margin=9)
    margin = learnt(books, invoices(margin=0.01), wild).margin("A", "USD")
    assert (margin.level, margin.deviations.std()) == pytest.approx((0.01, 0), abs=1e-5)


def test_amounts_derived_from_the_market_rate_have_no_margin_and_lend_none(books, invoices):
    found = learnt(books, invoices(WEEKDAYS[-90::45]), invoices(margin=0.02, fund="B"))
    assert (found.margin("A", "USD").level, found.margin("C", "USD").level) == (0, pytest.approx(0.02))


@pytest.fixture(scope="module")
def noon_rates(reference):
    return pd.read_csv(reference / "rates/fed-noon-1990-2017.csv", index_col="date", parse_dates=True)


@pytest.mark.slow
def test_a_steady_daily_payer_is_breached_once_in_twenty(noon_rates):
    shares = tail_shares(steady_books(noon_rates.dropna()), months=1, paths=2000)
    assert 0.04 <= shares.loc[(1, "funds"), "breached"] <= 0.06


@pytest.mark.slow
def test_a_real_ledger_is_breached_and_beaten_about_once_in_twenty(reference, noon_rates):
    # The City of Toronto's purchase cards, as billed.
    budget = pd.read_csv(reference / "cards/budget-rates.csv", index_col="month")
    shares = tail_shares(ledger_books(pd.read_csv(reference / "cards/ledger.csv"), noon_rates, budget), months=1)
    assert 0.03 <= shares.loc[(1, "funds"), "beaten"] <= 0.07
    # The US dollar rose by a third in these years, and the aim of 7% is just missed: see docs/validation.md.
    assert 0.03 <= shares.loc[(1, "funds"), "breached"] <= 0.075
    assert shares.loc[(1, "total"), "breached"] <= 0.08
