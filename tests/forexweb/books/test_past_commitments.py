from datetime import date

import pytest

from forexweb.books import frames
from forexweb.books.imports import importing
from forexweb.books.models import Import
from tests.support import LEDGER_HEAD, press, preview, text_of


def store(kind, text):
    return importing.import_now(kind, [(f"{kind}.csv", text.encode())])[0]


def rates_to(day):
    return store("rates", f"date,USD\n{day},1.25\n")


def schedule(*days, amount=1):
    return "date,fund,currency,amount,project\n" + "".join(f"2021-{day},L101,USD,{amount},Ship\n" for day in days)


def held(kind="payments"):
    return [(row.date[5:], row.amount) for row in getattr(frames.read_books(), kind).itertuples()]


@pytest.fixture
def ship(transactional_db):
    rates_to("2021-03-15")
    store("payments", schedule("01-15", "03-15", "03-16", "06-15"))


def test_the_rest_of_a_schedule_leaves_what_was_past(ship, analyst):
    page = preview(analyst, "payments", schedule("07-01", amount=2), page="/books/payments/")
    assert "will replace Currency Rows From To Foreign amount USD 2 2021-03-16 2021-06-15" in text_of(page)
    assert "first date Currency Rows From To Foreign amount USD 2 2021-01-15 2021-03-15" in text_of(page)
    press(analyst, page, "confirm")
    rates_to("2021-12-31")  # brings back nothing that was replaced
    assert held() == [("01-15", 1), ("03-15", 1), ("07-01", 2)]


def test_a_file_that_reaches_into_the_past_corrects_it_until_withdrawn(ship):
    store("payments", schedule("07-01", amount=2))
    correction = store("payments", schedule("03-15", "08-01", amount=3))
    assert held() == [("01-15", 1), ("03-15", 3), ("08-01", 3)]
    importing.withdraw(correction, None)
    assert held() == [("01-15", 1), ("03-15", 1), ("07-01", 2)]


def test_an_import_that_recorded_no_day_replaces_the_whole_schedule(ship):
    source = store("payments", schedule("07-01", amount=2))
    Import.objects.update(past_until=None)
    importing._settle(source)  # as the upgrade does
    assert held() == [("07-01", 2)]


def test_past_hedges_stay_too(ship):
    head, line = "date,fund,currency,kind,amount,rate\n", "2021-{},L101,USD,forward,{},1.25\n"
    store("hedges", head + line.format("03-05", 1) + line.format("03-20", 1))
    store("hedges", head + line.format("03-25", 2))
    assert held("hedges") == [("03-05", 1), ("03-25", 2)]


def test_the_past_ends_with_the_rates_or_the_ledger_and_by_today(transactional_db, monkeypatch):
    assert frames.past_until() is None
    rates_to("2021-03-15")
    store("ledger", LEDGER_HEAD + "2021,12,KR,,L101,USD,1.00,1.25\n")
    assert frames.past_until() == date(2021, 3, 31)
    monkeypatch.setattr("django.utils.timezone.localdate", lambda: date(2021, 3, 20))
    assert frames.past_until() == date(2021, 3, 20)
