"""A typed number is the number meant."""

import re
from decimal import Decimal
from pathlib import Path

import pytest
from django import forms
from django.http import QueryDict
from django.utils import translation
from hypothesis import given
from hypothesis import strategies as st

import forexweb
from forexweb.books.models import Payment
from forexweb.display import _numbers
from forexweb.reports.models import Policy
from tests.support import text_of

SETTINGS = {"retention_months": "24", "run_days": "120"}
FRENCH = {"accept-language": "fr"}


class Amount(forms.Form):
    amount = _numbers.DecimalField()


def typed(text, language, **more):
    sent = QueryDict(mutable=True)
    sent.update({"amount": text} | more)
    with translation.override(language):
        form = Amount(sent)
        return form.cleaned_data["amount"] if form.is_valid() else form.errors["amount"][0]


@pytest.mark.parametrize(
    ("text", "english", "french"),
    [
        ("1234,50", "1234.5", "1234.5"),
        ("1,55", "1.55", "1.55"),
        ("1.55", "1.55", "1.55"),
        ("0,750", "0.75", "0.75"),
        ("1,234", "1234", "1.234"),
        ("1,234,567.8", "1234567.8", "1234567.8"),
        ("−1\u202f234\u00a0567,8", "-1234567.8", "-1234567.8"),
        ("1.234.567,8", "1234567.8", "1234567.8"),
    ],
)
def test_a_number_is_read_as_the_pages_language_writes_it(text, english, french):
    assert (typed(text, "en"), typed(text, "fr")) == (Decimal(english), Decimal(french))


def test_what_could_be_two_numbers_is_asked_about_and_what_is_none_is_refused():
    assert "1,234 ou 1234" in typed("1.234", "fr")
    assert {typed(text, "en") for text in ("1,23,4", "12 34", "1.2.3", ",", "NaN")} == {"Enter a number."}


def test_a_page_left_open_keeps_its_language_when_another_tab_switches():
    assert typed("1,234", "en", numbers_in="fr") == Decimal("1.234")


@given(st.decimals(-(10**9), 10**9, places=3), st.sampled_from(["en", "fr"]))
def test_a_number_that_a_form_shows_comes_back_unchanged(number, language):
    with translation.override(language):
        shown = re.search(r'name="amount" value="(.*?)"', str(Amount(initial={"amount": number})))[1]
    assert typed(shown, language) == number


def test_french_pages_store_an_amount_and_a_tolerance_with_their_commas(books, analyst, administrator):
    payment = {"step": "add", "date": "2021-08-15", "fund": "L101", "currency": "USD", "amount": "1234,50"}
    analyst.post("/books/payments/", payment, headers=FRENCH)
    assert Payment.objects.get().amount == Decimal("1234.50")
    administrator.post("/admin/settings/", SETTINGS | {"tolerance": "2,5"}, headers=FRENCH)
    assert Policy.objects.get().tolerance == 2.5
    assert 'value="2,5"' in administrator.get("/admin/settings/", headers=FRENCH).content.decode()
    assert "7,5 → 2,5" in text_of(administrator.get("/admin/audit/", headers=FRENCH))


def test_no_form_leaves_a_number_to_the_browser():
    root = Path(forexweb.__file__).parent
    sources = {path: path.read_text() for path in [*root.rglob("*.py"), *root.with_name("templates").rglob("*.html")]}
    del sources[Path(_numbers.__file__)]
    browsers = re.compile(r"""\bforms\.((Float|Decimal|Integer)Field|NumberInput)\(|type=["']number""")
    assert [path.name for path, text in sources.items() if browsers.search(text)] == []
