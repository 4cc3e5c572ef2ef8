"""Monthly rates in the books, alone and beside daily ones."""

from datetime import date

import pandas as pd
import pytest

from forexweb.books import frames
from forexweb.books.imports.importing import import_now, withdraw
from forexweb.books.imports.reading import read
from forexweb.demo.rates import ecb_rates
from forexweb.studies.projects.running import cost_here, read_portfolio, results_of
from riskcore import Refusal
from riskcore.projects.portfolio import CostSettings
from tests.support import command, press, preview, text_of

FIRSTS = pd.date_range("2017-01", "2021-07", freq="MS", name="date")
MONTHLY = ecb_rates(["USD", "PHP"]).reindex(FIRSTS, method="ffill").round(6)
LEDGER = "PDATE,FUND,CK,AMOUNT,FRNAMT\n"


def bring(kind, content, **choices):
    text = content if isinstance(content, str) else content.to_csv()
    return import_now(kind, [(f"{kind}.csv", text.encode())], **choices)[0]


def said(source):
    return " ".join(str(note) for note in source.notes)


@pytest.mark.parametrize("order", [1, -1])
def test_daily_rates_win_and_monthly_ones_serve_before_after_and_in_long_gaps(transactional_db, order):
    daily = ecb_rates(["USD"]).loc["2018":"2020-06"].round(4)
    daily = daily.drop(daily.loc["2019-03":"2019-06"].index)
    sources = [bring("rates", each) for each in (daily, MONTHLY * 1.01)[::order]][::order]
    held = frames.daily_rates(["USD"])["USD"]
    assert held[daily.index].tolist() == daily["USD"].tolist()
    serving = [*FIRSTS[:12], *pd.date_range("2019-04", "2019-06", freq="MS"), *FIRSTS[FIRSTS >= "2020-08"]]
    assert list(held.index.difference(daily.index)) == serving
    withdraw(sources[0], None)
    assert list(frames.daily_rates(["USD"]).index) == list(FIRSTS)


def test_a_monthly_rate_dated_ahead_moves_neither_the_daily_rates_nor_the_day(books):
    daily = frames.daily_rates(["USD"])
    source = bring("rates", MONTHLY)
    assert "holes" not in said(source)
    assert not source.preview["replaces"]
    next_month = bring("rates", "date,PHP\n2021-08-01,0.025\n")
    assert "Monthly rates" in said(next_month)
    assert frames.daily_rates(["USD"]).equals(daily)
    assert frames.latest_rate_date() == frames.past_until() == date(2021, 6, 30)


@pytest.mark.parametrize(("amount", "day"), [(10**10, date(2021, 8, 15)), (100, date(2021, 9, 30))])
def test_the_day_waits_for_the_monthly_rate_of_a_large_currency_only(books, amount, day):
    bring("rates", MONTHLY)
    bring("rates", ecb_rates(["USD", "EUR"]).loc["2021-07":"2021-09"].round(4))
    bring("ledger", f"{LEDGER}2021-06-15,L101,PHP,{amount * 0.025},{amount}\n")
    assert (frames.latest_rate_date(), frames.past_until()) == (day, date(2021, 9, 30))


def test_a_slip_and_a_change_of_unit_are_named_once_even_against_the_books(transactional_db):
    rates = MONTHLY[["PHP"]].copy()
    rates.loc["2019-04-01"] *= 1.5
    assert "publisher’s slip" in said(bring("rates", rates))
    later = said(bring("rates", "date,PHP\n2021-08-01,25.4\n", options={"priced_in": "CAD"}))
    assert "change of unit" in later
    assert "slip" not in later


def test_a_foreign_amount_is_worked_out_from_the_monthly_rate(transactional_db):
    bring("rates", "date,ALL\n2021-04-01,0.0125\n2021-05-01,0.01\n")
    rows = read("ledger", b"PDATE,FUND,CK,AMOUNT\n2021-04-28,L101,ALL,100\n", {"amounts_in": "home"}).rows
    assert rows[["currency", "foreign_cents"]].to_numpy().tolist() == [["LEK", 800_000]]


