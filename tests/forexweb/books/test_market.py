"""Market prices from the page and the API to a published report."""

import json
from datetime import date

import pytest
from django.core.management import CommandError

from forexweb.accounts import tokens
from forexweb.books import frames
from forexweb.books.imports.importing import import_now, withdraw
from forexweb.reports.publishing import publish_run
from forexweb.reports.verifying import faults
from forexweb.runs.models import Run
from forexweb.runs.outcome import outcome_of
from forexweb.runs.starting import run_here
from riskcore.risk.inputs import Settings
from tests.support import AS_OF, command, press, preview, text_of, worked_out

PAGE = "/books/market/"
PRICES = "date,currency,months,forward,volatility,interest\n2020-12-31,USD,3,1.30,12,4\n2020-12-31,USD,12,1.35,,\n"


def test_quotes_are_uploaded_typed_replaced_and_withdrawn(books, analyst, client):
    assert "no market prices yet" in text_of(analyst.get(PAGE))
    press(analyst, preview(analyst, "market", PRICES, page=PAGE), "confirm")
    typed = {"step": "add", "date": "2020-12-31", "currency": "usd", "months": 12}
    assert "looks inverted" in text_of(analyst.post(PAGE, typed | {"forward": "0.785"}))
    analyst.post(PAGE, typed | {"forward": "1.33", "interest": "0"})
    assert frames.market().fillna(-1).to_numpy().tolist() == [
        ["2020-12-31", "USD", 3, 1.30, 12, 4],
        ["2020-12-31", "USD", 12, 1.33, -1, 0],
    ]
    page = text_of(analyst.get(PAGE))
    assert "The USD market prices are stale: they date from 2020-12-31" in page
    assert "There are no EUR forward rates" in page

    api = {"content_type": "application/json", "HTTP_AUTHORIZATION": f"Bearer {tokens.issue(analyst.user, 'test')}"}
    assert "off_market" in client.post("/api/v1/market/", typed | {"forward": 45}, **api).json()
    source = client.post("/api/v1/market/", typed | {"forward": 45, "off_market": "accept"}, **api).json()["source"]
    assert [each["forward"] for each in client.get("/api/v1/market/", **api).json()["results"]] == [1.3, 45]
    press(analyst, analyst.get(f"/books/imports/{source}/"), "withdraw")
    assert frames.market()["forward"].tolist() == [1.30, 1.33]


def test_the_page_marks_open_hedges(books, analyst):
    quotes = b"date,currency,months,forward,interest\n2021-06-30,USD,12,1.1,25\n"
    import_now("market", [("prices.csv", quotes)])
    import_now(
        "hedges", [("hedges.csv", b"date,fund,currency,kind,amount,rate\n2022-06-30,C503,USD,forward,1e6,1.2\n")]
    )
    assert "USD 1 −$80,000" in text_of(analyst.get(PAGE))


def test_a_run_keeps_its_prices_for_its_workbench_and_report(run, analyst):
    asked = ["run_var", "--as-of", AS_OF, "--paths", 1000, "--centre", "forward", "--json"]
    with pytest.raises(CommandError, match="no USD forward rates on or before 2020-12-31"):
        command(*asked)
    [source] = import_now("market", [("prices.csv", PRICES.encode())])
    found = json.loads(command(*asked))
    assert "So the EUR paths are centred on the spot rate." in found["warnings"]
    centred = Run.objects.get(pk=found["run"])
    assert outcome_of(centred).results["rates"]["USD"]["fan"][2]["p50"] == pytest.approx(1.30, abs=0.005)
    later = run_here(Settings(date(2021, 1, 31), 2, 1000, settlement="dated", centre="forward", hedges="market"))
    withdraw(source, None)

    page = text_of(worked_out(analyst, f"{centred.get_absolute_url()}hedging/"))
    assert "USD Stored, of December 31, 2020 Stored, of December 31, 2020 Stored" in page
    assert "EUR Placeholder: the spot rate Fitted model Stored" in page
    assert "1.3000 12.0%" in page
    typed = text_of(worked_out(analyst, f"{centred.get_absolute_url()}hedging/?forwards_USD=1.27+1.28+1.29&interest=0"))
    assert "USD Typed here Stored, of December 31, 2020 Typed here" in typed

    publish_run(run, None)
    report = publish_run(later, None)
    assert "Forward curves" in text_of(analyst.get(report.get_absolute_url(), {"section": "moved"}))
    assert "Paths are centred on the forward" in text_of(analyst.get(report.get_absolute_url(), {"section": "notes"}))
    assert faults(report) == []
