import json

from forexweb.runs.backtests.findings import findings_of
from forexweb.runs.models import Backtest, Origin
from tests.support import AS_OF, RUN_FORM, command, text_of, work


def start(analyst, **changes):
    return analyst.post(
        "/backtests/", RUN_FORM | {"origins": 4, "methods": ["calibrated", "classic"]} | changes, follow=True
    )


def test_each_origin_and_method_is_a_job_and_the_page_sets_the_methods_side_by_side(books, analyst):
    assert "Waiting for a worker" in text_of(start(analyst))
    assert Origin.objects.filter(status="queued").count() == 8
    work()
    backtest = Backtest.objects.get()
    page = text_of(analyst.get(backtest.get_absolute_url()))
    assert all(
        word in page for word in ("Too little history", "Classic (2009)", "Kupiec", "Tracking signal", "of 4 months")
    )
    # Of the origins August to November, only September has three months of actuals that end with the books.
    assert findings_of(backtest).coverage("classic", "L101", whole=True).trials == 1
    assert analyst.get(backtest.get_absolute_url(), {"ahead": "whole", "fund": "L101"}).context["charts"]


def test_the_verdict_stands_beside_the_funds_var_on_the_runs_pages(run, analyst):
    assert "No backtest has checked" in text_of(analyst.get(run.get_absolute_url()))
    printed = json.loads(
        command("backtest", "--as-of", AS_OF, "--origins", 24, "--method", "calibrated", "--paths", 500, "--json")
    )
    found = next(row for row in printed["rows"] if row["fund"] == "L101")
    assert found["trials"] == 24
    words = {"sound": "Sound", "narrow": "Too narrow", "wide": "Too wide"}[found["verdict"]]
    for page in ("", "months/"):
        table = analyst.get(run.get_absolute_url() + page).context["funds"]
        assert next(row.cells[-1].text for row in table.rows if "L101" in row.cells[0].text) == words


def test_origins_without_enough_history_are_named_and_the_rest_count(books, analyst):
    start(analyst, as_of="2018-02-28", methods=["calibrated"])
    work()
    page = text_of(analyst.get(Backtest.objects.get().get_absolute_url()))
    assert "Months that could not be forecast from: 1" in page
    assert "the model needs 250" in page


def test_a_cancelled_backtest_gives_no_verdict(run, analyst):
    start(analyst)
    assert "cancelled" in text_of(analyst.post(f"/backtests/{Backtest.objects.get().pk}/cancel/", follow=True))
    assert "No backtest has checked" in text_of(analyst.get(run.get_absolute_url()))
