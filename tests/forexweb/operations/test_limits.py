import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from rest_framework.throttling import UserRateThrottle

from forexweb.accounts.users import add_user
from forexweb.books.imports.importing import import_now
from forexweb.books.models import Category, Import
from forexweb.jobs.models import Pulse
from forexweb.jobs.queue import MOST_JOBS
from forexweb.reports.publishing import publish_run
from forexweb.runs.backtests.running import backtest_here
from forexweb.runs.models import Run
from forexweb.runs.starting import run_here
from tests.support import LEDGER_HEAD, PASSWORD, RUN_FORM, text_of

PAGES = """reports/archive/ reports/{run}/ runs/ runs/{run}/ runs/{run}/months/ backtests/ books/ books/imports/
books/history/ books/history/?by=invoice books/payments/ books/budget-rates/?month=2021-01 admin/users/ admin/audit/
books/funds/ api/v1/runs/ api/v1/imports/ api/v1/reports/ api/v1/payments/"""


@pytest.mark.slow
def test_no_pages_count_of_queries_grows_with_the_data(report, sign_in):
    client = sign_in("everything", "analyst", "administrator")

    def grow(step):
        fund, new_funds = f"F{step}", Category.objects.first()
        author = add_user(f"user{step}", PASSWORD, ["analyst"])
        import_now(
            "ledger",
            [("a.csv", f"{LEDGER_HEAD}2021,1,KR,2020-04-20,{fund},USD,10.00,14.00\n".encode())],
            new_funds=new_funds,
        )
        import_now("payments", [("a.csv", f"date,fund,currency,amount\n2021-02-01,{fund},USD,10.00\n".encode())])
        import_now("budget", [("a.csv", f"month,USD\n2021-01,1.2{step}11\n".encode())])
        backtest_here(report.run.settings, 1, ["calibrated"], author)
        publish_run(run_here(report.run.settings, author), author)

    def counts():
        found = {}
        for path in PAGES.format(run=report.pk).split() * 2:  # the second time, caches are warm
            with CaptureQueriesContext(connection) as queries:
                assert client.get(f"/{path}").status_code == 200
            found[path] = sum("django_session" not in each["sql"] and "SELECT" in each["sql"] for each in queries)
        return found

    grow(0)
    before = counts()
    grow(1)
    grow(2)
    assert counts() == before


def test_a_run_too_large_is_refused_at_once(books, analyst, monkeypatch):
    assert "at most 800000 paths" in text_of(analyst.post("/runs/new/", RUN_FORM | {"months": 15, "paths": 1_000_000}))
    monkeypatch.setattr("forexweb.runs.limits._MOST_LINES", 20)
    assert "hold 6 pairs of a fund and a currency, and a run of these months can take 5. Run fewer" in text_of(
        analyst.post("/runs/new/", RUN_FORM)
    )
    assert not Run.objects.exists()


def test_a_full_queue_takes_no_more(books, analyst):
    Import.objects.bulk_create(Import() for _ in range(MOST_JOBS))
    assert "jobs may wait" in text_of(analyst.post("/runs/new/", RUN_FORM))


def test_a_script_that_asks_too_often_is_told_when_to_come_back(manager, monkeypatch):
    monkeypatch.setitem(UserRateThrottle.THROTTLE_RATES, "user", "3/minute")
    replies = [manager.get("/api/v1/reports/") for _ in range(4)]
    assert [reply.status_code for reply in replies] == [200, 200, 200, 429]
    assert 0 < int(replies[-1]["Retry-After"]) <= 60


@pytest.mark.parametrize(
    ("parts", "answer"), [(["worker", "scheduler"], "Everything is running"), (["worker"], "Not answering: Scheduler")]
)
def test_the_status_page_and_the_health_route_tell_what_is_alive(administrator, client, parts, answer):
    for part in parts:
        Pulse.objects.create(part=part, host="here", pid=1, seen_at=timezone.now())
    assert answer in text_of(administrator.get("/admin/status/"))
    assert client.get("/health/").json() == {
        "database": True,
        "broker": True,
        "worker": True,
        "scheduler": "scheduler" in parts,
    }