def test_a_small_row_with_neither_a_foreign_amount_nor_a_rate_refuses_no_ledger(books):
    ledger = "PDATE,FUND,CK,AMOUNT\n2021-04-28,L101,USD,9900\n2021-04-28,L101,UAH,{}\n"
    extract = read("ledger", ledger.format(100).encode(), {"amounts_in": "home"})
    assert (extract.rows["currency"].tolist(), extract.left_out["reason"].tolist()) == (["USD"], ["no_foreign_amount"])
    assert "UAH" in " ".join(map(str, extract.notes))
    with pytest.raises(Refusal, match="no UAH rate"):
        read("ledger", ledger.format(101).encode(), {"amounts_in": "home"})


def test_monthly_rates_are_crossed_through_the_books_on_a_closed_day(books):
    rows = read("rates", b"date,KES\n2021-05-01,150\n2021-06-01,151\n", {"per": "GBP"}).rows
    assert float(rows["rate"][0]) == pytest.approx(frames.daily_rates(["GBP"])["GBP"]["2021-04-30"] / 150)


def test_monthly_rates_alone_run_and_cost_on_anchors_that_nothing_is_paid_in(administrator):
    bring("rates", MONTHLY)
    bring("payments", "date,fund,currency,amount,project\n2021-09-15,L101,PHP,1000000,Pier\n")
    bring("budget", "month,PHP\n2021-09,0.025\n")
    bring("projects", "project,currency,rate\nPier,PHP,0.025\n")
    assert frames.latest_as_of() == date(2021, 7, 31)
    assert list(frames.read_books().rates) == ["PHP", "USD"]
    assert "ready for a run" in text_of(administrator.get("/books/"))
    assert "holes" not in command("run_var", "--as-of", "2021-07-31", "--paths", 200)
    settings = CostSettings(date(2021, 7, 31), paths=200)
    assert list(read_portfolio().known_at(settings.as_of).anchors) == ["USD"]
    assert results_of(cost_here(settings))["garch"]["PHP"]["anchor"] == "USD"


def test_coverage_says_how_each_currency_is_modelled_and_is_ready_without_a_small_one(books, administrator):
    bring("rates", MONTHLY)
    bring("ledger", f"{LEDGER}2021-06-15,L101,PHP,25,1000\n2021-06-15,L101,ALL,12,1000\n2019-06-14,L101,UAH,5,100\n")
    bring("budget", "year,PHP,ALL\n2022,0.025,0.012\n2023,0.025,0.012\n")
    bring("budget", "year,USD,EUR\n2023,1.25,1.5\n")
    text = text_of(administrator.get("/books/"))
    assert "ready for a run" in text
    assert "It would leave out UAH" in text
    for line in ("USD Daily rates", "PHP Monthly rates", "LEK The ledger’s own rates", "UAH Left out"):
        assert line in text


def test_the_lek_is_typed_by_its_iso_code(books, administrator):
    administrator.post("/books/budget-rates/", {"currency": "all", "first": "2021-07", "rate": "0.012"})
    assert frames.budget_rates()["LEK"].dropna().tolist() == [0.012]


def test_the_monthly_rates_of_hmrc_are_imported_whole_on_the_page(administrator, reference):
    file = reference / "rates/hmrc-monthly-2015-2026.csv"
    page = press(administrator, preview(administrator, "rates", file.read_bytes()), "answer", choice="per:GBP")
    assert "change of unit" in text_of(page)
    assert "BRL rate leaps and comes straight back on 2019-04-01" in text_of(page)
    press(administrator, page, "confirm")
    given, held = pd.read_csv(file, index_col=0), frames.daily_rates(frames.priced_codes())
    assert held.count().sum() == given.count().sum()  # with GBP in the place of CAD
    assert held["LEK"].to_numpy() == pytest.approx((given["CAD"] / given["ALL"]).to_numpy())
