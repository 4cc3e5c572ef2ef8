"""A double click, a reload and a change of language repeat nothing and lose nothing."""

import re

import pytest
from django.test import Client

from forexweb.accounts.models import Receipt, Token, User
from forexweb.books.models import Category, Fund, Hedge, Payment
from forexweb.runs.models import Run
from tests.support import AS_OF, at_once, text_of

PAYMENT = {"step": "add", "date": "2021-08-15", "fund": "L101", "currency": "USD", "amount": "5000"}
RUN = {"as_of": AS_OF, "months": 3, "confidence": 95, "method": "calibrated", "paths": 100, "seed": 1}


def filled(client, address, values):
    """What a browser sends from a page that it has just opened."""
    return values | dict(re.findall(r'name="(once)" value="(.*?)"', client.get(address).content.decode())[-1:])


def double_click(client, address, values):
    values, twin = filled(client, address, values), Client()
    twin.cookies.update(client.cookies)
    return at_once(*(lambda each=each: each.post(address, values, follow=True) for each in (client, twin)))


def secret(page):
    return re.search(r"<code>(.*?)</code>", page.content.decode())[1]


@pytest.mark.parametrize(
    ("role", "address", "model", "values"),
    [
        ("analyst", "/books/payments/", Payment, PAYMENT),
        ("analyst", "/books/hedges/", Hedge, PAYMENT | {"kind": "forward", "rate": "1.25"}),
        ("analyst", "/runs/new/", Run, RUN),
        ("analyst", "/account/", Token, {"name": "Excel"}),
        ("administrator", "/admin/users/", User, {"username": "new", "roles": "manager"}),
        ("administrator", "/books/funds/new/", Fund, {"code": "N100", "name_en": "New", "name_fr": "Nouveau"}),
    ],
)
def test_a_double_click_adds_one(books, sign_in, role, address, model, values):
    client = sign_in(role, role)
    before = model.objects.count()
    pages = double_click(client, address, values | {"category": Category.objects.first().pk})
    assert ([page.status_code for page in pages], model.objects.count()) == ([200, 200], before + 1)
    assert not any("errorlist" in page.content.decode() for page in pages)


def test_a_double_click_on_an_edit_leaves_one_row(books, analyst):
    analyst.post("/books/payments/", PAYMENT)
    double_click(analyst, f"/books/payments/?edit={Payment.objects.get().pk}", PAYMENT | {"amount": "6000"})
    assert [each.amount for each in Payment.objects.current()] == [6000]


def test_the_same_payment_typed_again_on_a_new_page_is_a_second_payment(books, analyst):
    for _ in range(2):
        analyst.post("/books/payments/", filled(analyst, "/books/payments/", PAYMENT))
    assert Payment.objects.current().count() == 2


def test_a_refused_form_may_be_sent_again(books, analyst):
    values = filled(analyst, "/books/payments/", PAYMENT | {"amount": "many"})
    assert all("Enter a number" in text_of(analyst.post("/books/payments/", values)) for _ in range(2))


def test_a_reload_shows_the_same_token(analyst):
    values = filled(analyst, "/account/", {"name": "Excel"})
    first, second = (secret(analyst.post("/account/", values, follow=True)) for _ in range(2))
    assert (second, Token.objects.count()) == (first, 1)


def test_a_new_password_outlasts_a_change_of_language_but_no_one_else_can_read_it(administrator, manager, monkeypatch):
    page = administrator.post(f"/admin/users/{manager.user.pk}/password/")
    address = re.search(r'name="next" value="(.*?)"', page.content.decode())[1]
    french = administrator.post("/language/", {"language": "fr", "next": address}, follow=True)
    assert (secret(french), "Remettez ce mot de passe" in text_of(french)) == (secret(page), True)
    assert secret(page) not in str(list(Receipt.objects.values()))
    elsewhere = Client()
    elsewhere.force_login(administrator.user, "django.contrib.auth.backends.ModelBackend")
    assert "can no longer be shown" in text_of(elsewhere.get(address))
    monkeypatch.setattr("forexweb.accounts._handover.SECONDS", -1)
    assert secret(page) not in administrator.get(address).content.decode()
