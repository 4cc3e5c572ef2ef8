"""Pages stay readable when a department pays in more currencies than can be shown at once."""

from datetime import date
from html import unescape
from re import search

import numpy as np
import pandas as pd
import pytest

from forexweb.books.imports.importing import import_now
from forexweb.demo.rates import ecb_rates
from forexweb.runs.starting import run_here
from riskcore.risk.inputs import Settings
from tests.support import text_of

CODES = ["USD", "EUR", "GBP", "JPY", "CHF", "SEK", "NOK", "AUD", "NZD", "PLN", "CZK", "MXN", "ZAR"]


@pytest.fixture
def department(transactional_db):
    """It spends more in each currency than in the one before."""
    rates = ecb_rates(CODES).loc["2019":"2021-03"].round(6)
    paid = rates.loc["2021-02"].iloc[[5]].combine_first(rates.loc["2021-03"].iloc[[-1]])[CODES]
    ledger = paid.rename_axis(index="PDATE", columns="CK").stack().rename("rate").reset_index()
    ledger["AMOUNT"] = np.tile(np.arange(1, len(CODES) + 1) * 1e5, 2)
    ledger = ledger.assign(FUND="L101", FRNAMT=(ledger["AMOUNT"] / ledger.pop("rate") / 1.01).round(2))
    months = pd.period_range("2021-02", "2022-03", freq="M", name="month")
    budget = pd.DataFrame([rates.loc["2021-01"].iloc[-1]] * len(months), months)
    for kind, text in ("rates", rates.to_csv()), ("ledger", ledger.to_csv(index=False)), ("budget", budget.to_csv()):
        import_now(kind, [(f"{kind}.csv", text.encode())])
    return budget


def first_cells(table):
    return [row.cells[0].text for row in table.rows]


def test_the_books_list_the_main_currencies_first_and_lose_none(department, analyst):
    history = analyst.get("/books/history/")
    later = analyst.get("/books/history/" + unescape(search(r'href="(\?currencies=2)#', history.text)[1]))
    assert first_cells(history.context["record"].table) + first_cells(later.context["record"].table) == CODES[::-1]
    assert [chart.title[:3] for chart in history.context["rate_charts"]] == ["ZAR"]
    assert "Budget rates · 13 currencies 2021-02 2022-03 14" in text_of(analyst.get("/books/"))
    rows = analyst.get("/books/budget-rates/").context["rates"].rows[1:]
    assert {row.cells[0].text: row.cells[1].value for row in rows} == department.iloc[-1].to_dict()


def test_a_runs_long_tables_add_up_across_their_pages(department, analyst):
    address = run_here(Settings(date(2021, 3, 31), paths=200, settlement="dated")).get_absolute_url()
    pages = [analyst.get(address, {"currency": number}).context["contributions"][0].table for number in (1, 2)]
    lines = {row.cells[0].text: row.cells[1].value for table in pages for row in table.rows[:-1]}
    assert sorted(lines) == sorted(CODES)
    assert [table.rows[-1].cells[1].value for table in pages] == pytest.approx([sum(lines.values())] * 2)
    assert "These are the currencies most at risk" in text_of(analyst.get(address + "detail/"))
    for code in ("USD", "ZAR"):
        correlations = analyst.get(address + "rate-models/", {"currency": code}).context["tables"][-1]
        assert code in correlations.head
        assert len(correlations.rows) == 8
