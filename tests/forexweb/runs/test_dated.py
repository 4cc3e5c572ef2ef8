"""The dated rule through the pages, the commands and the API."""

import json

import pytest

from forexweb._storage import documents
from forexweb.books.imports.importing import import_now
from forexweb.reports.publishing import publish_run
from forexweb.runs.models import Origin, Run
from forexweb.runs.stored import Inputs
from riskcore import Refusal
from tests.support import AS_OF, LEDGER_HEAD, RUN_FORM, command, small_department, text_of, work


def test_a_calibrated_run_is_dated_unless_told_otherwise(books, analyst):
    command("run_var", "--as-of", AS_OF, "--paths", 200)
    command("run_var", "--as-of", AS_OF, "--paths", 200, "--method", "classic")
    analyst.post("/runs/new/", RUN_FORM | {"settlement": ""})
    analyst.post("/api/v1/runs/", {"as_of": AS_OF}, "application/json")
    assert [run.settlement for run in Run.objects.order_by("pk")] == ["dated", "end", "dated", "dated"]
    command("backtest", "--origins", 1, "--paths", 200)
    assert dict(Origin.objects.values_list("method", "settlement")) == {"calibrated": "dated", "classic": "end"}


def test_the_margin_and_its_yearly_cost_are_shown_by_fund_and_currency(transactional_db, analyst, manager):
    for kind in ("rates", "budget"):
        import_now(kind, [(f"{kind}.csv", small_department()[kind])])
    usd = {line[:10]: float(line.split(",")[1]) for line in small_department()["rates"].decode().splitlines()[1:]}
    days = [next(day for day in usd if day >= f"2020-{month:02}-25") for month in range(1, 13)]
    rows = [
        f"{2020 + (at > 2)},{(at - 3) % 12 + 1},KR,{day},L101,USD,1000000,{1.02e6 * usd[day]:.2f}\n"
        for at, day in enumerate(days)
    ]
    import_now("ledger", [("ledger.csv", (LEDGER_HEAD + "".join(rows)).encode())])

    printed = json.loads(command("run_var", "--as-of", AS_OF, "--paths", 200, "--json"))
    spend = 1e6 * sum(map(usd.get, days))
    line = {"fund": "L101", "currency": "USD", "margin": 0.02, "yearly_spend": spend, "yearly_cost": 0.02 * spend}
    assert printed["margins"] == [pytest.approx(line)]
    assert "converted at 2.00% above the market’s rate" in text_of(analyst.get(f"/runs/{printed['run']}/"))
    report = publish_run(Run.objects.get(), None)
    assert "2.00%" in text_of(manager.get(f"/reports/{report.pk}/?section=rates"))
    assert manager.get("/api/v1/reports/current/margins/").json()["results"] == printed["margins"]


def test_a_run_on_a_ledger_that_stops_early_names_its_last_posting(books, analyst):
    import_now("ledger", [("july.csv", (LEDGER_HEAD + "2022,4,KR,2021-07-02,L101,USD,100,130\n").encode())])
    import_now("rates", [("july.csv", b"date,USD,EUR\n2021-07-29,1.25,1.48\n2021-07-30,1.25,1.48\n")])
    analyst.post("/runs/new/", RUN_FORM | {"as_of": "2021-07-31", "paths": 200})
    work()
    assert "2021-07-02" in text_of(analyst.get(Run.objects.get().get_absolute_url()))


def test_a_stored_document_has_named_fields_and_its_versions_and_is_checked(run):
    inputs = run.load("inputs")
    assert (inputs["format"], inputs["method"]) == (documents.FORMAT, documents.METHOD)
    with pytest.raises(Refusal, match=r"damaged.*hedges\[0\]"):
        documents.read(Inputs, documents.pack({**inputs, "hedges": [{"date": "2021-01-04"}]}))
