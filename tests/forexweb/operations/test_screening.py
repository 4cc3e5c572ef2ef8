"""No request, and no outage, is answered with a 500."""

import pytest
from django.db import OperationalError, connection

PAYMENT = {"date": "2021-08-15", "fund": "L101", "currency": "USD", "amount": 5000}


@pytest.mark.parametrize("address", ["/reports/%s/", "/api/v1/reports/%s/", "/runs/%s/", "/books/imports/%s/"])
def test_a_number_that_no_row_can_have_is_not_found(analyst, address):
    assert analyst.get(address % ("9" * 30)).status_code == 404


@pytest.mark.parametrize("address", ["/api/v1/payments/", "/api/v1/scenarios/", "/api/v1/runs/"])
def test_half_a_character_in_a_body_is_refused(books, analyst, address):
    reply = analyst.post(address, PAYMENT | {"project": "\ud800", "name_en": "\ud800"}, "application/json")
    assert (reply.status_code, "no text" in reply.json()["detail"]) == (400, True)


def test_half_a_character_in_a_form_is_refused(analyst):
    utf7 = "application/x-www-form-urlencoded; charset=utf-7"
    assert analyst.generic("POST", "/account/", b"name=%2B2AA-", utf7).status_code == 400


def test_a_signed_in_reader_is_told_when_the_database_is_down(manager):
    def down(*query):
        raise OperationalError("connection refused")

    with connection.execute_wrapper(down):
        page, health = manager.get("/reports/"), manager.get("/health/")
    assert (page.status_code, b"Try again later" in page.content) == (503, True)
    assert (health.status_code, health.json()["database"]) == (503, False)
