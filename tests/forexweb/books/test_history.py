import pytest

from forexweb.books.imports.importing import import_now
from forexweb.books.models import Fund
from tests.support import text_of

LEDGER = b"""BFY,FP,DT,PDATE,FUND,CK,FRNAMT,AMOUNT,FCTR,CCTR
2021,1,KR,2020-04-20,L101,USD,1000.00,1400.00,0021,A1
2021,1,KR,2020-04-21,L101,USD,2000.00,2700.00,0021,
2021,13,KR,2021-04-02,C503,EUR,1000.00,1450.00,0022,A2
2022,1,KR,2021-04-20,C503,USD,1000.00,1250.00,0022,A2
"""


@pytest.fixture
def history(analyst):
    import_now("ledger", [("ledger.csv", LEDGER)])
    import_now("budget", [("budget.csv", b"month,USD,EUR\n2020-04,1.3,1.5\n2021-03,1.3,1.5\n")])
    return lambda query="": analyst.get(f"/books/history/{query}")


def variances(page):
    return {row.cells[0].text: row.cells[3].value for row in page.context["breakdown"].rows}


def test_realized_variance_is_by_fiscal_year_and_unknown_without_a_budget_rate(history):
    assert variances(history()) == {"2021–22": None, "2020–21": pytest.approx(-150), "Total": None}
    assert "no budget rate for 2021-04" in text_of(history())
    assert variances(history("?year=2021&by=month")) == pytest.approx({"Mar 2021": 50, "Apr 2020": -200, "Total": -150})


def test_each_row_leads_down_to_the_invoice(history):
    page = history()
    for name in ("2020–21", "USD", "Operating Budgets", "L101 Operating Expenditures", "0021", "–"):
        page = history(next(row.cells[0].link for row in page.context["breakdown"].rows if row.cells[0].text == name))
    assert list(variances(page).values()) == pytest.approx([-100, -100])
    assert "2020-04-21, L101 USD, row 3" in text_of(page)


def test_a_choice_with_no_spending_says_so(history):
    for by in ("fund", "invoice"):
        assert "No spending" in text_of(history(f"?year=2022&currency=EUR&by={by}"))


def test_an_administrator_adds_renames_and_deletes_funds(history, administrator):
    used = Fund.objects.get(code="L101")
    fields = {"name_en": "Fuel", "name_fr": "Carburant", "category": used.category_id}
    assert "already names" in text_of(administrator.post("/books/funds/new/", fields | {"code": "OTHER"}))
    assert "Fuel F001" in text_of(administrator.post("/books/funds/new/", fields | {"code": "F001"}, follow=True))
    assert "cannot be deleted" in text_of(administrator.post(f"/books/funds/{used.pk}/", fields | {"delete": 1}))
    administrator.post(f"/books/funds/{Fund.objects.get(code='F001').pk}/", fields | {"delete": 1})
    assert Fund.objects.count() == 10
