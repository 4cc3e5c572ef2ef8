"""What is typed into the books is questioned before it is stored, and leaves its values in the audit trail."""

import re
from datetime import date

import pytest

from forexweb.accounts import _changes
from forexweb.accounts.models import Event
from forexweb.books import frames
from forexweb.books.imports.importing import import_now
from forexweb.books.models import Category, Fund, Import, Payment, Project
from riskcore import Refusal
from riskcore.rates.curves import curves_at
from tests.support import LEDGER_HEAD, at_once, text_of

DEAL = {"date": "2021-06-30", "fund": "L101", "amount": 5}
FORMS = {
    "/books/budget-rates/": ("rate", {"first": "2021-04"}),
    "/books/projects/": ("rate", {"name": "Jets"}),
    "/books/market/": ("forward", {"date": "2021-03-31", "months": 3}),
    "/books/hedges/": ("rate", DEAL | {"kind": "forward"}),
}


def store(kind, text):
    return import_now(kind, [(f"{kind}.csv", text.encode())])[0]


@pytest.fixture
def typist(sign_in):
    store("rates", "date,USD\n2021-03-29,1.25\n2021-03-30,1.25\n2021-03-31,1.25\n")
    return sign_in("typist", "analyst", "administrator")


def type_in(client, page, rate, **more):
    field, others = FORMS[page]
    return client.post(page, {"step": "add", "currency": "USD", field: rate} | others | more)


def trail():
    return _changes.shown(Event.objects.latest("pk").changes)


@pytest.mark.parametrize("page", FORMS)
def test_an_inverted_rate_or_an_unknown_code_is_not_stored_until_confirmed(typist, page):
    assert '<select name="off_market"' in type_in(typist, page, "0.8").content.decode()
    assert re.search("UDS is not a currency|no rates for UDS", text_of(type_in(typist, page, "1.25", currency="UDS")))
    assert Import.objects.count() == 1
    assert type_in(typist, page, "0.8", off_market="accept").status_code == 302
    assert Import.objects.in_force().count() == 2


def test_a_confirmed_approved_rate_is_not_asked_about_again(typist):
    page = type_in(typist, "/books/projects/", "0.8", off_market="accept").url
    assert typist.post(page, {"rate_USD": "0.8", "contingency": 7}).status_code == 302
    assert "Contingency: – → 7" in trail()


def test_a_quote_with_the_default_date_is_usable_and_an_unusable_one_hides_no_curve(typist):
    day = typist.get("/books/market/").context["entry"].initial["date"]
    type_in(typist, "/books/market/", "1.26", date=day)
    type_in(typist, "/books/market/", "1.27", date="2021-05-15")
    curves = curves_at(frames.market(), frames.daily_rates(["USD"]), date(2021, 6, 1), ["USD"])[0]
    assert (curves["USD"].quoted, curves["USD"].ratios.tolist()) == (date(2021, 3, 31), [1.26 / 1.25])
    assert "of 2021-05-15 cannot be used" in text_of(typist.get("/books/market/"))
    store("rates", "date,USD\n2021-05-14,1.25\n")
    assert frames.market()["forward"].tolist() == [1.26, 1.27]


def test_the_trail_gives_old_and_new_values(typist):
    for rate in ("1.25", "1.3"):
        type_in(typist, "/books/budget-rates/", rate)
    assert trail() == "USD 2021-04: 1.25 → 1.3"
    typed = DEAL | {"step": "add", "currency": "USD"}
    typist.post("/books/payments/", typed)
    typist.post(f"/books/payments/?edit={Payment.objects.get().pk}", typed | {"amount": "6.5"})
    assert "Foreign amount: 5 → 6.5" in trail()
    typist.post("/books/payments/", {"step": Payment.objects.current().get().pk})
    assert "Foreign amount: 6.5 → –" in trail()
    fund = Fund.objects.get(code="L101")
    named = {"name_en": "Running", "name_fr": fund.name_fr, "category": fund.category_id}
    typist.post(f"/books/funds/{fund.pk}/", named)
    assert trail() == "Name in English: Operating Expenditures → Running"


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("projects", "project,currency,rate\n{},USD,1.3\n"),
        ("payments", "date,fund,currency,amount,project\n2021-06-30,L101,USD,5,{}\n"),
        ("payments", "project,fund,currency,2021-22\n{},L101,USD,5\n"),
        ("hedges", "date,fund,currency,kind,amount,rate,project\n2021-06-30,L101,USD,forward,5,1.25,{}\n"),
    ],
)
def test_a_project_is_not_named_all_or_nearly_like_another(db, kind, text):
    store("projects", "project,currency,rate\nRadar R2,USD,1.25\n")
    for name, reason in (("ALL", "all projects together"), ("radar r2", "already have a project “Radar R2”")):
        with pytest.raises(Refusal, match=reason):
            store(kind, text.format(name))
    assert store(kind, text.format("Radar R2")).stored_at
    assert Project.objects.count() == 1


def test_a_typed_project_name_has_the_same_checks(typist):
    assert "all projects together" in text_of(type_in(typist, "/books/projects/", "1.25", name="ALL"))
    assert not Project.objects.exists()


def test_a_total_past_64_bits_is_refused(db):
    with pytest.raises(Refusal, match="more than the books can hold"):
        store("ledger", LEDGER_HEAD + "2021,1,KR,2020-04-20,L101,USD,9000000000000,9900000000000\n" * 9400)


def test_a_row_number_of_any_length_or_script_is_not_found(analyst):
    for number in ("9" * 5000, "9" * 30, "٣", "²"):
        assert analyst.get("/books/payments/", {"edit": number}).status_code == 404
        assert analyst.post("/books/hedges/", {"step": number}).status_code == 404


def test_one_fund_added_from_two_pages_is_an_error_on_the_second(sign_in):
    typed = {"code": "Z1", "name_en": "New", "name_fr": "Nouveau", "category": Category.objects.first().pk}
    clients = [sign_in(name, "administrator") for name in ("one", "other")]
    replies = at_once(*(lambda each=each: each.post("/books/funds/new/", typed) for each in clients))
    assert sorted(each.status_code for each in replies) == [200, 302]
