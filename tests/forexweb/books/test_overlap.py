import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from forexweb.books import frames
from forexweb.books.imports import importing
from forexweb.books.models import Import
from tests.support import LEDGER_HEAD, at_once, press, preview, text_of, upload


def ledger(amounts, kind="KR"):
    """An invoice for each period."""
    return (
        LEDGER_HEAD
        + "".join(f"2021,{period},{kind},,L101,USD,{size}.00,{size}.00\n" for period, size in amounts.items())
    ).encode()


def spend():
    return {month.month - 3: total for month, total in frames.monthly_spend()[0].sum(axis=1).items()}


def test_the_preview_says_what_is_replaced_and_withdrawing_brings_it_back(administrator):
    upload(administrator, "ledger", ledger({1: 10, 2: 20}))
    page = preview(administrator, "ledger", ledger({2: 5, 3: 7}))
    assert "What it will replace Currency Rows From To Paid USD 1 2020-05 2020-05 $20.00" in text_of(page)
    press(administrator, page, "confirm")
    assert spend() == {1: 10, 2: 5, 3: 7}
    assert "Withdrawn on" in text_of(press(administrator, page, "withdraw"))
    assert spend() == {1: 10, 2: 20}
    upload(administrator, "ledger", ledger({2: 5, 3: 7}))
    assert spend() == {1: 10, 2: 5, 3: 7}


def test_the_administrator_can_add_instead(administrator):
    upload(administrator, "ledger", ledger({1: 10}))
    press(administrator, preview(administrator, "ledger", ledger({1: 5})), "confirm", adds="on")
    assert spend() == {1: 15}


def test_a_slice_that_lost_its_invoices_is_emptied(administrator):
    upload(administrator, "ledger", ledger({1: 10, 2: 20}))
    upload(administrator, "ledger", ledger({1: -10}, "KG"))
    assert spend() == {1: 0, 2: 20}


def test_nothing_is_replaced_that_the_preview_did_not_show(administrator):
    page = preview(administrator, "ledger", ledger({1: 10}))
    upload(administrator, "ledger", ledger({1: 99}))
    assert "The books changed after the preview" in text_of(press(administrator, page, "confirm"))
    assert spend() == {1: 99}


STEPS = st.tuples(st.dictionaries(st.integers(1, 3), st.integers(1, 9), min_size=1), st.booleans(), st.booleans())


@pytest.mark.slow
@settings(max_examples=15, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(STEPS, min_size=2, max_size=5, unique_by=lambda step: ledger(step[0])))
def test_the_books_are_as_if_withdrawn_imports_had_never_been(transactional_db, steps):
    for earlier in Import.objects.in_force():
        importing.withdraw(earlier, None)
    sources = [importing.import_now("ledger", [("a.csv", ledger(amounts))], adds=adds)[0] for amounts, adds, _ in steps]
    expected = {}
    for source, (amounts, adds, withdrawn) in zip(sources, steps, strict=True):
        if withdrawn:
            importing.withdraw(source, None)
        else:
            expected |= {period: size + adds * expected.get(period, 0) for period, size in amounts.items()}
    assert spend() == expected


@pytest.mark.parametrize("second", [{1: 1, 2: 2}, {1: 3, 2: 4}])
def test_imports_at_the_same_time_leave_one_of_them_whole(transactional_db, second):
    files = [[("a.csv", ledger(amounts))] for amounts in ({1: 1, 2: 2}, second)]
    at_once(*(lambda each=each: importing.import_now("ledger", each) for each in files))
    assert spend() in ({1: 1, 2: 2}, second)
    assert Import.objects.in_force().count() == len({each[0] for each in files})


def test_a_typed_budget_rate_counts_at_once_and_keeps_its_history(books, administrator):
    def type_in(rate, **more):
        return administrator.post(
            "/books/budget-rates/", {"currency": "usd", "first": "2021-04", "rate": rate} | more, follow=True
        )

    assert "looks inverted" in text_of(type_in("0.79"))
    type_in("0.79", off_market="accept")
    assert "greater than" in text_of(type_in("0"))
    type_in("1.25")
    assert frames.budget_rates().loc["2021-04", "USD"] == 1.25
    history = administrator.get("/books/budget-rates/", {"month": "2021-04"}).context["history"]
    assert [row.cells[1].value for row in history.rows if row.cells[0].text == "USD"][:2] == [1.25, 0.79]


def test_the_coverage_page_says_what_the_next_run_lacks(books, analyst):
    assert "ready for a run as of June 30, 2021" in text_of(analyst.get("/books/"))
    importing.withdraw(books["rates"], None)
    assert "USD The ledger’s own rates" in text_of(analyst.get("/books/"))
    importing.withdraw(books["budget"], None)
    assert "no USD budget rate for 2021-07 – 2021-09" in text_of(analyst.get("/books/"))
